#!/bin/sh
# A clock that shows notifications from cron, on a glass of 32 rows or more.
#
# Put a line such as --share=/tmp/vfd.sock in the display's config file, and start the clock:
#     sh cron_clock.sh --config vfd.conf
# Then give `crontab -e` the notifications, with the same file:
#     0 7 * * 1  /usr/local/bin/luma-noritake text --config ~/vfd.conf --for 600 Put the bins out
#    30 * * * *  uptime -p | /usr/local/bin/luma-noritake text --config ~/vfd.conf
# The newest notice replaces the one that is showing, so give each job minutes of its own.

while printf '\f' && date '+%T%n%a %d %b'; do
    sleep 1
done | luma-noritake text --font 10x14 --align centre "$@"
