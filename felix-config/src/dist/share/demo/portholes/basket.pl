#!/usr/bin/perl
# The basket is a telegram in the session, private to this porthole. What uses a telegram is never cached.
use strict;
use warnings;
use Porthole;

my $BASKET = 'scope-session,porthole-this basket';

serve sub {
    my ($request, $response) = @_;
    my %count = split /,/, $request->telegram($BASKET) // '';

    # A link can front a porthole too. It brings no form, and so changes nothing.
    my $form = $request->fronted ? $request->form : {};
    my $back = $request->env('http-referer') // '/shop';
    if ($form->{empty}) {
        $request->delete_telegram($BASKET);
        return $response->redirect($back);
    }
    $response->html('<h2>Basket</h2>');
    if (defined $form->{add}) {
        if ($form->{add} =~ /\A(?:Rope|Lantern|Biscuit|Compass)\z/) {
            $count{ $form->{add} }++;
            $request->set_telegram($BASKET, join ',', %count);
            return $response->redirect($back);
        }
        $response->header(Status => 422)->html('<p role="alert">The chandlery does not sell that.</p>');
    }
    if (%count) {
        $response->html('<p>%s &times; %s</p>', $count{$_}, $_) for sort keys %count;
        $response->html('<form method="post" action="/shop?_pgi_front=basket">'
                . '<button name="empty" value="1">Empty it</button></form>');
    } else {
        $response->html('<p>Nothing yet. Try the <a href="/shop">chandlery</a>.</p>');
    }
    $response->html('<p class="stamp">basket.pl, run for every page.</p>');
};
