"""The command `tailbound`."""

import signal
import sys

from . import _native


def main() -> int:
    """Run the command line, and give its exit status."""
    # The command handles Ctrl-C itself, unless its parent has it ignored.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_command(["tailbound", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
