"""How the server and its workers tell the browser of a failure."""

from dataclasses import asdict
from typing import Any

from studwise.errors import Problem


def failed(*problems: Problem) -> dict[str, Any]:
    listed = [asdict(problem) | {"text": str(problem)} for problem in problems]
    return {"state": "failed", "problems": listed}
