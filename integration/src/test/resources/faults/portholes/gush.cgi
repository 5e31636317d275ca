#!/bin/sh
printf 'Content-Type: text/html\n\n'
exec yes
