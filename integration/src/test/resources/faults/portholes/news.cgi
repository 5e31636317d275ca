#!/bin/sh
printf 'Content-Type: text/html\nSales-Line: g-view; vary=none; last-checked=300ms\n\nships'
