"""Runs specimens in parallel, each in its own process. Equal specimens are run once."""

import json
import os
import subprocess
import sys
import tempfile
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from studwise import disk
from studwise.errors import refuse
from studwise.inputs.specimens import Asked
from studwise.simulation import curve, record
from studwise.simulation.process import STEP
from studwise.simulation.results import Simulation, Status
from studwise.simulation.specimen import Specimen
from studwise.storage.local import LocalFolder
from studwise.workers.choice import Where, worker_pool
from studwise.workers.output import Computed

LICENCE = (
    "OpenSeesPy is free for research, education and internal use; commercial redistribution "
    "needs a licence"
)
_WHY_NO_PEAK = {
    "no_peak": "the load had not fallen by the last slip, so there is no peak: raise `slip_limit`",
    "diverged": "the solver diverged, so there is no peak: try more `slip_steps`",
    "stopped": "the run was stopped, so there is no peak",
}
_MOST_IMBALANCE = 0.02


def check_solver() -> None:
    if not (find_spec("openseespy") and find_spec("meshio")):
        raise refuse(f'simulate needs its solver: pip install "studwise[simulate]" ({LICENCE})', "")


def specimen(asked: Asked) -> Specimen:
    values = asked.values
    derived = {
        "hp": values.get("hp", 0.0),
        "b0": values.get("b0", 0.0),
        "e_mid": values.get("e_stud", 0.0),
        "staggered": values.get("position") == "staggered",
        "welded_through": values["welding"] == "through",
    }
    return Specimen(*({**values, **derived}[name] for name in Specimen._fields))


@dataclass
class _Job:
    specimens: list[Specimen]
    folder: Path
    on_step: Callable[[int, float], None] = lambda number, slip: None
    running: list[subprocess.Popen[str]] = field(default_factory=list)
    stopped: bool = False

    def __reduce__(self) -> tuple[Any, ...]:
        return _Job, (self.specimens, self.folder)

    def run(self, number: int) -> None:
        self._simulate(number, self.folder)

    def compute(self, number: int, sees_output: bool) -> Computed:
        if sees_output:
            # The solver writes after each step, so a stopped run keeps its curve so far.
            self.run(number)
            return Computed(None, {})
        with tempfile.TemporaryDirectory(prefix="studwise-") as scratch:
            self._simulate(number, Path(scratch))
            # The record comes last, because it marks the run as finished.
            paths = [*Path(scratch).glob("*.npz"), *Path(scratch).glob("*.json")]
            return Computed(None, {path.name: path.read_bytes() for path in paths})

    def write(self, computed: Computed) -> None:
        for name, data in computed.files.items():
            disk.put(self.folder / name, data, synced=True)

    def _simulate(self, number: int, folder: Path) -> None:
        if self.stopped:
            return
        inputs, last_lines = self.specimens[number], deque[str](maxlen=20)
        arguments = str(folder / record.name(inputs)), json.dumps(inputs)
        with subprocess.Popen(
            [sys.executable, "-P", "-m", "studwise.simulation.process", *arguments],
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace",
            env=os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
        ) as process:  # fmt: skip
            self.running.append(process)
            for line in process.stdout or ():
                if self.stopped:
                    process.kill()
                elif line.startswith(f"{STEP} "):
                    self.on_step(number, float(line.split()[1]))
                else:
                    last_lines.append(line.strip())
        # A negative status means that a signal ended the process. The run then counts as stopped.
        if process.returncode > 0 and not self.stopped and "KeyboardInterrupt" not in last_lines:
            errors = [line for line in last_lines if "Error" in line]
            reason = errors[-1] if errors else f"status {process.returncode}"
            hint = "; on Linux it needs libblas3" if "import" in reason.lower() else ""
            raise OSError(f"the solver failed ({reason}){hint}")


def run_all(
    asked: Sequence[Asked], folder: Path, where: Where, progress: Callable[[int, int], None]
) -> None:
    """Run the specimens that have no finished record in ``folder``."""
    distinct = list(dict.fromkeys(map(specimen, asked)))
    to_run = [x for x in distinct if not record.read(folder / record.name(x)).ended]
    if done := len(distinct) - len(to_run):
        where.notify(f"{done} of {len(distinct)} specimens were simulated already")
    reached, total = [0] * len(to_run), int(sum(x.slip_steps for x in to_run))

    def on_step(number: int, slip: float) -> None:
        steps = curve.slips(to_run[number].slip_limit, int(to_run[number].slip_steps))
        reached[number] = int(np.count_nonzero(steps <= 1.01 * slip))
        progress(sum(reached), total)

    job = _Job(to_run, folder, on_step)
    with worker_pool(job, len(to_run), where, False, LocalFolder(folder)) as workers:
        try:
            workers.execute(range(len(to_run)), lambda number, _: on_step(number, np.inf))
        finally:
            job.stopped = True
            for process in job.running:
                process.kill()


def result(asked: Asked, folder: Path) -> Simulation:
    """The result of a run, also of an unfinished one."""
    stem = folder / record.name(specimen(asked))
    run = record.read(stem)
    peak = curve.peak(run.curve) if run.ended == "done" else None
    statuses: dict[str, Status] = {"done": "peak" if peak else "no_peak", "diverged": "diverged"}
    status, highest = statuses.get(run.ended, "stopped"), max(x.load for x in run.curve)
    imbalance = abs(run.reaction / highest - 1) if run.reaction and highest else None
    warnings = [*asked.warnings, *filter(None, [_WHY_NO_PEAK.get(status)])]
    if imbalance and imbalance > _MOST_IMBALANCE:
        warnings.append(f"the forces at the highest load are out of balance by {imbalance:.0%}")
    return Simulation(
        id=asked.id,
        status=status,
        **(peak._asdict() if peak else dict.fromkeys(curve.Peak._fields)),
        highest=highest,
        imbalance=imbalance,
        elements=run.elements,
        seconds=round(run.seconds, 1),
        inputs=asked.values,
        warnings=tuple(warnings),
        curve=tuple(run.curve),
        body=record.read_body(stem) if run.curve[1:] else None,
    )
