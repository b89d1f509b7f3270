"""The `treekern` command."""

import signal
import sys

from ._native import run_command


def main() -> None:
    # Python would only act on Ctrl-C once the command had ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(run_command(["treekern", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
