#!/usr/bin/perl
# A fragment for nginx's SSI, run afresh by fcgiwrap.
my ($name, $size) = $ENV{QUERY_STRING} =~ /^name=([\w-]+)&size=(\d+)$/;
printf "Content-Type: text/html\r\n\r\n<p>%-*s</p>\n", $size - 8, $name;
