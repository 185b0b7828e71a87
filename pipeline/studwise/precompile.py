"""Compiles every kernel, by solving small samples. The package's build runs this.

``python -m studwise.precompile`` does the same later. It prints the folder of the machine code.
"""

import os
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any

from studwise.compiled import store
from studwise.errors import Problems
from studwise.inputs.files.column import read_column
from studwise.inputs.request import build_request
from studwise.optimiser import schedule
from studwise.optimiser.allocate import NEVER
from studwise.optimiser.options import Request
from studwise.optimiser.stack.beam_search import FEWEST_STUDS, beam_search
from studwise.optimiser.stack.candidates import equal_rows
from studwise.optimiser.stack.depth_first import depth_first
from studwise.optimiser.stack.enumeration import enumerate_stacks
from studwise.optimiser.stack.map_elites import Loading, evolve
from studwise.optimiser.stack.search import Search

_COLUMN = {
    "section": "HEB300",
    "encasement": "520x520 mm",
    "bars": "8x20 mm",
    "steel": "S355",
    "concrete": "C35/45",
    "H": "3.6 m",
    "N_Ed": "1450 kN",
    "creep": 1.5,
    "stud": "19x80 mm",
    "kappa_target": 0.9,
}


def _request(**changes: Any) -> Request:
    problems = Problems()
    column = read_column(_COLUMN | changes, problems)
    problems.raise_any()
    return build_request(column, "si")


def solve_columns() -> None:
    joint = [{"from": "0 mm", "to": "450 mm", "faces": "flanges"}]
    schedule.solve(_request(N_above="5800 kN", keep_clear=joint), 0, None, False)


def solve_stack() -> None:
    """Each step of the search on its own: a whole search skips those that it does not need."""
    storeys = [{"id": "Roof"}, {"id": "L1"}]
    request = _request(storeys=storeys, permanent_share=0.7, built_share=0.5, layout_step=100)
    search = Search(next(filter(None, request.stacks)))
    floors, most = search.floors, search.least + 8
    layouts = [equal_rows(floor) for floor in floors]
    search.bounded(NEVER)
    evolve(floors[-1], Loading(1e6, 1e5, 1e-9, 1e-9, 0.5), trials=10)
    beam_search(floors, search.storey_loads, layouts, most, 2, FEWEST_STUDS)
    depth_first(floors, search.storey_loads, layouts, most, effort=10)
    enumerate_stacks(floors, search.loads, layouts, search.least)


def main() -> None:
    if (folder := store.writable_folder()) is None:
        sys.exit("no folder for the machine code can be written; set NUMBA_CACHE_DIR to one")
    # The two samples share no kernel.
    with ProcessPoolExecutor(min(os.cpu_count() or 1, 2), get_context("spawn")) as pool:
        for sample in [pool.submit(solve_stack), pool.submit(solve_columns)]:
            sample.result()
    print(folder)


if __name__ == "__main__":
    main()
