package Porthole;

# Write a Gangway porthole in Perl. Gangway puts this file on every porthole's PERL5LIB. It needs only perl-base.
#
#     #!/usr/bin/perl
#     use Porthole;
#
#     serve sub {
#         my ($request, $response) = @_;
#         $response->html('<p>Hello, %s!</p>', $request->args->{name} // 'world');
#     }, sales => 'g-view; vary=none; last-checked=1m';
#
# Text goes in and out as characters, and is UTF-8 on the wire.

use strict;
use warnings;
use Exporter 'import';

our @EXPORT = qw(serve);

my $PIECE     = 64 * 1024;
my $IN_MEMORY = 1024 * 1024;
my %ENTITY    = ('&' => '&amp;', '<' => '&lt;', '>' => '&gt;', '"' => '&quot;', "'" => '&#39;');
my ($input, $output);

# Calls $porthole for each request until Gangway has no more. If it dies, the fallback is shown.
# Options: sales (a line, or a reference to a list of them) and mode (wide by default).
sub serve {
    my ($porthole, %options) = @_;
    my $mode  = $options{mode}  // 'wide';
    my $sales = $options{sales} // [];
    my $offer = join '', map { _line('Sales-Line', $_) } ref $sales ? @$sales : $sales;

    # The pipes are moved off descriptors 0 and 1, so that a stray print goes to the log.
    open $input,  '<&', \*STDIN  or die "cannot take stdin: $!\n";
    open $output, '>&', \*STDOUT or die "cannot take stdout: $!\n";
    binmode $_ for $input, $output;
    open STDIN,  '<',  '/dev/null' or die "cannot open /dev/null: $!\n";
    open STDOUT, '>&', \*STDERR    or die "cannot redirect stdout: $!\n";
    $| = 1;

    _send("PGI-Mode: $mode\r\n\r\n");
    die "Gangway refused $mode mode\n" unless (_value(_read_block() // '', 'pgi-mode-status') // '') eq 'will';
    while (defined(my $block = _read_block())) {
        my $length   = _value($block, 'content-length');
        my $request  = bless { block => $block, body => $length ? _read_body($length) : '' }, 'Porthole::Request';
        my $response = Porthole::Response->_new;
        unless (eval { $porthole->($request, $response); 1 }) {
            warn $@;
            $response = Porthole::Response->_new->header(Status => 500);
        }
        $response->_finish($length ? "${offer}X-Consumed: $length\r\n" : $offer);
    }
    return;
}

sub _send {
    my ($bytes) = @_;
    for (my $sent = 0; $sent < length $bytes;) {
        my $count = syswrite $output, $bytes, length($bytes) - $sent, $sent;
        die "cannot write to Gangway: $!\n" unless defined $count || $!{EINTR};
        $sent += $count // 0;
    }
    return;
}

sub _read_block {
    local $/ = "\r\n\r\n";
    my $block = readline $input;
    return defined $block ? "\n$block" : undef;
}

# Most portholes want few of their variables, so a block is searched and not split.
sub _value {
    my ($block, $key) = @_;
    my $start = index $block, "\n$key: ";
    return undef if $start < 0;
    $start += length($key) + 3;
    return substr $block, $start, index($block, "\r", $start) - $start;
}

sub _temporary_file {
    open my $file, '+>', undef or die "cannot keep the request's body: $!\n";
    binmode $file;
    return $file;
}

# A small body as a string, and a large one as a handle on a file.
sub _read_body {
    my ($left) = @_;
    my $file = $left > $IN_MEMORY ? _temporary_file() : undef;
    my $body = '';
    while ($left > 0) {
        my $count = read $input, $body, $left < $PIECE ? $left : $PIECE, $file ? 0 : length $body;
        die "the request's body was cut short\n" unless $count;
        print {$file} $body or die "cannot keep the request's body: $!\n" if $file;
        $left -= $count;
    }
    seek $file, 0, 0 if $file;
    return $file // $body;
}

sub _line {
    my ($key, $value) = @_;
    my $line = "$key: $value";
    die "the $key header holds a line end or a NUL\n" if $line =~ /[\r\n\0]/;
    utf8::encode($line);
    return "$line\r\n";
}

sub _url_escape {
    my ($text) = @_;
    utf8::encode($text);
    return $text =~ s/([^A-Za-z0-9_-])/sprintf '%%%02X', ord $1/ger;
}

sub _url_unescape {
    my $text = $_[0] =~ tr/+/ /r =~ s/%([0-9A-Fa-f]{2})/chr hex $1/ger;
    utf8::decode($text);
    return $text;
}

# Most queries hold nothing to decode, and a call costs more than the rest of the loop.
sub _first_values {
    my %values;
    for (split /&/, $_[0] // '') {
        next unless length;
        my ($key, $value) = tr/%+\x80-\xff// ? map { _url_unescape($_) } split /=/, $_, 2 : split /=/, $_, 2;
        $values{$key} //= $value // '';
    }
    return \%values;
}

# What the porthole is told. The run of a product sees only what its sales line varies by.
package Porthole::Request;

# A variable, by its folded name: env('path-info').
sub env {
    my $value = Porthole::_value($_[0]{block}, $_[1]);
    utf8::decode($value) if defined $value;
    return $value;
}

sub _told { return $_[0]{told} //= Porthole::_first_values(Porthole::_value($_[0]{block}, 'pgi-request')) }
sub path  { return $_[0]->_told->{'pgi-path'} }
sub key   { return $_[0]->_told->{'pgi-key'} }
sub id    { return $_[0]->_told->{'pgi-id'} }

# The attributes of the include tag. They follow the three names above.
sub args {
    return $_[0]{args} //= Porthole::_first_values((split /&/, Porthole::_value($_[0]{block}, 'pgi-request'), 4)[3]);
}

sub query     { return $_[0]{query} //= Porthole::_first_values(Porthole::_value($_[0]{block}, 'query-string')) }
sub product   { return $_[0]->env('pgi-product') }
sub fronted   { return defined $_[0]->env('pgi-fronted') }
sub preferons { return split /,/, $_[0]->env('pgi-preferons') // '' }

# What follows the prefix in the first preferon that has it: preferon('g-user-').
sub preferon {
    my ($self, $prefix) = @_;
    my ($rest) = map { /^\Q$prefix\E(.*)/ } $self->preferons;
    return $rest;
}

# A handle on the request's body, or for a pipe on the previous output.
sub body {
    my ($self) = @_;
    return $self->{body} if ref $self->{body};

    # A handle on a string would need PerlIO::scalar, which perl-base lacks.
    my $file = Porthole::_temporary_file();
    print {$file} $self->{body} or die "cannot keep the request's body: $!\n";
    seek $file, 0, 0;
    return $self->{body} = $file;
}

# The fields of a URL-encoded form in the body.
sub form {
    my $body = $_[0]{body};
    return Porthole::_first_values($body) unless ref $body;
    seek $body, 0, 0;
    local $/;
    return Porthole::_first_values(scalar readline $body);
}

# Reads a telegram. The address is its strata and its name: 'scope-session basket'. These three die if they are refused.
sub telegram {
    my $value = Porthole::_value(_ask('get', $_[1], ''), 'pgi-telegram-get-value');
    return defined $value ? Porthole::_url_unescape($value) : undef;
}

sub set_telegram {
    _ask('set', $_[1], '=' . Porthole::_url_escape($_[2]));
    return;
}

sub delete_telegram { return Porthole::_value(_ask('del', $_[1], ''), 'pgi-telegram-del-status') eq 'ok' }

sub _ask {
    my ($verb, $address, $value) = @_;
    Porthole::_send(Porthole::_line("PGI-Telegram-$verb", $address =~ s/=/%3D/gr . $value) . "\r\n");
    my $answer = Porthole::_read_block() // '';
    die "the telegram $address was refused\n"
        if (Porthole::_value($answer, "pgi-telegram-$verb-status") // 'refused') eq 'refused';
    return $answer;
}

# What the porthole makes: HTML with status 200, unless it is told otherwise. Each method returns the response.
package Porthole::Response;

sub _new { return bless { type => "Content-Type: text/html; charset=utf-8\r\n", headers => '', body => '' }, $_[0] }

# Adds any header of HTTP's or PGI's: Status, Preferon-Add, Session, X-Purge, Burst.
sub header {
    my ($self, $name, $value) = @_;
    my $line = Porthole::_line($name, $value);
    lc $name eq 'content-type' ? ($self->{type} = $line) : ($self->{headers} .= $line);
    return $self;
}

sub redirect { return $_[0]->header(Status => 303)->header(Location => $_[1]) }

# Sends markup to the layout's <pgi-head/>.
sub head { return $_[0]->header('X-Head' => Porthole::_url_escape($_[1])) }

sub write {
    my ($self, $bytes) = @_;
    utf8::downgrade($bytes);
    $self->{body} .= $bytes;
    return $self;
}

# Writes markup, with each %s in it replaced by one of the texts, escaped. Any other % stands as it is.
sub html {
    my ($self, $markup, @texts) = @_;
    if (@texts) {
        ($markup, my @rest) = split /%s/, $markup, -1;
        die sprintf "the markup has %d of %%s for %d texts at %s line %d.\n", 0 + @rest, 0 + @texts, (caller)[1, 2]
            if @rest != @texts;
        $markup .= s/([&<>"'])/$ENTITY{$1}/gr . shift @rest for @texts;
    }
    utf8::encode($markup);
    $self->{body} .= $markup;
    return $self;
}

sub include {
    my ($self, $name, %args) = @_;
    $self->html('<pgi-include pgi-name="%s"', $name);
    $self->html(' %s="%s"', $_, $args{$_}) for sort keys %args;
    return $self->html('/>');
}

# Streams the whole response: $next is called for piece after piece until it returns undef. Only nonpersist and single
# mode can do without the length.
sub burst {
    my ($self, $type, $next, $length) = @_;
    @$self{qw(next length)} = ($next, $length);
    return $self->header('Content-Type' => $type)->header(Burst => 1);
}

sub _finish {
    my ($self, $more) = @_;
    my $next   = $self->{next};
    my $length = $next ? $self->{length} : length $self->{body};
    my $head   = $self->{type} . (defined $length ? "Content-Length: $length\r\n" : '') . "$self->{headers}$more\r\n";
    Porthole::_send($next ? $head : $head . $self->{body});
    while ($next && defined(my $piece = $next->())) {
        Porthole::_send($piece);
    }
    return;
}

1;
