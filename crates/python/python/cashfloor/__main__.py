"""The `cashfloor` command."""

import signal
import sys

from ._native import run_program


def main() -> None:
    """Runs the program, which Ctrl-C ends at once."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(run_program(["cashfloor", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
