#!/usr/bin/perl
# Slow on purpose, to show a page being streamed.
use strict;
use warnings;
use Porthole;

serve sub {
    my ($request, $response) = @_;
    my $seconds = $request->args->{seconds};
    sleep $seconds;
    $response->html('<p class="sounding"><b>%s</b>: %s fathoms</p>', $request->args->{place}, 4 * $seconds + int rand 3);
};
