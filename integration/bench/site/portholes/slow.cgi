#!/bin/sh
sleep 1
printf 'Content-Type: text/html\n\nslept'
