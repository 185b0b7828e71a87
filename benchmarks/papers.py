"""The CPU time of a schedule's papers, and how their time and memory grow with the columns."""

import multiprocessing
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np

import studwise
from studwise.api.results import schedule_result
from timing import STUDWISE, command, report

DEFAULTS = Path(__file__).parents[1] / "configs" / "building_defaults.yaml"
STOREYS = 10


def write_table(folder, count):
    """Up to 300 columns, of which no two are equal."""
    random = np.random.default_rng(0)
    rows = [
        f"C{index},HEB{random.choice([240, 260, 280, 300])},{random.integers(30, 50) / 10},{load}"
        for index, load in enumerate(random.permutation(np.arange(500, 2600, 7))[:count])
    ]
    table = Path(folder, "table.csv")
    table.write_text("\n".join(["id,section,H [m],N_Ed [kN]", *rows]))
    return table


def whole_command():
    def cpu_seconds(*words):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        command(*STUDWISE, "schedule", *words, "--defaults", DEFAULTS)()
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - sum(before[:2])

    with tempfile.TemporaryDirectory() as folder:
        # A first run that is not counted, so that nothing is left to compile.
        cpu_seconds(write_table(folder, 30))
        table = write_table(folder, 300)
        solving, whole = cpu_seconds(table), cpu_seconds(table, "-o", Path(folder, "out"))
    report("schedule -o of 300 distinct columns, CPU-seconds", whole)
    report("  with -o / without", whole / solving)


def as_own_type(entry, number):
    """A copy of a solved column in a stack. Another name of its steel makes it another type."""
    column, stack = entry.optimum.column, f"S{number // STOREYS}"
    column = replace(column, quantities={**column.quantities, "steel": f"S355 no. {number}"})
    name = f"{stack}-{STOREYS - number % STOREYS}"
    return replace(entry, id=name, stack_name=stack, result=replace(entry.optimum, column=column))


def cost_of_papers(count):
    """The CPU-seconds, and the MB by which the peak of the memory rises."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "out")
        solved = studwise.schedule(write_table(folder, 10), DEFAULTS, out, workers=1).solution
        entries = [as_own_type(solved.entries[number % 10], number) for number in range(count)]
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        started = time.process_time()
        schedule_result(replace(solved, entries=entries)).save(Path(folder, "copies"))
        seconds = time.process_time() - started
        return seconds, (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - peak) / 1024


def growth():
    costs = {}
    for count in (300, 3000):
        # A new process has a peak of its own.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            costs[count] = pool.submit(cost_of_papers, count).result()
        report(f"the papers of {count} types, CPU-seconds", costs[count][0])
        report(f"the papers of {count} types, MB", costs[count][1])
    report("3000 / 300, time", costs[3000][0] / costs[300][0])
    report("3000 / 300, memory", costs[3000][1] / costs[300][1])


if __name__ == "__main__":
    for part in sys.argv[1:] or ["whole_command", "growth"]:
        globals()[part]()
