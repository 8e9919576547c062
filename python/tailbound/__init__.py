"""Worst-case and probabilistic bounds on delay and backlog in AFDX (ARINC 664 part 7) networks.

Each command of the program is a function here. It takes a `Network` and the command's flags, and gives a `Result`.
Times are in microseconds and sizes in bytes.
"""

from ._commands import (
    analyze,
    certify,
    check,
    compare,
    explain,
    explain_message,
    explain_port,
    markov,
    simulate,
    size,
    trace,
    tune,
)
from ._display import Plot, Table
from ._errors import Error, TailboundWarning
from ._native import VERSION as __version__
from ._native import ArrivalFamily, Chain, Component, Curve, Distribution, ServiceFamily
from ._network import Network
from ._results import (
    Analysis,
    Certification,
    ChainSolution,
    Check,
    Comparison,
    Explanation,
    MessageExplanation,
    PortExplanation,
    Remedies,
    Result,
    Simulation,
    Sizing,
    Trace,
    Tuning,
)

__all__ = [
    "Analysis",
    "ArrivalFamily",
    "Certification",
    "Chain",
    "ChainSolution",
    "Check",
    "Comparison",
    "Component",
    "Curve",
    "Distribution",
    "Error",
    "Explanation",
    "MessageExplanation",
    "Network",
    "Plot",
    "PortExplanation",
    "Remedies",
    "Result",
    "ServiceFamily",
    "Simulation",
    "Sizing",
    "Table",
    "TailboundWarning",
    "Trace",
    "Tuning",
    "__version__",
    "analyze",
    "certify",
    "check",
    "compare",
    "explain",
    "explain_message",
    "explain_port",
    "markov",
    "simulate",
    "size",
    "trace",
    "tune",
]
