"""What the commands give."""

import json
import math
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self

from . import _native
from ._display import File, Plot, Table
from ._errors import warn
from ._network import Network

# The command starts without NumPy, which takes longer to load than a small analysis.
if TYPE_CHECKING:
    import numpy
    from numpy.typing import NDArray

    Array = NDArray[numpy.float64]

Side = Literal["A", "B"]
Progress = Callable[[int, int], object]

_AT_EACH_EPSILON = {"delay_us", "backlog_bytes", "occupancy", "count", "bytes", "frames"}
_BOUNDS = _AT_EACH_EPSILON | {
    *("worst_case_us", "worst_so_far_us", "delay_jitter_us", "skew_us", "bound"),
    *("worst_backlog_bytes", "worst_backlog_frames", "worst_bytes", "worst_frames"),
    *("network_us", "age_us", "queued", "jitter_us", "account_bytes"),
    *("mean_count", "mean_waiting_us", "mean_delay_us"),
}
_ESTIMATES = {"estimate_us", "estimate_backlog_bytes"}


def _array(values: object) -> "Array":
    import numpy

    return numpy.array(values, dtype=numpy.float64)


class Result:
    """What a command found. It prints as the command's summary."""

    # The keys for which `null` in the JSON means that there is no bound.
    _bounds = _BOUNDS

    def __init__(self, native: _native.Output) -> None:
        self._native = native

    def _warned(self) -> Self:
        warn(self.warnings)
        return self

    @cached_property
    def _document(self) -> dict[str, Any]:
        return self.to_dict()

    def _table(self, rows: Iterable[dict[str, Any]]) -> Table:
        levels = [f"{Decimal(repr(level)):e}" for level in self._document.get("epsilon", ())]
        # A missing estimate is not unbounded.
        estimated = {"delay_us", "backlog_bytes"} if self._document.get("method") == "estimate" else set()

        def cells(key: str, value: Any) -> dict[str, Any]:  # noqa: ANN401
            missing = math.inf if key in self._bounds - estimated else None
            if key in _AT_EACH_EPSILON | _ESTIMATES and isinstance(value, list):
                return {f"{key}@{at}": missing if x is None else x for at, x in zip(levels, value, strict=True)}
            if "_interval" in key:
                return {
                    f"{key.replace('interval', end)}@{at}": figure
                    for at, ends in zip(levels, value, strict=True)
                    for end, figure in zip(("low", "high"), ends or (None, None), strict=True)
                }
            return {} if key.endswith("_tail") or key == "priorities" else {key: missing if value is None else value}

        return Table({name: cell for item in row.items() for name, cell in cells(*item).items()} for row in rows)

    @property
    def passed(self) -> bool:
        """Whether the command's exit status is 0: for an analysis, whether every requirement is proven."""
        return self._native.passed()

    @property
    def warnings(self) -> list[str]:
        """What the command warns of."""
        return self._native.warnings()

    @property
    def passed_over(self) -> list[str]:
        """The parts of the network's file that play no part."""
        return list(self._document.get("passed_over", ()))

    def to_dict(self) -> dict[str, Any]:
        """The command's JSON, in which `None` can mean unbounded."""
        document: dict[str, Any] = json.loads(self._native.text("json"))
        return document

    def to_csv(self) -> str:
        """What the command prints with `--format csv`."""
        return self._native.text("csv")

    def plots(self) -> dict[str, Plot]:
        """The plots of `--out` by their names, with nothing written to disk."""
        return {name: Plot(name, svg) for name, svg in self._native.plots()}

    def save(self, directory: File) -> list[Path]:
        """Write the files of `--out`, all or none."""
        return [Path(directory, name) for name in self._native.save(directory)]

    def __repr__(self) -> str:
        return self._native.text("table")


class _Delays(Result):
    """Results for each path, port and queue. A tail is an array with a row (x, P(X > x)) for each step."""

    @property
    def paths(self) -> Table:
        """A row for each destination of each flow."""
        return self._table(self._document["paths"])

    @property
    def ports(self) -> Table:
        """A row for each port that carries a flow."""
        return self._table(self._document["ports"])

    @property
    def queues(self) -> Table:
        """A row for each M/M/1 queue."""
        return self._table(self._document["queues"])

    @property
    def messages(self) -> Table:
        """A row for each destination of each message."""
        return self._table(self._document["messages"])

    def port_delay_tail(self, node: str, to: str | None = None, *, network: Side | None = None) -> "Array":
        """The tail of the delay at a port, in microseconds."""
        return self._native.port_tail((node, to, network), False)

    def backlog_tail(self, node: str, to: str | None = None, *, network: Side | None = None) -> "Array":
        """The tail of the backlog that a frame finds at a port, in bytes."""
        return self._native.port_tail((node, to, network), True)


