#!/usr/bin/perl
# The skin is a preferon. There is one cached product for each skin, whoever asks for it.
use strict;
use warnings;
use Porthole;

serve sub {
    my ($request, $response) = @_;
    if ($request->fronted) {
        $response->header('Preferon-Remove' => 'g-skin-*');
        $response->header('Preferon-Add' => 'g-skin-dark') if ($request->query->{skin} // '') eq 'dark';
        return;
    }
    my $dark = ($request->preferon('g-skin-') // '') eq 'dark';
    $response->head('<link rel="stylesheet" href="/assets/dark.css">') if $dark;
    $response->html('<form method="post" action="?_pgi_front=skin&amp;skin=%s"><button id="skin">%s</button></form>',
        $dark ? ('light', 'Day') : ('dark', 'Night'));
}, sales => 'g-view; vary=pr(g-skin-*); last-checked=1h';
