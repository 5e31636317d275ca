package Porthole::Multipart;

# multipart/form-data (RFC 7578) for the porthole kit, which loads this when a form needs it.

use strict;
use warnings;

my $PIECE        = 64 * 1024;
my $MOST_PARTS   = 10_000;
my $LONGEST_HEAD = 16 * 1024;

# The fields and the files, in order, as two lists of pairs. Files stay in the body.
sub parse {
    my ($body, $content_type) = @_;
    my $boundary = _parameters($content_type)->{boundary};
    Porthole::_bad_form('its Content-Type names no boundary') unless length $boundary;
    utf8::encode($boundary);
    my (@fields, @uploads);
    for (_parts($body, $boundary)) {
        my ($start, $end) = @$_;
        my $size    = $end - $start;
        my ($head)  = _read($body, $start, $size < $LONGEST_HEAD ? $size : $LONGEST_HEAD) =~ /\A(.*?\r\n\r\n)/s;
        my %headers = map { /\A([^:]*):[ \t]*(.*?)[ \t]*\z/s ? (lc $1, $2) : () } split /\r\n/, $head // '';
        utf8::decode($_) for values %headers;
        my ($name, $filename) = @{ _parameters($headers{'content-disposition'} // '') }{qw(name filename)};
        Porthole::_bad_form('a part has no name') unless defined $name;
        $start += length $head;
        if (!defined $filename) {
            utf8::decode(my $value = _read($body, $start, $end - $start));
            push @fields, [_unescape($name), $value];
        } elsif (length $filename || $end > $start) {    # A browser sends an empty part if no file was chosen.
            my %upload = (body => $body, start => $start, size => $end - $start, filename => _unescape($filename));
            $upload{content_type} = $headers{'content-type'} // 'text/plain';
            push @uploads, [_unescape($name), bless \%upload, 'Porthole::Upload'];
        }
    }
    return \@fields, \@uploads;
}

# Where each part starts and ends.
sub _parts {
    my ($body, $boundary) = @_;
    my $overlap = length($boundary) + 70;
    my ($window, $offset, $start, @parts) = ("\r\n", -2);
    seek $body, 0, 0;
    while (read $body, $window, $PIECE, length $window) {
        my $used = 0;
        pos $window = 0;
        while ($window =~ /\r\n--\Q$boundary\E(?:(--)|[ \t]{0,64}\r\n)/g) {
            push @parts, [$start, $offset + $-[0]] if defined $start;
            return @parts if $1;
            ($used, $start) = ($+[0], $offset + $+[0]);
            Porthole::_bad_form("it has over $MOST_PARTS parts") if @parts >= $MOST_PARTS;
        }
        $used = length($window) - $overlap if length($window) - $overlap > $used;
        ($window, $offset) = (substr($window, $used), $offset + $used);
    }
    return Porthole::_bad_form('it ends before its last boundary');
}

sub _read {
    my ($body, $start, $length) = @_;
    seek $body, $start, 0;
    defined read $body, my ($bytes), $length or die "cannot read the request's body: $!\n";
    return $bytes;
}

sub _parameters {
    my ($header) = @_;
    my %parameters;
    while ($header =~ /;\s*([\w*-]+)\s*=\s*(?:"((?:\\"(?!\s*(?:;|$))|[^"])*)"|([^;\s]*))/g) {
        my ($name, $quoted, $bare) = (lc $1, $2, $3);
        $parameters{$name} //= $bare // $quoted =~ s/\\"/"/gr;
    }
    return \%parameters;
}

# Browsers escape just these three in a name.
sub _unescape { return $_[0] =~ s/%(22|0D|0A)/chr hex $1/ger }

# A file that was sent in a form. Its name and its type are whatever the visitor claims.
package Porthole::Upload;

sub filename     { return $_[0]{filename} }
sub content_type { return $_[0]{content_type} }
sub size         { return $_[0]{size} }

# A handle on a copy to read from.
sub file {
    my $copy = Porthole::_temporary_file();
    $_[0]->_copy($copy);
    seek $copy, 0, 0 or die "cannot copy the upload: $!\n";
    return $copy;
}

sub save {
    my ($self, $path) = @_;
    open my $copy, '>:raw', $path or die "cannot write $path: $!\n";
    $self->_copy($copy);
    close $copy or die "cannot write $path: $!\n";
    return;
}

sub _copy {
    my ($self, $to) = @_;
    local $\;
    for (my $done = 0; $done < $self->{size}; $done += $PIECE) {
        my $left = $self->{size} - $done;
        print {$to} Porthole::Multipart::_read($self->{body}, $self->{start} + $done, $left < $PIECE ? $left : $PIECE)
            or die "cannot copy the upload: $!\n";
    }
    return;
}

1;
