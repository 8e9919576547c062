"""Networks: read, built, inspected and written."""

import json
import math
import reprlib
from collections.abc import Iterable, Mapping
from typing import Any, Literal, Self

from . import _native
from ._display import File
from ._errors import Error, warn

Phasing = Literal["any", "end-system", "flow"]


def names(given: str | Iterable[str]) -> list[str]:
    """One name, or several, as a list."""
    return [given] if isinstance(given, str) else list(given)


def counts(**given: float | None) -> dict[str, Any]:
    """Take 1e6 for a million, and refuse what no count can be."""
    for name, count in given.items():
        if count is not None and not (0 <= count < 2**64 and count == int(count)):
            raise Error(f"`{name}` cannot be {count}\n  help: give a whole number from 0 up")
    return {name: None if count is None else int(count) for name, count in given.items()}


def _plain(value: object, place: str) -> object:
    """`value` as JSON can hold it, with NumPy's numbers and arrays and any mapping."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item, f"{place}.{key}" if place else str(key)) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, f"{place}[{index}]") for index, item in enumerate(value)]
    if value is None or isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value)):
        return value
    cause = f"{reprlib.repr(value)} is no text, finite number, list or dictionary"
    raise Error(f"{place or 'the network'}: {cause}\n  help: give one of those, or None to leave a key out")


class Network:
    """A validated network. It never changes: to change one, edit its `to_dict()` and call `from_dict`."""

    def __init__(self, native: _native.Network) -> None:
        """Use `read`, `from_dict`, `from_toml` or `generate` instead."""
        if not isinstance(native, _native.Network):
            raise TypeError("use Network.read, Network.from_dict, Network.from_toml or Network.generate")
        self._native = native

    def _warned(self) -> Self:
        warn(self.not_understood + self.warnings)
        return self

    @classmethod
    def read(cls, file: File, *, ignore_columns: str | Iterable[str] = ()) -> Self:
        """Read a file in any format that the command reads. `ignore_columns` play no part."""
        return cls(_native.Network.read(file, names(ignore_columns)))._warned()

    @classmethod
    def from_toml(cls, text: str) -> Self:
        """Read the text of a network file."""
        return cls(_native.Network.from_toml(text, "network.toml"))._warned()

    @classmethod
    def from_dict(cls, tables: Mapping[str, Any]) -> Self:
        """Build a network from the tables and keys of a network file. `None` leaves a key out."""
        try:
            text = json.dumps(_plain(tables, ""))
        except RecursionError:
            raise Error("the tables hold themselves, or are nested too deeply") from None
        return cls(_native.Network.from_json(text))._warned()

    @classmethod
    def generate(
        cls,
        flows: int,
        *,
        switches: int | None = None,
        end_systems: int | None = None,
        seed: int = 1,
        phasing: Phasing = "any",
        offsets: bool = False,
        redundant: bool = False,
        priorities: int = 1,
    ) -> Self:
        """A seeded network of so many virtual links, by default with a switch for 125 and an end system for 8."""
        flags = counts(flows=flows, switches=switches, end_systems=end_systems, seed=seed, priorities=priorities)
        flags |= {"phasing": phasing, "offsets": offsets, "redundant": redundant}
        return cls(_native.Network.generate(flags))

    @property
    def name(self) -> str:
        """The name that results show."""
        return self._native.name()

    @property
    def warnings(self) -> list[str]:
        """How the input was understood."""
        return self._native.warnings()

    @property
    def not_understood(self) -> list[str]:
        """What the input states and the reader did not understand. Nothing is proven while there is any."""
        return self._native.not_understood()

    def to_dict(self) -> dict[str, Any]:
        """The tables and keys of the network's TOML file."""
        tables: dict[str, Any] = json.loads(self._native.to_json())
        return tables

    def to_toml(self) -> str:
        """The text of the network's TOML file."""
        return self._native.to_toml()

    def to_workbook(self) -> bytes:
        """The network as an `.xlsx` workbook."""
        return self._native.to_workbook()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).from_dict, (self.to_dict(),)

    def __repr__(self) -> str:
        return f"<Network {self.name!r}>"
