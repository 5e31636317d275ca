#!/usr/bin/perl
# The basket is a telegram in the session, private to this porthole. What uses a telegram is never cached.
use strict;
use warnings;
use Porthole;

my $BASKET = 'scope-session,porthole-this basket';

serve sub {
    my ($request, $response) = @_;
    my %count = split /,/, $request->telegram($BASKET) // '';
    if ($request->fronted) {
        my $ware = $request->form->{add} // '';
        if ($ware =~ /^\w{1,20}\z/) {
            $count{$ware}++;
            $request->set_telegram($BASKET, join ',', %count);
        } else {
            $request->delete_telegram($BASKET);
        }
        return $response->redirect('/shop');
    }
    $response->html('<h2>Basket</h2>');
    if (%count) {
        $response->html('<p>%s &times; %s</p>', $count{$_}, $_) for sort keys %count;
        $response->html('<form method="post" action="/shop?_pgi_front=basket"><button>Empty it</button></form>');
    } else {
        $response->html('<p>Nothing yet. Try the <a href="/shop">chandlery</a>.</p>');
    }
    $response->html('<p class="stamp">basket.pl, run for every page.</p>');
};
