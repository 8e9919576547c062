"""Every name of a released package is still there, and takes the arguments that it took."""

import functools
import inspect
from pathlib import Path

import pytest

import tailbound

# A line is a name, and for a function its parameters, with `*` before those that are only ever named.
RELEASED = [line for file in Path(__file__).parent.glob("released_*.txt") for line in file.read_text().splitlines()]


@pytest.mark.parametrize("line", RELEASED)
def test_a_released_name_works_as_it_did(line):
    name, is_function, parameters = line.rstrip(")").partition("(")
    item = functools.reduce(getattr, name.split("."), tailbound)
    assert name.split(".")[0] in tailbound.__all__
    if is_function:
        in_order, _, named = (part.split() for part in parameters.partition("*"))
        today = [parameter for parameter in inspect.signature(item).parameters if parameter != "self"]
        assert today[: len(in_order)] == in_order
        assert set(named) <= set(today)
