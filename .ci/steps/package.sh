#!/usr/bin/env bash
# The published package holds all that the program needs to build.
set -euo pipefail

cargo package --locked --allow-dirty --quiet
