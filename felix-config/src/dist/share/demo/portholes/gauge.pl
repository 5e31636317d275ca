#!/usr/bin/perl
# fragment_url answers with this fragment alone, and refresh.js asks for it every second. The answers come through the
# cache, so the program runs once in two seconds however many visitors are watching.
use strict;
use warnings;
use Porthole;

serve sub {
    my ($request, $response) = @_;
    my $height = 3 + 2 * cos(time / 60);
    my $time   = sprintf '%02d:%02d:%02d', reverse +(gmtime)[0 .. 2];
    $response->html(<<'END', $request->fragment_url, sprintf('%.2f', $height), $time);
<div id="gauge" data-refresh="%s"><h2>Tide gauge</h2><p class="time">%s m</p>
<p class="stamp">gauge.pl, cached for two seconds, and fetched without the rest of the page. Made at %s.</p></div>
END
}, sales => 'g-view; vary=none; last-checked=2s';
