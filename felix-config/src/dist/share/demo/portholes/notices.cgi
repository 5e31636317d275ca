#!/bin/sh
# Three lines of CGI, cached until the file changes. gangway.toml sends the text through typeset.pl.
printf 'Content-Type: text/plain; charset=utf-8\n'
printf 'Sales-Line: g-view; vary=none; check-file=data/notices.txt\n\n'
cat ../data/notices.txt
