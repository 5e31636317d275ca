#!/bin/sh
printf 'Content-Type: text/html\n\nhalf of'
sleep 600
