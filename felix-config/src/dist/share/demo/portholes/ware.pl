#!/usr/bin/perl
# Arguments are always part of a product's key, so each ware is cached by itself.
use strict;
use warnings;
use Porthole;

serve sub {
    my ($request, $response) = @_;
    $response->html(<<'END', @{ $request->args }{qw(name note name name)});
<li><b>%s</b> <span>%s</span>
<form method="post" action="/shop?_pgi_front=basket">
<button name="add" value="%s" aria-label="Add %s">Add</button></form></li>
END
}, sales => 'g-view; vary=none; last-checked=1h';
