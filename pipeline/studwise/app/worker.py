"""A process that runs actions one after another. The server talks to it through its pipes."""

import importlib
import json
import os
import signal
import sys
import traceback
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from studwise.app.actions import JOBS, Request, warm_up
from studwise.app.status import failed
from studwise.confinement import confined_to
from studwise.errors import InputError, Problem, RangeWarning

Send = Callable[[dict[str, Any]], None]
_BACKGROUND = 10


def _outcome(action: str, values: dict[str, Any], send: Send) -> dict[str, Any]:
    def notify(text: object, *_: Any) -> None:
        send({"notice": str(text)})

    request = Request(values, lambda done, total: send({"done": done, "total": total}), notify)
    with warnings.catch_warnings():
        warnings.showwarning = notify  # type: ignore[assignment]
        # A result holds its slips of unit with its other warnings.
        warnings.filterwarnings("ignore", ".*usual range", RangeWarning)
        return _answer(action, request)


def answer_at_once(action: str, values: dict[str, Any]) -> dict[str, Any]:
    """For the server: an action of ``AT_ONCE`` has no progress and no notices."""
    return _answer(action, Request(values, lambda done, total: None, lambda text: None))


def _answer(action: str, request: Request) -> dict[str, Any]:
    module, _, function = action.partition(".")
    try:
        run = getattr(importlib.import_module(f"studwise.app.actions.{module}"), function)
        return {"state": "done", "result": json.loads(json.dumps(run(request), allow_nan=False))}
    except InputError as error:
        problems = error.problems
    except OSError as error:
        problems = (Problem(f"stopped: {error}", ""),)
    except Exception as error:
        traceback.print_exc()
        cause = f"studwise failed with {type(error).__name__}: {error}"
        problems = (Problem(cause, "the terminal has the details; please report them"),)
    return failed(*problems)


def main() -> None:
    # The server handles Ctrl-C. Whatever a library prints must stay out of the answers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "w", encoding="ascii")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())

    def send(message: dict[str, Any]) -> None:
        try:
            print(json.dumps(message), file=answers, flush=True)
        except OSError:
            # The server is gone.
            os._exit(1)

    warm_up()
    for line in sys.stdin:
        action, values, folder = json.loads(line)
        if action in JOBS and sys.platform != "win32":
            # The form stays quick beside a long job. This worker is not used again.
            os.nice(_BACKGROUND)
        with confined_to(Path(folder)):
            outcome = _outcome(action, values, send)
        send(outcome)


if __name__ == "__main__":
    main()
