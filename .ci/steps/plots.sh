#!/usr/bin/env bash
# Lints the script that draws the paper's figures, and checks that the committed ones are current.
set -euo pipefail

if ! command -v shellcheck > /dev/null; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends shellcheck
fi
shellcheck plots/redraw.sh .ci/steps/plots.sh .ci/steps/report.sh

fresh=$(mktemp -d)
trap 'rm -r "$fresh"' EXIT
plots/redraw.sh "$fresh"
for figure in "$fresh"/*.svg; do
    if ! cmp "$figure" "plots/${figure##*/}"; then
        echo "The figures are out of date: run plots/redraw.sh" >&2
        exit 1
    fi
done
