#!/usr/bin/perl
# Puts one text into both the layout's head and the page.
use strict;
use warnings;
use Porthole;

serve sub {
    my ($request, $response) = @_;
    my $text = $request->args->{text};
    $response->head('<title>%s</title>', $text)->html('<h1>%s</h1>', $text);
}, sales => 'g-view; vary=none; last-checked=1h';
