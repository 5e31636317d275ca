#!/usr/bin/perl
# A fragment for nginx's SSI. It stays alive under FastCGI.
use strict;
use warnings;
use FCGI;

my $request = FCGI::Request();
while ($request->Accept >= 0) {
    my ($name, $size) = $ENV{QUERY_STRING} =~ /^name=([\w-]+)&size=(\d+)$/;
    printf "Content-Type: text/html\r\n\r\n<p>%-*s</p>\n", $size - 8, $name;
}
