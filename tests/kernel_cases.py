"""Small searches that run every kernel.

As a script, it runs the kernels as plain Python, where NumPy checks every index. It prints the
results, and the kernels that were never called.
"""

import json
from unittest.mock import patch

import studwise
from layouts import small_column
from studwise import compiled

STACK = {
    "section": "HEB300",
    "encasement": "520x520 mm",
    "steel": "S355",
    "concrete": "C35/45",
    "stud": "19x80 mm",
    "H": 3200,
    "N_Ed": 5e5,
    "Lt": 300,
    "k_sc": 6e5,
    "kappa_target": 0.85,
    "layout_step": 100,
    "max_per_row": 4,
    "permanent_share": 0.75,
    "storeys": [{"id": "Roof"}, {"id": "L1"}],
}


def results():
    from studwise.optimiser.stack import candidates, search

    small = {"layout_step": 20, "end_distance": 20, "max_per_row": 6}
    solved = [studwise.optimise(small_column(seed), **small) for seed in range(5)]
    for built, target in [(0, 0.85), (0, 0.92), (0.5, 0.85), (0.5, 0.9)]:
        solved.append(studwise.optimise(STACK, built_share=built, kappa_target=target))
    with patch.object(candidates, "MOST_LISTED", 0), patch.object(search, "_EVOLUTION_TRIALS", 999):
        solved.append(studwise.optimise(STACK, built_share=0))
    return json.loads(json.dumps(solved))


if __name__ == "__main__":
    never_called = set()

    def uncompiled(function):
        def call(*arguments):
            never_called.discard(function)
            return function(*arguments)

        never_called.add(function)
        return call

    compiled.kernel = uncompiled
    print(json.dumps([results(), [function.__name__ for function in never_called]]))
