package Porthole::Sales;

# Chooses a product by Gangway's rules, for the porthole kit, which loads this while Gangway has yet to learn the sales
# lines. Gangway compares bytes, so every string here is bytes.

use strict;
use warnings;

# Sales lines see none of these variables, since they describe the body or are for the porthole that answers the request.
my $HIDDEN = qr/\A(?:pgi-.*|content-length|(?:http-)?content-type
    |http-(?:content-encoding|(?:if-)?range|if-(?:none-)?match|if-(?:un)?modified-since))\z/x;
my $KEY = qr/[A-Za-z0-9_-]+/;
my %compiled;

# The product of the first line whose when holds for the run that has this block of variables.
sub choose {
    my ($sales, $block) = @_;
    my @products = map { bless({ text => $_, at => 0, block => $block })->_offer } @$sales;
    return $products[0];
}

# Reads one line, and returns its product if its when holds.
sub _offer {
    my ($self) = @_;
    utf8::encode($self->{text});
    my ($product, $holds) = (_fold($self->_expect($KEY)), 1);
    until (defined $self->_take(qr/\z/)) {
        $self->_expect(';');
        $self->_take(qr/when[ \t]*=/i) ? ($holds = $self->_any) : $self->_take('[^;]*');
    }
    return $holds ? $product : ();
}

sub _any {
    my ($self) = @_;
    my $holds = $self->_all;
    $holds = $self->_all || $holds while $self->_take(qr/\|/);
    return $holds;
}

sub _all {
    my ($self) = @_;
    my $holds = $self->_term;
    $holds = $self->_term && $holds while $self->_take('&');
    return $holds;
}

sub _term {
    my ($self) = @_;
    return !$self->_term if $self->_take('!');
    my $holds;
    if ($self->_take(qr/\(/)) {
        $holds = $self->_any;
    } else {
        my $atom = _fold($self->_expect(qr/(?:t|f|pr|pi|kp|kv|ap|av|x[-_]env)(?![A-Za-z0-9_-])/i));
        if ($atom eq 't' || $atom eq 'f') {
            $self->_take(qr/\([ \t]*\)/);
            return $atom eq 't';
        }
        $self->_expect(qr/\(/);
        $holds = $self->_atom($atom);
    }
    $self->_expect(qr/\)/);
    return $holds;
}

sub _atom {
    my ($self, $atom) = @_;
    if ($atom eq 'pr') {
        my $preferon = $self->_keys;
        return scalar grep { $_ =~ $preferon } split /,/, $self->_variable('pgi-preferons');
    } elsif ($atom eq 'pi') {
        return scalar($self->_variable('path-info') =~ $self->_value);
    } elsif ($atom eq 'x-env') {
        my $name   = _fold($self->_expect($KEY));
        my $actual = $name eq 'request-method' ? 'GET' : $name =~ $HIDDEN ? '' : $self->_variable($name);
        return defined $self->_take(qr/,[ \t]*\*(?=[ \t]*\))|(?=\))/) ? $actual ne '' : scalar($actual =~ $self->_second);
    }
    my $in_query = $atom =~ /\Ak/;
    my $key      = $in_query       ? $self->_value  : $self->_keys;
    my $value    = $atom =~ /v\z/ ? $self->_second : qr/\A/;
    my @pairs    = grep {length} split /&/, $self->_variable($in_query ? 'query-string' : 'pgi-request');
    splice @pairs, 0, 3 unless $in_query;
    return scalar grep {
        my ($name, $text) = map { _unescape(tr/+/ /r) } /\A([^=]*)=?(.*)/s;
        $name =~ $key && $text =~ $value;
    } @pairs;
}

sub _variable { return Porthole::_value($_[0]{block}, $_[1]) // '' }
sub _fold     { return $_[0] =~ tr/A-Z_/a-z-/r }
sub _unescape { return $_[0] =~ s/%([0-9A-Fa-f]{2})/chr hex $1/ger }
sub _keys     { return _glob(_fold($_[0]->_expect(qr/\*|$KEY\*?/))) }
sub _value    { return _glob($_[0]->_expect('[^(),;]*') =~ s/[ \t]+\z//r) }
sub _second   { return $_[0]->_expect(',') && $_[0]->_value }

# A pattern for an escaped value, which is a prefix if it ends with a star.
sub _glob {
    my ($text) = @_;
    my $end    = $text =~ s/\*\z// ? '' : '\z';
    my $start  = quotemeta _unescape($text);
    return qr/\A$start$end/;
}

# Steps over blanks and the pattern, if that is next.
sub _take {
    my ($self, $pattern) = @_;
    substr($self->{text}, $self->{at}) =~ ($compiled{$pattern} //= qr/\A[ \t]*($pattern)/) or return undef;
    $self->{at} += $+[0];
    return "$1";
}

sub _expect {
    my ($self, $pattern) = @_;
    return $self->_take($pattern) // die "no product can be chosen, since this sales line does not parse: $self->{text}\n";
}

1;
