#!/usr/bin/env bash
# The library and the program compile with the least Rust version that Cargo.toml states.
set -euo pipefail

version=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
if command -v micromamba > /dev/null; then
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    micromamba create --quiet --yes --prefix "$work/rust" --channel conda-forge "rust=$version"
    least() { micromamba run --prefix "$work/rust" "$@"; }
else
    rustup toolchain install "$version" --profile minimal
    least() { rustup run "$version" "$@"; }
fi
least rustc --version | grep "^rustc $version\."
least cargo check --quiet --locked --target-dir target/least-rust
