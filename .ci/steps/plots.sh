#!/usr/bin/env bash
# Checks that the committed counterparts of the paper's figures are current.
set -euo pipefail

fresh=$(mktemp -d)
trap 'rm -r "$fresh"' EXIT
plots/redraw.sh "$fresh"
for figure in "$fresh"/*.svg; do
    if ! cmp "$figure" "plots/${figure##*/}"; then
        echo "The figures are out of date: run plots/redraw.sh" >&2
        exit 1
    fi
done
