#!/usr/bin/perl
# A pipe: its request's body is the previous porthole's output. The first paragraph becomes the heading.
use strict;
use warnings;
use Porthole;

serve sub {
    my ($request, $response) = @_;
    my $text = join '', readline $request->body;
    utf8::decode($text);
    my ($heading, @paragraphs) = split /\n\s*\n/, $text;
    $response->include('title', text => $heading);
    for (@paragraphs) {
        my ($label, $rest) = /^([^:]{1,12}:)?(.*)/s;
        $response->html('<p><b>%s</b>%s</p>', $label // '', $rest);
    }
    $response->html('<p class="stamp">notices.cgi through typeset.pl, cached until data/notices.txt changes.</p>');
};
