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

my $PIECE       = 64 * 1024;
my $IN_MEMORY   = 1024 * 1024;
my %ENTITY      = ('&' => '&amp;', '<' => '&lt;', '>' => '&gt;', '"' => '&quot;', "'" => '&#39;');
my $WATCH_BYTES = 8 * 1024;
my $FRONTED     = 'p-0';    # The id of a porthole that was fronted without _pgi_at, and so has no place on the page.
my ($input, $output, @sales, %seen_modules, @unsent_modules);

# Calls $porthole for each request until Gangway has no more. If it dies, the fallback is shown.
# Options: sales (a line, or a reference to a list of them) and mode (wide by default).
sub serve {
    my ($porthole, %options) = @_;
    my $mode  = $options{mode}  // 'wide';
    my $sales = $options{sales} // [];
    @sales = ref $sales ? @$sales : $sales;
    my $offer = join '', map { _line('Sales-Line', $_) } @sales;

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
            my $error = $@;
            warn $error;
            $response = Porthole::Response->_new->header(Status => $error =~ /\Athe form cannot be read: / ? 400 : 500);
        }
        my $watch = @unsent_modules || keys %INC > keys %seen_modules ? _watch_lines() : '';
        $response->_finish($offer . $watch . ($length ? "X-Consumed: $length\r\n" : ''));
    }
    return;
}

