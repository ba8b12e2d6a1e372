#!/bin/sh
# A clock that shows notices from cron, on a display of 32 rows or more.
#
# Add jobs like these with `crontab -e`. `which luma-noritake` prints the path to use.
#     0 7 * * 1  /usr/local/bin/luma-noritake text --config ~/vfd.conf --for 600 Put the bins out
#    30 * * * *  uptime -p | /usr/local/bin/luma-noritake text --config ~/vfd.conf
# A new notice replaces the previous notice, so run the jobs at different times.

while printf '\f' && date '+%T%n%a %d %b'; do
    sleep 1
done | luma-noritake text --font 10x14 --align centre "$@"
