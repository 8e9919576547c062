"""A function for each command, whose arguments are the command's flags."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal

from . import _native
from ._display import File
from ._errors import Error
from ._network import Network, Phasing, counts, names
from ._results import (
    Analysis,
    Certification,
    ChainSolution,
    Check,
    Comparison,
    Explanation,
    MessageExplanation,
    PortExplanation,
    Progress,
    Simulation,
    Sizing,
    Trace,
    Tuning,
)

Method = Literal["bound", "estimate", "pc", "worst-case"]
Names = str | Iterable[str]
Probabilities = float | Iterable[float]


def _levels(epsilon: Probabilities) -> list[float]:
    if isinstance(epsilon, str):
        raise TypeError(f"`epsilon` is a number or several, such as 1e-6, and not the text {epsilon!r}")
    return [float(level) for level in epsilon] if isinstance(epsilon, Iterable) else [float(epsilon)]


def _of(network: Network) -> _native.Network:
    if not isinstance(network, Network):
        raise TypeError(f"expected a Network, such as Network.read(file), and not {type(network).__name__}")
    return network._native


def _analysis(method: Method, phasing: Phasing | None, epsilon: Probabilities, flows: Names) -> dict[str, Any]:
    return {"method": method, "phasing": phasing, "epsilon": _levels(epsilon), "flows": names(flows)}


def analyze(
    network: Network,
    *,
    method: Method = "bound",
    phasing: Phasing | None = None,
    epsilon: Probabilities = 1e-9,
    flows: Names = (),
    estimate: bool = True,
    reached: bool = False,
    tails: bool = False,
    all_methods: bool = False,
    policing: bool = False,
    progress: Progress | None = None,
) -> Analysis:
    """Bound the delay of every path and the backlog of every port.

    `phasing` overrides the network's. `flows` narrows tables and plots, and never the verdict. `reached` adds a delay
    that really occurs, `tails` puts whole distributions into `to_dict()`, and `all_methods` adds plots of the methods
    together. Under `bound`, `estimate` adds what frames really see, which proves nothing. `policing` puts that table
    into the summary and `to_dict()`. `progress` is called now and then with (steps done, steps in all).
    """
    flags = _analysis(method, phasing, epsilon, flows) | {
        "estimate": estimate,
        "reached": reached,
        "tails": tails,
        "all_methods": all_methods,
        "policing": policing,
    }
    return Analysis(_native.analyze(_of(network), flags, progress))._warned()


def compare(
    networks: Network | Iterable[Network] | Mapping[str, Network],
    *,
    laws: Names = (),
    of: Literal["payload", "interarrival", "both"] = "payload",
    gate: Literal["all", "last", "no-regression"] = "all",
    method: Method = "bound",
    phasing: Phasing | None = None,
    epsilon: Probabilities = 1e-9,
    flows: Names = (),
    estimate: bool = True,
    reached: bool = False,
    tails: bool = False,
    progress: Progress | None = None,
) -> Comparison:
    """Analyse each network, by its name or its key, under each of `laws`: `poisson`, `weibull:SHAPE` or `file`.

    Each random law `of` that kind is redrawn at the same range and mean. Changes are counted from the first variant,
    and `gate` says what `passed` asks for. The other arguments are those of `analyze`.
    """
    if isinstance(networks, Mapping):
        labelled = [(str(label), _of(network)) for label, network in networks.items()]
    else:
        natives = map(_of, [networks] if isinstance(networks, Network) else networks)
        labelled = [(native.name(), native) for native in natives]
    analysis = _analysis(method, phasing, epsilon, flows) | {"reached": reached, "tails": tails, "all_methods": False}
    flags = {
        "analysis": analysis | {"estimate": estimate, "policing": False},
        "laws": names(laws),
        "of": of,
        "gate": gate,
    }
    return Comparison(_native.compare(labelled, flags, progress))._warned()


def simulate(
    network: Network,
    *,
    frames: float = 1_000_000,
    seed: int = 1,
    phasing: Phasing | None = None,
    epsilon: Probabilities = (),
    flows: Names = (),
    to: str | None = None,
    tails: bool = False,
    rare: bool = False,
    effort: float = 1.0,
    law: str = "file",
    of: Literal["payload", "interarrival", "both"] = "payload",
    progress: Progress | None = None,
) -> Simulation:
    """Simulate so many `frames` in all.

    With `rare`, sample instead the true tails of `flows`, or of the most critical paths, down to the least `epsilon`;
    more `effort` narrows the intervals. `to` keeps to the paths that end there. Without `rare`, `flows` and `to` narrow
    only the summary and the plots. `law` and `of` redraw the random laws, as in `compare`.
    """
    if effort != 1 and not rare:
        raise Error("`effort` steers only the sampling of rare events\n  help: add rare=True, or raise `frames`")
    flags: dict[str, Any] = {"phasing": phasing, "epsilon": _levels(epsilon), "flows": names(flows), "to": to}
    flags |= {"tails": tails, "rare": rare, "effort": effort, "law": law, "of": of, **counts(frames=frames, seed=seed)}
    return Simulation(_native.simulate(_of(network), flags, progress))._warned()


def explain(network: Network, flow: str, to: str | None = None, *, progress: Progress | None = None) -> Explanation:
    """Follow one path hop by hop, with a scenario that comes close to its bound."""
    return Explanation(_native.explain(_of(network), flow, to, progress))._warned()


def explain_message(
    network: Network, message: str, to: str | None = None, *, flow: str | None = None, progress: Progress | None = None
) -> MessageExplanation:
    """Split a message's worst latency to `to`, or to its slowest destination. `flow` tells two of one name apart."""
    return MessageExplanation(_native.explain_message(_of(network), (message, to, flow), progress))._warned()


