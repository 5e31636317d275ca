#!/bin/sh
cat <<END
Content-Type: text/html; charset=utf-8
Sales-Line: g-view; vary=none; last-checked=10s

<title>Hello from Gangway</title>
<h1>Hello from Gangway</h1>
<p><code>portholes/welcome.cgi</code> made this at $(date +%T). From the third visit on, it is cached for ten seconds.</p>
END
