"""The program ``studwise``, and ``python -m studwise``."""

import sys

from studwise import interrupts


def main() -> None:
    """Ctrl-C is handled before the libraries are imported."""
    try:
        with interrupts.interruptible(once=True):
            interrupts.end_in_time()
            from studwise import cli

            cli.main()
    except KeyboardInterrupt:
        sys.exit(interrupts.STATUS)


if __name__ == "__main__":
    main()
