#!/bin/sh
# A live gauge of the memory in use, from a shell pipe. Usage: gauge.sh [SAMPLES]
set -eu

# If this script dies, the surface goes after a minute, so an old reading cannot pass for a live one.
panelctl surface create gauge --x 0 --y 0 --w 200 --h 96 --z 1 --ttl 60
panelctl text 8 8 "メモリ Memory" --surface gauge --key title

left=${1:--1}
while
    awk '/^MemTotal/ { all = $2 } /^MemAvailable/ { print 100 - 100 * $2 / all }' /proc/meminfo
    left=$((left - 1))
    [ "$left" != 0 ]
do
    sleep 1
done | panelctl feed memory bar 8 48 184 32 --surface gauge
