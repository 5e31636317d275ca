#!/usr/bin/perl
# A CGI program of the old school: a whole Latin-1 document, and not a word about Gangway. Its body lands in the layout,
# and its title and style in the layout's head.
use strict;
use warnings;
use feature 'unicode_strings';

my @ships = (
    ['Albatross',      'ketch',     1962],
    ['Cormorant',      'trawler',   1978],
    ["Fr\xe9gate",     'pilot boat', 1994],
    ['Kittiwake',      'ferry',     2003],
    ['Storm Petrel',   'lifeboat',  2011],
);
my ($wanted) = ($ENV{QUERY_STRING} // '') =~ /(?:^|&)ship=([^&]*)/;
$wanted = ($wanted // '') =~ tr/+/ /r =~ s/%([0-9A-Fa-f]{2})/chr hex $1/ger;
utf8::decode($wanted);    # A browser sends UTF-8 from the layout's page. Anything else stays Latin-1.
$wanted =~ s/\A +| +\z//g;
my $escaped = $wanted =~ s/([^A-Za-z0-9 ])/'&#' . ord($1) . ';'/ger;
my @found   = grep { index(lc $_->[0], lc $wanted) >= 0 } @ships;

print <<"END";
Content-Type: text/html; charset=iso-8859-1

<!DOCTYPE HTML PUBLIC "-//W3C//DTD HTML 3.2 Final//EN">
<HTML><HEAD><TITLE>Ship registry</TITLE>
<STYLE>TABLE.registry { font-family: monospace; border: 3px double; width: 100%; margin: 1em 0 }
TABLE.registry TD, TABLE.registry TH { padding: .3em .8em; text-align: left }</STYLE>
</HEAD><BODY BGCOLOR="#C0C0C0">
<H1>Ship registry</H1>
<FORM><INPUT NAME=ship ARIA-LABEL="Name of the ship" PLACEHOLDER="A ship" VALUE="$escaped"><BUTTON ID=search>Search</BUTTON></FORM>
<TABLE CLASS=registry><TR><TH>Name<TH>Kind<TH>Built
END
print "<TR><TD>$_->[0]<TD>$_->[1]<TD>$_->[2]\n" for @found;
print "<TR><TD COLSPAN=3>No ship has that name.\n" unless @found;
print "</TABLE></BODY></HTML>\n";