# Tells Gangway of the site's modules as they are loaded, so that an edit to one retires this process. Those that do not
# fit in one response's headers follow in the next.
sub _watch_lines {
    for my $name (grep { !$seen_modules{$_}++ } keys %INC) {
        # A module that failed to compile is listed with no path, and Perl will not try it again.
        my $path = $INC{$name} // (grep { -f } map {"$_/$name"} @INC)[0] // next;
        next if ref $path || $name =~ m{\APorthole(?:/Multipart|/Sales)?\.pm\z};
        next if $path =~ m{\A(?:/usr/(?:local/)?(?:lib|lib64|share)/(?:[^/]+-linux-[^/]+/)?|/etc/)perl} || !-f $path;
        $path = do { require Cwd; Cwd::getcwd() . "/$path" } unless $path =~ m{\A/};
        utf8::encode($path) if utf8::is_utf8($path);
        push @unsent_modules, 'X-Watch: ' . _escape_bytes($path) . "\r\n";
    }
    my $lines = '';
    $lines .= pop @unsent_modules while @unsent_modules && length $lines < $WATCH_BYTES;
    return $lines;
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
    die "'$key' is not a header's name\n" unless $key =~ /\A[\w!#\$%&'*+.^`|~-]+\z/a;
    my $line = "$key: $value";
    die "the $key header holds a line end or a NUL\n" if $line =~ /[\r\n\0]/;
    utf8::encode($line);
    return "$line\r\n";
}

sub _url_escape {
    my ($text) = @_;
    utf8::encode($text);
    return _escape_bytes($text);
}

sub _escape_bytes { return $_[0] =~ s/([^A-Za-z0-9_-])/sprintf '%%%02X', ord $1/ger }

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

sub _pairs {
    return map { [map { _url_unescape($_ // '') } (split /=/, $_, 2)[0, 1]] } grep { length } split /&/, $_[0] // '';
}

sub _values_of {
    my ($name, @pairs) = @_;
    return map { $_->[0] eq $name ? $_->[1] : () } @pairs;
}

# The request's body is no form. If the porthole does not catch this, its status is 400.
sub _bad_form { die "the form cannot be read: $_[0]\n" }

sub _fill {
    my ($markup, @texts) = @_;
    ($markup, my @rest) = split /%s/, $markup, -1;
    die sprintf "the markup has %d of %%s for %d texts at %s line %d.\n", 0 + @rest, 0 + @texts, (caller 1)[1, 2]
        if @rest != @texts;
    $markup .= s/([&<>"'])/$ENTITY{$1}/gr . shift @rest for @texts;
    return $markup;
}

# Each byte that a folded key cannot hold becomes --xx, and so does a minus that could be taken for the start of that.
sub _encode_name {
    my ($name) = @_;
    return undef if $name =~ /[^\0-\x{d7ff}\x{e000}-\x{10ffff}]/;
    utf8::encode($name);
    return $name =~ s/([^a-z0-9-]|-(?![a-z0-9]))/sprintf '--%02x', ord $1/ger;
}

# What login would never have written stands for itself.
sub _decode_name {
    my ($word) = @_;
    my $name = $word =~ s/--([0-9a-f]{2})/chr hex $1/ger;
    return utf8::decode($name) && (_encode_name($name) // '') eq $word ? $name : $word;
}

# A hash whose keys are folded, and are found in any spelling: {user_id} is {'user-id'}.
package Porthole::Arguments;

sub _fold    { return $_[0] =~ tr/A-Z_/a-z-/r }
sub TIEHASH  { return bless $_[1], $_[0] }
sub FETCH    { return $_[0]{ $_[1] } // $_[0]{ _fold($_[1]) } }
sub STORE    { return $_[0]{ _fold($_[1]) } = $_[2] }
sub EXISTS   { return exists $_[0]{ _fold($_[1]) } }
sub DELETE   { return delete $_[0]{ _fold($_[1]) } }
sub CLEAR    { return %{ $_[0] } = () }
sub SCALAR   { return scalar %{ $_[0] } }
sub FIRSTKEY { keys %{ $_[0] }; return scalar each %{ $_[0] } }
sub NEXTKEY  { return scalar each %{ $_[0] } }

# What the porthole is told. The run of a product sees only what its sales line varies by.
package Porthole::Request;

# A variable, by its folded name: env('path-info').
sub env {
    my $value = Porthole::_value($_[0]{block}, $_[1]);
    utf8::decode($value) if defined $value;
    return $value;
}

sub _told { return $_[0]{told} //= Porthole::_first_values(Porthole::_value($_[0]{block}, 'pgi-request')) }
sub path  { return $_[0]->_told->{'pgi-path'} // '' }
sub key   { return $_[0]->_told->{'pgi-key'} }
sub id    { return $_[0]->_told->{'pgi-id'} // '' }

# The attributes of the include tag. They follow the three names above.
sub args {
    return $_[0]{args} //= do {
        my $told = Porthole::_value($_[0]{block}, 'pgi-request');
        tie my %args, 'Porthole::Arguments', Porthole::_first_values((split /&/, $told // '', 4)[3]);
        \%args;
    };
}

sub query     { return $_[0]{query} //= Porthole::_first_values(Porthole::_value($_[0]{block}, 'query-string')) }
sub query_all { return Porthole::_values_of($_[1], Porthole::_pairs(Porthole::_value($_[0]{block}, 'query-string'))) }
sub fronted   { return defined $_[0]->env('pgi-fronted') }
sub preferons { return split /,/, $_[0]->env('pgi-preferons') // '' }

# The product of the first sales line whose when holds. Until Gangway has learned the lines, the kit chooses it.
sub product {
    my ($self) = @_;
    return $self->env('pgi-product') unless @sales && $self->env('pgi-get-sales');
    require Porthole::Sales;
    return Porthole::Sales::choose(\@sales, $self->{block});
}

# What follows the prefix in the first preferon that has it: preferon('g-user-').
sub preferon {
    my ($self, $prefix) = @_;
    my ($rest) = map { /^\Q$prefix\E(.*)/ } $self->preferons;
    return $rest;
}

# The name that the front end or login gave.
sub user {
    my $word = $_[0]->preferon('g-user-');
    return defined $word ? Porthole::_decode_name($word) : undef;
}

# The names of the visitor's groups.
sub groups {
    return map { /\Ag-class-(.*)/ ? Porthole::_decode_name($1) : () } $_[0]->preferons;
}

# The code of the language that was chosen for the visitor, in lower case.
sub language { return $_[0]->preferon('x-lang-') }

# The URL that fronts this instance. It is a query alone, so it is right on every page that shows a cached product.
sub action_url {
    my ($self, %query) = @_;
    return '?_pgi_front=' . $self->key . ($self->id eq $FRONTED ? '' : '&_pgi_at=' . $self->_place) . _more_query(%query);
}

# The URL of this instance alone. It too is relative to the page.
sub fragment_url {
    my ($self, %query) = @_;
    return '?_pgi_only=' . $self->_place . _more_query(%query);
}

sub _place {
    my $id = $_[0]->id;
    return $id unless $id eq '' || $id eq $FRONTED;
    my $remedy = $id ? 'front it by its action_url' : 'take x-anywhere out of its sales line';
    die "this run has no place on the page, and so no URL; $remedy\n";
}

# A reference to a list repeats its key, undef leaves it out, and Gangway's own keys are left out too.
sub _more_query {
    my (%query) = @_;
    my $more = '';
    for my $key (sort grep { !/\A_pgi_/ } keys %query) {
        my @values = grep {defined} ref $query{$key} eq 'ARRAY' ? @{ $query{$key} } : $query{$key};
        $more .= '&' . Porthole::_url_escape($key) . '=' . Porthole::_url_escape($_) for @values;
    }
    return $more;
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

# The first value of each field of the form in the body, whether it is URL-encoded or multipart.
sub form {
    return { map {@$_} reverse @{ $_[0]->_parsed->[0] } };
}

sub form_all   { return Porthole::_values_of($_[1], @{ $_[0]->_parsed->[0] }) }
sub upload_all { return Porthole::_values_of($_[1], @{ $_[0]->_parsed->[1] }) }
sub upload     { return scalar [$_[0]->upload_all($_[1])]->[0] }
sub _parsed    { return $_[0]{form} //= [$_[0]->_parse] }

sub _parse {
    my ($self) = @_;
    my $body   = $self->{body};
    my $type   = $self->env('content-type') // '';
    my $kind   = lc $type =~ s/\s*(?:;.*)?\z//sr;
    if ($kind =~ m{\A(?:application/x-www-form-urlencoded|text/plain|)\z} || !$self->env('content-length')) {
        $body = do { seek $body, 0, 0; local $/; readline $body } if ref $body;
        return [Porthole::_pairs($body)], [];
    }
    Porthole::_bad_form("its type is $kind; read the request's body instead") unless $kind eq 'multipart/form-data';
    require Porthole::Multipart;
    return Porthole::Multipart::parse($self->body, $type);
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

# Makes $name, which may be any text, the visitor's user; undef logs out. The last user's classes go too.
sub login {
    my ($self, $name) = @_;
    my $word = defined $name ? Porthole::_encode_name($name) // die "a user's name must be Unicode text\n" : undef;
    $self->{login} = "Preferon-Remove: g-user-*, g-class-*\r\n" . (defined $word ? "Preferon-Add: g-user-$word\r\n" : '');
    return $self;
}

# Answers 303. What may not stand in a URL is escaped.
sub redirect {
    my ($self, $location) = @_;
    utf8::encode($location);
    $location =~ s{([^A-Za-z0-9_.~%:/?#\[\]@!\$&'()*+,;=-])}{sprintf '%%%02X', ord $1}ge;
    return $self->header(Status => 303)->header(Location => $location);
}

# Sends markup to the layout's <pgi-head/>. It takes texts as html does.
sub head {
    my ($self, $markup, @texts) = @_;
    return $self->header('X-Head' => Porthole::_url_escape(@texts ? Porthole::_fill($markup, @texts) : $markup));
}

sub write {
    my ($self, $bytes) = @_;
    utf8::downgrade($bytes);
    $self->{body} .= $bytes;
    return $self;
}

# Writes markup, with each %s in it replaced by one of the texts, escaped. Any other % stands as it is.
sub html {
    my ($self, $markup, @texts) = @_;
    $markup = Porthole::_fill($markup, @texts) if @texts;
    utf8::encode($markup);
    $self->{body} .= $markup;
    return $self;
}

sub include {
    my ($self, $name, %args) = @_;
    /\A[A-Za-z0-9_-]+\z/ or die "'$_' is not a key; use only letters, digits, minus and underscore\n" for keys %args;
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
    $more .= $self->{login} // '';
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
