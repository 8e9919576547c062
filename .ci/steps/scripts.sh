#!/usr/bin/env bash
# Lints all Python code, and type-checks the scripts. wheel.sh type-checks the package.
set -euo pipefail

ruff check --no-cache
ruff format --no-cache --check
mapfile -t scripts < <(git ls-files '*.py' ':!python/')
mypy --strict --cache-dir target/mypy "${scripts[@]}"
