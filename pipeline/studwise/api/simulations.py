"""`simulate`."""

import tempfile
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from studwise.inputs.specimens import read_specimens
from studwise.report import output as outputs
from studwise.report.simulation import write_simulations
from studwise.simulation import runs
from studwise.simulation.results import Simulation
from studwise.units import System
from studwise.validation.simulated import standing
from studwise.workers.choice import Where

RUNS = "runs"


class Simulated(NamedTuple):
    results: list[Simulation]
    several: bool
    """Whether the input is a list of specimens, so that the JSON document is a list too."""
    interrupted: bool
    files: list[Path]

    @property
    def passes(self) -> bool:
        """Whether every simulation reached a peak."""
        return all(result.peak for result in self.results)

    @property
    def warnings(self) -> list[str]:
        """Each once. A warning that does not apply to all specimens names those that it does."""
        specimens: dict[str, list[str]] = {}
        for result in self.results:
            for text in result.warnings:
                specimens.setdefault(text, []).append(result.id)
        return [
            f"{'; '.join(ids)}: {text}" if len(ids) < len(self.results) else text
            for text, ids in specimens.items()
        ]


def simulate(
    paths: Sequence[Path],
    output: Path | None,
    where: Where,
    units: System,
    progress: Callable[[int, int], None],
) -> Simulated:
    """After Ctrl-C, the results are the curves so far. There is no time for their pictures."""
    specimens, several = read_specimens(paths)
    runs.check_solver()
    interrupted = False
    with ExitStack() as stack:
        folder = stack.enter_context(outputs.opened(output, "simulate"))
        base = folder.folder if folder else Path(stack.enter_context(tempfile.TemporaryDirectory()))
        (runs_folder := base.resolve() / RUNS).mkdir(exist_ok=True)
        try:
            runs.run_all(specimens, runs_folder, where, progress)
        except KeyboardInterrupt:
            interrupted = True
        results = [runs.result(specimen, runs_folder) for specimen in specimens]
        results = [replace(x, warnings=(*x.warnings, standing())) for x in results]
        if folder:
            with folder.staged() as stage:
                write_simulations(stage, results, several, units, pictures=not interrupted)
    return Simulated(results, several, interrupted, folder.written if folder else [])