class Remedies:
    """What holds up one requirement, and the single changes that would prove it. It prints as a summary."""

    def __init__(self, document: str, text: str) -> None:
        self._document, self._text = document, text

    def to_dict(self) -> dict[str, Any]:
        """All of it, with the `closest` change if none proves the requirement. `None` is unbounded."""
        document: dict[str, Any] = json.loads(self._document)
        return document

    def _costs(self, key: str) -> Table:
        return Table(row | {"amount": math.inf} if row["amount"] is None else row for row in self.to_dict()[key])

    @property
    def ports(self) -> Table:
        """The ports, the costliest first."""
        return self._costs("ports")

    @property
    def flows(self) -> Table:
        """The costliest other flows, each with an estimate of what it adds."""
        return self._costs("flows")

    @property
    def changes(self) -> Table:
        """Each change that proves the requirement, with the new `bound` and what else it `mends` and `breaks`."""
        return Table(row.pop("change") | row for row in self.to_dict()["remedies"])

    def __repr__(self) -> str:
        return self._text


class Analysis(_Delays):
    """The results of `analyze`. A tail is an array with a row (x, P(X > x)) for each step."""

    @property
    def requirements(self) -> Table:
        """A row for each requirement, with its limit, bound, margin and verdict."""
        rows = self._document["requirements"]
        return self._table({**row, "margin": -math.inf} if row["margin"] is None else row for row in rows)

    @property
    def switches(self) -> Table:
        """A row for each switch, with the backlog of all its ports together."""
        return self._table(self._document["switches"])

    @property
    def priorities(self) -> Table:
        """A row for each priority at each port that tells them apart."""
        return self._table(
            {key: port[key] for key in ("node", "to", "network") if key in port} | row
            for port in self._document["ports"]
            for row in port.get("priorities", ())
        )

    @property
    def flows(self) -> Table:
        """What was analysed: each flow's id, BAG, Lmax and priority."""
        return self._table(self._document["flows"])

    @property
    def estimate_notes(self) -> list[str]:
        """Where there is no estimate or a rough one, and why."""
        return list(self._document["estimate_notes"])

    @property
    def policing(self) -> Table:
        """A row for each virtual link at each switch, with the jitter and the account that it needs."""
        return self._table(json.loads(self._native.policing()))

    @property
    def assumptions(self) -> list[str]:
        """What the figures assume."""
        return list(self._document["assumptions"])

    def delay_tail(self, flow: str, to: str | None = None) -> "Array":
        """The bound on the tail of a path's delay, in microseconds. A flow with one destination needs no `to`."""
        return self._native.path_tail((flow, to, None))

    def estimate_tail(self, flow: str, to: str | None = None) -> "Array | None":
        """The tail of the delay that a path's frames really have, if there is an estimate. It proves nothing."""
        return self._native.path_estimate((flow, to, None))

    def port_estimate_tail(self, node: str, to: str | None = None, *, network: Side | None = None) -> "Array | None":
        """The same for the delay at a port."""
        return self._native.port_estimate((node, to, network), False)

    def backlog_estimate_tail(self, node: str, to: str | None = None, *, network: Side | None = None) -> "Array | None":
        """The same for the backlog of a port, in bytes."""
        return self._native.port_estimate((node, to, network), True)

    def remedies(self, requirement: Mapping[str, Any], *, progress: Progress | None = None) -> Remedies:
        """Try single changes that might prove a row of `requirements`. It takes some 30 analyses."""
        if not hasattr(requirement, "get") or requirement.get("kind") is None:
            raise TypeError("expected a row of `requirements`, such as result.requirements[0]")
        keys = [("message", "destination", "flow"), ("switch", "flow", "network"), ("flow", "destination", "network")]
        stated = (names for names in keys if isinstance(requirement.get(names[0]), str))
        start, end, apart = next(stated, ("node", "to", "network"))
        side = requirement.get(apart)
        wanted = (requirement[start], requirement[end], side if isinstance(side, str) else None)
        return Remedies(*self._native.remedies(requirement["kind"], wanted, progress))

    def component(self, node: str, to: str | None = None, *, network: Side | None = None) -> _native.Component:
        """A port's curves under the method `pc`, or those of the estimate."""
        return self._native.component((node, to, network))

    def delay_plot(self, flow: str, to: str | None = None) -> Plot:
        """The tail of a path's delay, end to end and at each hop."""
        return Plot(*self._native.delay_plot((flow, to, None)))

    def backlog_plot(self, node: str, to: str) -> Plot:
        """The tail of a port's backlog."""
        return Plot(*self._native.backlog_plot(node, to))

    def topology_plot(self) -> Plot:
        """The network, with each port coloured by its load."""
        return Plot(*self._native.topology_plot())

    def report(self) -> str:
        """The report, as one HTML document."""
        return self._native.report()

    def to_workbook(self) -> bytes:
        """Every table as an `.xlsx` workbook."""
        return self._native.workbook()


class Comparison(Result):
    """The results of `compare`."""

    @cached_property
    def variants(self) -> dict[str, Analysis]:
        """The analysis of each network under each law, by its label."""
        return {label: Analysis(native) for label, native in self._native.variants()}

    @property
    def laws(self) -> Table:
        """Each random law in each variant, with its mean, standard deviation and step."""
        return Table(self._document["laws"])

    @property
    def paths(self) -> Table:
        """The paths of all the variants, with a column `variant`."""
        return Table({"variant": label} | row for label, variant in self.variants.items() for row in variant.paths)