def explain_port(
    network: Network, node: str, to: str | None = None, *, progress: Progress | None = None
) -> PortExplanation:
    """Fill the port from `node` to `to` with a scenario that comes close to the bound on its backlog."""
    return PortExplanation(_native.explain_port(_of(network), node, to, progress))._warned()


def check(network: Network, *, strict: bool = False, arinc: bool = True) -> Check:
    """Check a network without analysing it. If `strict`, warnings fail too. `arinc` applies ARINC 664's rules."""
    return Check(_native.check(_of(network), strict, arinc))


def certify(network: Network, *, progress: Progress | None = None) -> Certification:
    """Give a certificate of the worst case, for the checker that is proven in Coq, with the bounds that it proves."""
    return Certification(_native.certify(_of(network), progress))._warned()


def size(
    network: Network,
    *,
    epsilon: Probabilities = 1e-9,
    phasing: Phasing | None = None,
    progress: Progress | None = None,
) -> Sizing:
    """Give the buffer that each port and switch needs, and how far all payloads can grow."""
    return Sizing(_native.size(_of(network), _levels(epsilon), phasing, progress))._warned()


def tune(
    network: Network,
    vary: Names,
    *,
    levels: int | None = None,
    pin: Names = (),
    pin_stated: bool = False,
    seed: int = 0,
    budget: int | None = None,
    method: Method = "bound",
    phasing: Phasing | None = None,
    progress: Progress | None = None,
) -> Tuning:
    """Search for `offsets`, `priorities`, `routes`, `bag` or `lmax`, as `vary` names them, that prove all requirements.

    `levels` caps the priorities. The flows of `pin` stay as they are, and with `pin_stated` all that the input states.
    `budget` is the most work, in analyses. Ctrl-C ends the search and gives the best result so far.
    """
    flags: dict[str, Any] = {"vary": [word.strip() for name in names(vary) for word in name.split(",")]}
    flags |= {"pin": names(pin), "pin_stated": pin_stated, "method": method, "phasing": phasing}
    flags |= counts(levels=levels, seed=seed, budget=budget)
    return Tuning(_native.tune(_of(network), flags, progress))._warned()


def trace(
    file: File,
    *,
    network: Network | None = None,
    flows: Names = (),
    time_unit: Literal["ns", "us", "ms", "s"] | None = None,
    sequence: bool = False,
    stations: int | None = None,
    start: int = 0,
    against: Network | None = None,
    at: str | None = None,
    transitions: bool = False,
) -> Trace:
    """Measure the laws of a capture, a table of frames or a sequence of states, and test their independence.

    With `network`, the result has a copy with the measured laws. With `stations`, the file holds the turns of a walk
    from `start`. With `against`, the result is what the frames break of that network, if taken `at` one of its nodes.
    """
    walk = None if stations is None else tuple(counts(stations=stations, start=start).values())
    native = None if network is None else _of(network)
    flags: dict[str, Any] = {"network": native, "flows": names(flows), "time_unit": time_unit}
    flags |= {"sequence": sequence, "walk": walk}
    flags |= {"against": None if against is None else _of(against), "at": at, "transitions": transitions}
    return Trace(_native.trace(file, flags))._warned()


def markov(
    chain: _native.Chain,
    *,
    at: str | int | Iterable[str | int] = (),
    start: str | int | None = None,
    stationary: bool = True,
    delta: float | None = None,
    shaped: bool = False,
    tolerance: float = 1e-3,
    max_steps: float = 10_000_000,
    seed: int = 1,
    epsilon: Probabilities = 1e-9,
) -> ChainSolution:
    """Solve a chain: its stationary law, and its law `at` times such as "10 h" or numbers of steps.

    `delta` adds the range of the stationary law when each transition proportion may be off by that much. `shaped` adds
    a shaped simulation, which stops at `tolerance` or after `max_steps`.
    """
    times = at if isinstance(at, Iterable) and not isinstance(at, str) else [at]
    shaping = (tolerance, *counts(max_steps=max_steps, seed=seed).values()) if shaped else None
    flags: dict[str, Any] = {"at": [str(time) for time in times], "start": None if start is None else str(start)}
    flags |= {"stationary": stationary, "delta": delta, "shaped": shaping, "epsilon": _levels(epsilon)}
    return ChainSolution(_native.markov(chain, flags))._warned()
