#!/bin/sh
# A wide-mode porthole in plain shell, with no kit: one process answers request after request.
cr=$(printf '\r')

# Reads a block, and fails once Gangway has closed the pipe.
skip_block() {
  while read -r line; do
    [ "$line" != "$cr" ] || return 0
  done
  return 1
}

printf 'PGI-Mode: wide\n\n'
skip_block
answered=0
while skip_block; do
  answered=$((answered + 1))
  body="<h2>Harbour clock</h2><p class=\"time\">$(date -u +%T) UTC</p>
<p class=\"stamp\">clock.sh, never cached. Answer $answered of process $$.</p>"
  printf 'Content-Type: text/html\nContent-Length: %s\n\n%s' "${#body}" "$body"
done
