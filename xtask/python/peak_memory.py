"""Runs a command and prints its peak resident memory in MB.

The kernel counts the child's memory from before it replaced this interpreter, so the figure is an
upper bound that is never below about 10 MB.
"""

import os
import sys


def main() -> None:
    """Fails if the command does."""
    quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    child = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ, file_actions=quiet)
    _, status, usage = os.wait4(child, 0)
    print(usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6)
    sys.exit(os.waitstatus_to_exitcode(status))


if __name__ == "__main__":
    main()
