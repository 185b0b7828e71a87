"""The cost of the Sobol indices beside a mean at 10^8 points, and the peak memory at two sizes."""

import tempfile
from pathlib import Path

from reductions import ALL_AXES, STATISTICS, measured
from timing import report

INDICES = ["sensitivity", "total_sensitivity"]
STATISTICS.update({name: f"{{{name}: kappa}}" for name in INDICES})


def main(folder):
    names = ["mean", *INDICES]
    for over in (ALL_AXES, "omega, studs, N_Ed"):
        turns = [{name: measured(folder, name, over) for name in names} for _ in range(2)]
        best = {name: min(turn[name] for turn in turns) for name in names}
        report(f"mean over {over}, CPU seconds", best["mean"][0])
        for name in INDICES:
            report(f"  {name} / mean", best[name][0] / best["mean"][0])
        for name in INDICES if over == ALL_AXES else ():
            report(f"  {name}: peak MB at 10^8 points", best[name][1])
            report(f"  {name}: peak MB at 10^9 points", measured(folder, name, over, 9)[1])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="studwise-benchmark-") as scratch:
        main(Path(scratch))