class Simulation(_Delays):
    """The results of `simulate`: estimates, which prove nothing. `None` means too few frames to tell."""

    _bounds: set[str] = set()

    def delay_tail(self, flow: str, to: str | None = None, *, network: Side | None = None) -> "Array":
        """The tail of a path's delay, in microseconds. A flow with one destination needs no `to`."""
        return self._native.path_tail((flow, to, network))

    @property
    def policers(self) -> Table:
        """A row for each switch with a `policing_jitter`, with the frames that it would drop."""
        return self._table(self._document["policers"])

    def save_trace(self, file: File) -> None:
        """Write the frames as a table that `trace` reads."""
        self._native.save_trace(file)


class Explanation(Result):
    """The results of `explain`."""

    @property
    def hops(self) -> Table:
        """What the observed frame meets at each hop."""
        return self._table(self._document["hops"])

    @property
    def scenario(self) -> Table:
        """The frames to release. The observed one is last."""
        return self._table(self._document["scenario"])


class MessageExplanation(Result):
    """The results of `explain_message`."""

    @property
    def parts(self) -> dict[str, float]:
        """The parts of the worst case, in microseconds."""
        return {part: math.inf if us is None else us for part, us in self._document["parts"].items()}


class PortExplanation(Result):
    """The results of `explain_port`."""

    @property
    def occupants(self) -> Table:
        """What the port holds when it is fullest."""
        return self._table(self._document["occupants"])

    @property
    def scenario(self) -> Table:
        """The frames to release."""
        return self._table(self._document["scenario"])


class Check(Result):
    """The results of `check`."""

    @property
    def findings(self) -> Table:
        """A row for each rule that is broken."""
        return self._table(self._document["findings"])


class Certification(Result):
    """The results of `certify`. A certified figure is `None` if there is no certificate."""

    @property
    def certificate(self) -> str | None:
        """The text for the checker, if there is one. `save` writes it as `network.cert`."""
        return self._native.certificate()

    @property
    def paths(self) -> Table:
        """Each path's certified delay, beside our own worst case."""
        return self._table(self._document["paths"])

    @property
    def ports(self) -> Table:
        """Each port's certified backlog, beside our own."""
        return self._table(self._document["ports"])

    @property
    def requirements(self) -> Table:
        """Each requirement, with its verdict by the certified bounds."""
        return self._table(self._document["requirements"])


class Sizing(Result):
    """The results of `size`."""

    @property
    def ports(self) -> Table:
        """The buffer that each port needs."""
        return self._table(self._document["ports"])

    @property
    def switches(self) -> Table:
        """The memory that each switch needs."""
        return self._table(self._document["switches"])

    @property
    def headroom(self) -> dict[str, Any]:
        """The `growth` that all payloads can take, as a share, and what is `first_to_fail`."""
        return dict(self._document["headroom"])


class Tuning(Result):
    """The results of `tune`."""

    @property
    def network(self) -> Network:
        """The best network that was found."""
        native = self._native.network()
        assert native is not None
        return Network(native)

    @property
    def changes(self) -> Table:
        """How it differs from the input."""
        return self._table(self._document["changes"])

    @property
    def unproven(self) -> Table:
        """The requirements that are still not proven, with what holds each up."""
        return self._table(self._document["unproven"])

    def to_toml(self) -> str:
        """The best network as a file. If the input was read from TOML, its comments and order are kept."""
        return self._native.tuned_toml()


class Trace(Result):
    """The results of `trace`."""

    @property
    def flows(self) -> Table:
        """A row for each flow, with its timing and whether it passed for independent. `to_dict` has the laws."""

        def figures(flow: dict[str, Any]) -> dict[str, Any]:
            plain = {key: value for key, value in flow.items() if not isinstance(value, list | dict)}
            sizes = {f"payload_{key}_bytes": flow["payload_bytes"][key] for key in ("min", "mean", "max")}
            return {key: value for key, value in plain.items() if key not in ("toml", "interarrival_us")} | sizes

        return Table(map(figures, self._document.get("flows", ())))

    @property
    def violations(self) -> Table:
        """A row for each flow and each way in which it breaks the network that it was held `against`."""
        return Table(self._document.get("violations", ()))

    @property
    def laws(self) -> str:
        """A `[[flow]]` table for each flow, which lacks only its source and its paths."""
        return self._native.laws()

    @property
    def network(self) -> Network | None:
        """The network that was given, with the measured laws."""
        native = self._native.network()
        return None if native is None else Network(native)


class ChainSolution(Result):
    """The results of `markov`. `to_dict` has a queue's measures, and all of a Poisson process."""

    @property
    def states(self) -> list[str]:
        """The names of the states."""
        return list(self._document.get("states", ()))

    @property
    def stationary(self) -> "Array | None":
        """The stationary law, if it was asked for."""
        law = self._document.get("stationary")
        return None if law is None else _array(law["probabilities"])

    @property
    def transient(self) -> "Array":
        """A row for each time, with the law then."""
        laws = [law["probabilities"] for law in self._document.get("transient", ())]
        return _array(laws).reshape(len(laws), len(self.states))
