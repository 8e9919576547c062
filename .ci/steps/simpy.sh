#!/usr/bin/env bash
# Holds the SimPy model's mean delay against the simulator's. No time is asserted.
set -euo pipefail

python3 benches/simulation.py networks/airliner.toml --frames 500000 --simpy-hops 300000
