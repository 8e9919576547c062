#!/usr/bin/env bash
# Lints and type-checks the SimPy model, and holds its mean delay against the simulator's. No time is asserted.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
python3 -m venv "$work/venv"
"$work/venv/bin/pip" install --quiet --disable-pip-version-check simpy ruff mypy

script=benches/simulation.py
"$work/venv/bin/ruff" check --no-cache --line-length 120 --select E,F,W,I,B,UP,ANN "$script"
"$work/venv/bin/ruff" format --no-cache --line-length 120 --check "$script"
"$work/venv/bin/mypy" --strict --cache-dir "$work/mypy" "$script"
"$work/venv/bin/python" "$script" networks/airliner.toml --frames 500000 --simpy-hops 300000
