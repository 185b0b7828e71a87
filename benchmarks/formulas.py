"""The cost of a study's formula against the same rule built in, at 10^8 points."""

import tempfile
from pathlib import Path

import numpy as np

import studwise
from timing import report, report_difference, take_turns

STUDY = {
    "fixed": {"Aa": "9730 mm2", "Ec": "34077 MPa"},
    "axes": {
        "H": {"from": "2 m", "to": "8 m", "count": 100},
        "Lt_over_H": {"from": 0.05, "to": 0.33, "count": 50},
        "omega": {"from": 0.03, "to": 0.12, "count": 20},
        "studs": {"from": 22, "to": 70, "count": 25},
        "k_sc": {"from": "50 kN/mm", "to": "400 kN/mm", "count": 40},
    },
    "formats": ["zarr"],
}
RULES = {
    "beta": {"beta": "sqrt(k * c)"},
    "kappa_elastic": {
        "t": "tanh(0.5 * beta * Lt)",
        "passed": "2 * t * (t + beta * (H - Lt))",
        "kappa_elastic": "passed / (passed + 1 - t * t)",
    },
}


def compare(output, define, folder):
    def run(name, **keys):
        study = STUDY | {"outputs": [output]} | keys
        return lambda: studwise.run_study(study, folder / name, overwrite=True, workers=1)

    times = take_turns(3, built_in=run("built_in"), formula=run("formula", define=define))
    report(f"{output}: formula / built in", times["formula"] / times["built_in"])
    first, second = (studwise.open_results(folder / name)[output][::33] for name in times)
    report_difference(output, float(np.abs(first / second - 1).max()), 1e-12)


if __name__ == "__main__":
    for output, define in RULES.items():
        with tempfile.TemporaryDirectory() as folder:
            compare(output, define, Path(folder))
