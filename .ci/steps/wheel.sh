#!/usr/bin/env bash
# Builds the wheel, and tests and type-checks it in a fresh environment outside the checkout.
set -euo pipefail

repository=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
python3 -m venv "$work/venv"
export PIP_QUIET=1 PIP_DISABLE_PIP_VERSION_CHECK=1 PYTHONDONTWRITEBYTECODE=1
pip wheel --no-deps --no-build-isolation --wheel-dir "$work" ./python
cd "$work"
pinned=(--constraint "$repository/.ci/requirements.txt")

# With only what the wheel itself asks for.
venv/bin/pip install "${pinned[@]}" tailbound-*-abi3-*.whl
venv/bin/python "$repository/python/examples/poisson_or_weibull.py"

venv/bin/pip install "${pinned[@]}" mypy pandas pandas-stubs pytest
venv/bin/pytest --quiet -p no:cacheprovider "$repository/python/tests"
venv/bin/mypy --strict --package tailbound
venv/bin/mypy --strict "$repository/python/examples"
venv/bin/python -m mypy.stubtest tailbound._native --allowlist "$repository/python/tests/stubtest.txt"
