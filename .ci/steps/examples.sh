#!/usr/bin/env bash
# Runs every `sh` block of the README and the docs, each page in its own copy of the repository.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
for page in README.md docs/*/*.md plots/README.md; do
    awk '/^```/ { inside = ($0 == "```sh"); next } inside' "$page" > "$work/examples.sh"
    [[ -s $work/examples.sh ]] || continue
    echo "$page"
    rm -rf "$work/copy"
    mkdir "$work/copy"
    tar --exclude=./target --exclude=./.git --exclude=./out --exclude=node_modules -cf - . | tar -xf - -C "$work/copy"
    (cd "$work/copy" && bash -euo pipefail "$work/examples.sh" > /dev/null)
done
