#!/bin/sh
printf 'Content-Type: text/html\n\n'
exec head -c 15000000 /dev/zero
