"""The cost of each statistic beside a mean at 10^8 points, and the peak memory at two sizes."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import STUDWISE, report

GRID = (Path(__file__).parent / "kappa.yaml").read_text("utf-8").replace("outputs: [kappa]\n", "")
STATISTICS = {
    "mean": "{mean: kappa}",
    "sd": "{sd: kappa}",
    "quantile": "{quantile: kappa, at: 0.05}",
    "histogram": "{histogram: kappa, bins: {from: 0, to: 1, count: 51}}",
}
ALL_AXES = "H, Lt_over_H, omega, studs, N_Ed"


def measured(folder, statistic, over, power=8):
    """CPU seconds and peak memory in MB of the whole command, on one worker."""
    study, out = folder / "study.yaml", folder / "out"
    text = GRID.replace("count: 50", f"count: {10 ** (power - 6)}", 1)
    block = f"reduce: {{over: [{over}], outputs: {{result: {STATISTICS[statistic]}}}}}\n"
    study.write_text(text + block, "utf-8")
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([*STUDWISE, "run", study, "-o", out, "--workers", "1"], **quiet) as run:
        _, status, used = os.wait4(run.pid, 0)
    if status:
        sys.exit(f"the study with {statistic} failed")
    shutil.rmtree(out)
    megabyte = 1e6 if sys.platform == "darwin" else 1e6 / 1024
    return used.ru_utime + used.ru_stime, used.ru_maxrss / megabyte


def main(folder):
    for over in (ALL_AXES, "omega, studs, N_Ed"):
        turns = [{name: measured(folder, name, over) for name in STATISTICS} for _ in range(2)]
        best = {name: min(turn[name] for turn in turns) for name in STATISTICS}
        report(f"mean over {over}, CPU seconds", best["mean"][0])
        for name in list(STATISTICS)[1:]:
            report(f"  {name} / mean", best[name][0] / best["mean"][0])
        for name in ("mean", "quantile", "histogram") if over == ALL_AXES else ():
            report(f"  {name}: peak MB at 10^8 points", best[name][1])
            report(f"  {name}: peak MB at 10^9 points", measured(folder, name, over, 9)[1])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="studwise-benchmark-") as scratch:
        main(Path(scratch))
