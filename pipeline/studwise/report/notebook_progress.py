"""A progress bar in a notebook. In any other program it shows nothing."""

import html
import sys
import time
from importlib import import_module
from typing import Any

_SECONDS_BETWEEN_UPDATES = 0.25


class NotebookProgress:
    """One line of a cell's output, which is updated in place. It needs no widgets."""

    def __init__(self, noun: str) -> None:
        # A kernel has imported IPython already, and a script need not pay for that.
        shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
        self._in_kernel = hasattr(shell, "kernel")
        self._noun, self._done, self._total = noun, 0, 0
        self._started, self._shown = time.monotonic(), 0.0
        self._display: Any = None

    def advance(self, done: int, total: int) -> None:
        self._done, self._total = done, total
        if done == total or time.monotonic() > self._shown + _SECONDS_BETWEEN_UPDATES:
            self.notify("")

    def notify(self, message: str) -> None:
        """The message stands beside the bar until the bar moves."""
        if not self._in_kernel or not (self._total or message):
            return
        self._shown = time.monotonic()
        bar, parts = "", [message] if message else []
        if self._total:
            bar = f'<progress value="{self._done}" max="{self._total}"></progress> '
            seconds = self._shown - self._started
            parts.insert(0, f"{self._done:,} of {self._total:,} {self._noun}, {seconds:.0f} s")
        text = "; ".join(parts)
        content = {"text/plain": text, "text/html": bar + html.escape(text)}
        if self._display:
            self._display.update(content, raw=True)
        else:
            display = import_module("IPython.display").display
            self._display = display(content, raw=True, display_id=True)
