"""Tells the user why a search waits: at a terminal, in a log and in a notebook."""

import sys
from contextlib import suppress
from functools import cache

COMPILING = "compiling the search for this computer; this is done once, and takes up to a minute"
WAITING = "waiting for another process, which is compiling the search"
NOT_STORED = (
    "the compiled search cannot be stored, so the next run compiles it again; "
    "set NUMBA_CACHE_DIR to a writable folder with free space"
)


@cache
def tell(notice: str) -> None:
    """Print it once in this process."""
    # On a Dask worker, Dask's print also reaches the user's client.
    show = getattr(sys.modules.get("distributed"), "print", print)
    if sys.stderr:
        with suppress(OSError, ValueError):
            show(notice, file=sys.stderr, flush=True)
