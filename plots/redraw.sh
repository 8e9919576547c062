#!/usr/bin/env bash
# Draws the counterparts of the paper's figures and the README's plot again, into this directory or the one given.
# Needs `tailbound` on PATH.
set -euo pipefail

here=$(dirname "${BASH_SOURCE[0]}")
target=${1:-$here}
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

# analyze NAME FILE FLOW
analyze() {
    tailbound analyze "$2" --method pc --flow "$3" --out "$scratch/$1" > /dev/null
}

# keep NAME PLOT FIGURE
keep() {
    cp "$scratch/$1/$2.svg" "$target/figure-$3.svg"
}

analyze example "$here/example-2-4.toml" m
analyze poisson "$here/../networks/case-study-poisson.toml" a1
analyze weibull "$here/../networks/case-study-weibull.toml" a1

mkdir -p "$target"
keep example arrival-curves.m.sink.0 01-arrival-curves
keep example arrival-index-pdf.m.sink 02a-index-pdf
keep example arrival-index-cdf.m.sink 02b-index-cdf
keep poisson arrival-index-cdf.a1.sink 07-index-poisson
keep poisson arrival-curves.a1.sink.0 08a-curves-source
keep poisson arrival-curves.a1.sink.2 08b-curves-sw1
keep poisson arrival-curves.a1.sink.3 08c-curves-sw2
keep poisson arrival-curves.a1.sink.4 08d-curves-sw3
keep weibull arrival-index-cdf.a1.sink 09-index-weibull
keep poisson delay-cdf.a1.sink 10-delay-poisson
keep poisson backlog-cdf.a1.sink 11-backlog-poisson
keep weibull delay-cdf.a1.sink 12-delay-weibull
keep weibull backlog-cdf.a1.sink 13-backlog-weibull

tailbound simulate "$here/../networks/airliner.toml" --rare --flow VL6 --to ES28 --out "$scratch/rare" > /dev/null
cp "$scratch/rare/true-tail.VL6.ES28.svg" "$target/true-tail.svg"
