#!/usr/bin/perl
# The same for every visitor, so it is cached once for all.
use strict;
use warnings;
use Porthole;

serve sub {
    my ($request, $response) = @_;
    $response->head('<title>Port Gangway</title>')->html(<<'END');
<h1>Welcome to Port Gangway</h1>
<p class="lead">Each box on this page is a <em>porthole</em>: a small program of its own. Gangway runs them side by side,
caches what they allow, and joins the pieces. Reload a few times, and watch which clocks stop.</p>
<pgi-include pgi-name="news" count="3"><p>The news is delayed by fog.</p></pgi-include>
<h2>Things to try</h2>
<ul class="tour">
  <li><a href="/news"><b>Log in and post news</b> A fronted form, then a purge of the cache</a></li>
  <li><a href="/shop"><b>Fill a basket</b> It lives in your session, as a telegram</a></li>
  <li><a href="/berths"><b>Moor a ship</b> Two instances of one porthole, and a fragment that refreshes by itself</a></li>
  <li><a href="/office"><b>Try the harbour office</b> A guarded page, which only the staff may see</a></li>
  <li><a href="/registry"><b>Look up a ship</b> An old CGI program, unchanged, inside the layout</a></li>
  <li><a href="/notices"><b>Read the notices</b> Plain text from a shell script, through a pipe</a></li>
  <li><a href="/soundings"><b>Take soundings</b> A streamed page, which does not wait for its slow parts</a></li>
  <li><a href="/almanac.csv"><b>Download the tide tables</b> A porthole that bursts out of the page</a></li>
  <li><a href="#skin"><b>Press Night, at the top</b> A preferon picks another cached product</a></li>
</ul>
END
}, sales => 'g-view; vary=none; last-checked=1h';
