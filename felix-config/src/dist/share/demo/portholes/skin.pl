#!/usr/bin/perl
# The skin is a preferon. There is one cached product for each skin, whoever asks for it.
use strict;
use warnings;
use Porthole;

serve sub {
    my ($request, $response) = @_;
    my $chosen = $request->fronted ? $request->form->{skin} : undef;
    if (defined $chosen) {
        $response->header('Preferon-Remove' => 'g-skin-*');
        $response->header('Preferon-Add' => 'g-skin-dark') if $chosen eq 'dark';
        return $response->redirect($request->env('http-referer') // '/');
    }
    my $dark = ($request->preferon('g-skin-') // '') eq 'dark';
    $response->head('<link rel="stylesheet" href="/assets/dark.css">') if $dark;
    $response->html(<<'END', $dark ? ('light', 'Day') : ('dark', 'Night'));
<form method="post" action="/?_pgi_front=skin"><button id="skin" name="skin" value="%s">%s</button></form>
END
}, sales => 'g-view; vary=pr(g-skin-*); last-checked=1h';
