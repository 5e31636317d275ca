#!/usr/bin/perl
# This page takes 0.3 s of processor time, however busy the machine is.
use strict;
use warnings;
use Time::HiRes qw(clock_gettime CLOCK_PROCESS_CPUTIME_ID);

while (clock_gettime(CLOCK_PROCESS_CPUTIME_ID) < 0.3) {
    my $sum = 0;
    $sum += $_ for 1 .. 10_000;
}
print "Content-Type: text/plain\n\ndone\n";
