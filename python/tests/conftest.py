"""The tests run against the installed package, and hold it against the installed command."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import tailbound

REPOSITORY = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def in_the_repository(monkeypatch):
    monkeypatch.chdir(REPOSITORY)


@pytest.fixture
def starter():
    return tailbound.Network.read("networks/starter.toml")


@pytest.fixture
def command():
    def run(line):
        program = Path(sys.executable).with_name("tailbound")
        return subprocess.run([program, *line.split()], capture_output=True, text=True, check=False)

    return run


@pytest.fixture
def command_json(command):
    return lambda line: json.loads(command(f"{line} --format json").stdout)


@pytest.fixture
def lone():
    """One flow over one link, whose frames take 20 µs or, once in 1,000, 40 µs."""
    payload = {"values": ["183 B", "433 B"], "probabilities": [0.999, 0.001]}
    return {
        "end_system": [{"name": "a"}, {"name": "b"}],
        "link": [{"between": ["a", "b"]}],
        "flow": [{"name": "v", "source": "a", "destinations": ["b"], "bag": "4 ms", "payload": payload}],
    }
