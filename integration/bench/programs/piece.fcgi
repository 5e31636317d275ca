#!/usr/bin/perl
# A fragment for nginx's SSI. It stays alive under FastCGI.
use strict;
use warnings;
use FCGI;

my $text = do { local (@ARGV, $/) = $ENV{TEXT}; <> };
my $request = FCGI::Request();
while ($request->Accept >= 0) {
    my ($start, $size) = $ENV{QUERY_STRING} =~ /^start=(\d+)&size=(\d+)$/;
    print "Content-Type: text/html\r\n\r\n<p>", substr($text, $start, $size), "</p>\n";
}
