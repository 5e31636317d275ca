#!/usr/bin/perl
# A CGI program of the old school: a whole Latin-1 document, and not a word about Gangway. Its body lands in the layout,
# and its title and style in the layout's head.
use strict;
use warnings;

my @ships = (
    ['Albatross',      'ketch',     1962],
    ['Cormorant',      'trawler',   1978],
    ["Fr\xe9gate",     'pilot boat', 1994],
    ['Kittiwake',      'ferry',     2003],
    ['Storm Petrel',   'lifeboat',  2011],
);
my ($wanted) = ($ENV{QUERY_STRING} // '') =~ /(?:^|&)ship=([A-Za-z]*)/;
$wanted //= '';

print <<"END";
Content-Type: text/html; charset=iso-8859-1

<!DOCTYPE HTML PUBLIC "-//W3C//DTD HTML 3.2 Final//EN">
<HTML><HEAD><TITLE>Ship registry</TITLE>
<STYLE>TABLE.registry { font-family: monospace; border: 3px double; width: 100%; margin: 1em 0 }
TABLE.registry TD, TABLE.registry TH { padding: .3em .8em; text-align: left }</STYLE>
</HEAD><BODY BGCOLOR="#C0C0C0">
<H1>Ship registry</H1>
<FORM><INPUT NAME=ship VALUE="$wanted"><BUTTON ID=search>Search</BUTTON></FORM>
<TABLE CLASS=registry><TR><TH>Name<TH>Kind<TH>Built
END
print "<TR><TD>$_->[0]<TD>$_->[1]<TD>$_->[2]\n" for grep { index(lc $_->[0], lc $wanted) >= 0 } @ships;
print "</TABLE></BODY></HTML>\n";
