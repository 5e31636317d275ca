#!/usr/bin/perl
# It checks nothing itself: require in gangway.toml decides who may see it.
use strict;
use warnings;
use Porthole;

serve sub {
    my ($request, $response) = @_;
    $response->include('title', text => 'The harbour office');
    $response->html('<p class="lead">The key to the lighthouse is under the mat, %s.</p>', $request->user // 'stranger');
    $response->html('<p class="stamp">office.pl, cached for each user. Your groups: %s.</p>', join ', ', $request->groups);
}, sales => 'g-view; vary=pr(g-user-*),pr(g-class-*); not-used-for=30m';
