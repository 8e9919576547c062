"""What the command would print on standard error."""

import warnings
from collections.abc import Sequence

_MOST_WARNINGS = 20


class Error(ValueError):
    """Wrong input, with the command's message: the place, the cause and the fix."""

    kind: str
    """One of `io`, `syntax`, `invalid`, `limit` and `unsupported`."""
    place: tuple[str, int, int] | None
    """The file, the line and the column, if the cause lies in a file."""

    def __init__(self, message: str, kind: str = "invalid", place: tuple[str, int, int] | None = None) -> None:
        super().__init__(message)
        self.kind, self.place = kind, place


class TailboundWarning(UserWarning):
    """A warning of the command's: how a file was understood, or what puts a figure in doubt."""


def warn(messages: Sequence[str]) -> None:
    """Pass on the first few messages, at the line that called the public function that calls this."""
    more = len(messages) - _MOST_WARNINGS
    for message in [*messages[:_MOST_WARNINGS], *[f"{more} more are in `.warnings`"] * (more > 0)]:
        warnings.warn(message, TailboundWarning, stacklevel=4)
