#!/bin/sh
# bfm in a shell pipeline: keep the panelists who do not work shifts, run an auction among them,
# and list the five best paid. Set BFM=bfm to use an installed copy.
set -eu
here=$(dirname "$0")
bfm() { command "${BFM:-$here/../bin/bfm.js}" "$@"; }

ratio=$(bfm bound --mechanism clock)
echo "Worst-case ratio: $ratio"
grep -v ',shifts,' "$here/data.csv" |
  bfm run - --budget 100 --mechanism clock --decimals 2 --format csv |
  tail -n +2 | sort -t, -k4,4nr | head -n 5 | cut -d, -f1,4
