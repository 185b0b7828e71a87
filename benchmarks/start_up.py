"""How long the small commands keep a user waiting."""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import STUDWISE, command, report, take_turns

ROOT = Path(__file__).parents[1]


def cpu_seconds(*words, **options):
    before = os.times()
    subprocess.run(list(map(str, words)), check=True, capture_output=True, **options)
    after = os.times()
    return sum(after[2:4]) - sum(before[2:4])


def first_searches(folder):
    """In a fresh install of the package. Windows does not count the CPU time of a child."""
    site, joint = folder / "site", folder / "joint.yaml"
    cpu_seconds(sys.executable, "-m", "pip", "install", "--no-deps", "--target", site, ROOT)
    manual = (ROOT / "docs/walkthroughs.md").read_text("utf-8")
    joint.write_text(re.search(r"# column.yaml[^`]*", manual)[0], "utf-8")
    there = {"cwd": folder, "env": os.environ | {"PYTHONPATH": str(site)}}
    for column in (ROOT / "configs/heb300_layout.yaml", joint, ROOT / "configs/continuous.yaml"):
        first, second = (
            cpu_seconds(*STUDWISE, "optimise", column, "-o", f"{column.stem}{run}", **there)
            for run in (1, 2)
        )
        report(f"optimise {column.name}: the first run, CPU seconds", first)
        report("  the first / the second", first / second)


def main():
    with tempfile.TemporaryDirectory() as folder:
        small = Path(folder, "small.yaml")
        study = (ROOT / "studies/design_charts.yaml").read_text("utf-8")
        small.write_text(study.partition("\ncharts:")[0], "utf-8")
        times = take_turns(
            5,
            help=command(*STUDWISE, "--help"),
            design=command(*STUDWISE, "design", ROOT / "configs/hea280.yaml"),
            small=command(*STUDWISE, "run", small, "-o", Path(folder, "out"), "--overwrite"),
        )
    report("--help, seconds", times["help"])
    report("design, seconds", times["design"])
    report("the design charts' dataset, without drawing, seconds", times["small"])
    with tempfile.TemporaryDirectory() as folder:
        first_searches(Path(folder))


if __name__ == "__main__":
    main()
