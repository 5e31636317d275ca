#!/usr/bin/perl
# A fragment for nginx's SSI, run afresh by fcgiwrap.
my $text = do { local (@ARGV, $/) = $ENV{TEXT}; <> };
my ($start, $size) = $ENV{QUERY_STRING} =~ /^start=(\d+)&size=(\d+)$/;
print "Content-Type: text/html\r\n\r\n<p>", substr($text, $start, $size), "</p>\n";
