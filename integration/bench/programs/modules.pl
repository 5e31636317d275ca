#!/usr/bin/perl
# A small CGI program whose time goes into its modules.
use strict;
use warnings;
use CGI;
use JSON::PP;

my $query = CGI->new;
print $query->header('application/json'), encode_json( { double => 2 * $query->param('n') } ), "\n";
