#!/usr/bin/env bash
# The published package holds all that the program needs to build.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cargo package --locked --allow-dirty --quiet --no-verify
tar -xmf target/package/tailbound-*.crate -C "$work" --strip-components 1
cargo check --locked --quiet --manifest-path "$work/Cargo.toml"
