#!/usr/bin/perl
# A download. It bursts: this output is the whole response, streamed as it is made, and the layout is dropped.
use strict;
use warnings;
use Porthole;

my $TIDE = 44_714;    # seconds from one high water to the next

serve sub {
    my ($request, $response) = @_;
    my $first = int(time / $TIDE);
    my $tide  = $first - 1;
    $response->header('Content-Disposition' => 'attachment; filename="almanac.csv"');
    $response->burst('text/csv', sub {
        return "high water (UTC),height (m)\n" if $tide++ < $first;
        return undef if $tide > $first + 7_000;
        my ($minute, $hour, $day, $month, $year) = (gmtime $tide * $TIDE)[1 .. 5];
        return sprintf "%04d-%02d-%02d %02d:%02d,%.1f\n", $year + 1900, $month + 1, $day, $hour, $minute,
            4.2 + 0.9 * cos($tide * 0.2202);
    });
}, mode => 'nonpersist';
