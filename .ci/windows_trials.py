"""Uses the installed `studwise` command as a user would. `.ci/windows` runs this on both systems.

python windows_trials.py run FOLDER [TRIAL...]
python windows_trials.py compare FOLDER FOLDER
"""

import json
import os
import platform
import subprocess
import sys
import time
import traceback
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

import studwise

WINDOWS = sys.platform == "win32"
PROGRAM = Path(sys.executable).with_name("studwise.exe" if WINDOWS else "studwise")
# A space, and letters that no single code page of Windows has.
WORK = "Stützen Łódź κ"
COLUMN = "configs/heb300_layout.yaml"
SCHEDULE = "schedule", "configs/building.csv", "--defaults", "configs/building_defaults.yaml"
# The systems' mathematical libraries round differently.
TOLERANCE = 1e-9


def start(*words):
    return subprocess.Popen([PROGRAM, *words], stdout=subprocess.PIPE, stderr=subprocess.PIPE)


def run(*words, status=0):
    """The output and the messages. Both must be UTF-8."""
    process = start(*words)
    try:
        out, err = (data.decode("utf-8") for data in process.communicate(timeout=900))
    finally:
        process.kill()
    assert process.returncode == status, f"status {process.returncode}\n{out}\n{err}"
    assert "Traceback" not in err, err
    return out + err


def contents(folder):
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def assert_same_files(first, second):
    different = [name for name in first | second if first.get(name) != second.get(name)]
    assert not different, different


def charts():
    run("run", "studies/design_charts.yaml", "-o", "out/charts")
    run("check", "out/charts")


def rule():
    run("run", "studies/one_line_rule.yaml", "-o", "out/rule")


def space():
    run("run", "studies/design_space.yaml", "-o", "out/space")


def column():
    run("optimise", COLUMN, "-o", "out/column")


def schedule():
    run(*SCHEDULE, "--workers", "2", "-o", "out/building")


def resumed():
    """A study is killed. Its workers end, and the same command gives an unbroken run's bytes."""
    words = "run", "studies/design_space.yaml", "--workers", "2", "-o"
    process, log = start(*words, "out/resumed"), Path("out/resumed/.progress")
    while not (log.exists() and b"\n" in log.read_bytes()):
        assert process.poll() is None, process.communicate()
        time.sleep(0.01)
    children = psutil.Process(process.pid).children(recursive=True)
    process.kill()
    _, alive = psutil.wait_procs(children, timeout=30)
    assert not alive, alive
    assert "Resumed" in run(*words, "out/resumed")
    run("check", "out/resumed")
    if not Path("out/space").exists():
        space()
    assert_same_files(contents("out/resumed"), contents("out/space"))


def redirected():
    with open("design.txt", "wb") as file:
        subprocess.run([PROGRAM, "design", "configs/hea280.yaml"], stdout=file, check=True)
    assert "κ" in Path("design.txt").read_text("utf-8")


def rerun_with_open_files(words, folder, names):
    """Nothing is replaced while this process holds one of the files. Afterwards, they all are."""

    def papers():
        # The optimiser's journal and the hidden files keep finished work for the next run.
        kept = (".", "trials.journal")
        return {name: x for name, x in contents(folder).items() if not name.startswith(kept)}

    before = papers()
    for name in names:
        # Like Excel, Python on Windows lets nobody rename or delete a file that it has open.
        with Path(folder, name).open("r+b"):
            message = run(*words, "-o", folder, status=3)
        assert f"{Path(name).name} is open in another program" in message, message
        assert_same_files(before, papers())
    run(*words, "-o", folder)
    after = papers()
    assert all(after[name] != before[name] for name in names)


def changed(path, old, new):
    copy = Path(path).with_stem("changed")
    copy.write_text(Path(path).read_text("utf-8").replace(old, new), "utf-8")
    return copy


def open_drawing():
    run("optimise", COLUMN, "-o", "out/open_drawing")
    words = "optimise", changed(COLUMN, "N_Ed: 3600 kN", "N_Ed: 3000 kN")
    rerun_with_open_files(words, "out/open_drawing", ["drawing.dxf", "sheet.html"])


def open_table():
    study = Path("studies/small.yaml")
    text = "base: ../configs/hea280.yaml\naxes: {H: [3 m, 4 m]}\noutputs: [beta_min]\n"
    study.write_text(f"{text}formats: [zarr, parquet, xlsx]\n", "utf-8")
    run("run", study, "-o", "out/open_table")
    words = "run", changed(study, "4 m", "5 m"), "--overwrite"
    # No file inside table.parquet is held: unlike Windows, Wine would still rename that folder.
    rerun_with_open_files(words, "out/open_table", ["table.xlsx"])
    run("check", "out/open_table")


# Linux lets an open file be replaced.
ONLY_ON_WINDOWS = [open_drawing, open_table]
TRIALS = [charts, rule, space, column, schedule, resumed, redirected, *ONLY_ON_WINDOWS]


def run_trials(folder, *names):
    trials = {trial.__name__: trial for trial in TRIALS}
    if unknown := set(names) - trials.keys():
        sys.exit(f"unknown trials: {', '.join(unknown)}; choose from {', '.join(trials)}")
    print(platform.platform(), "with Python", platform.python_version(), flush=True)
    (work := Path(folder, WORK)).mkdir(parents=True, exist_ok=True)
    os.chdir(work)
    run("examples", ".")
    failed = False
    for name in names or trials:
        if trials[name] in ONLY_ON_WINDOWS and not WINDOWS:
            continue
        try:
            trials[name]()
            print("passed:", name, flush=True)
        except Exception:
            failed = True
            print("FAILED:", name, traceback.format_exc(), flush=True)
    return failed


def leaves(value, name=""):
    """Each number or text of a JSON document, with its path."""
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(inner, f"{name}/{key}")
    else:
        yield name, np.array(value)


def results(folder):
    """The arrays of all results, by name."""
    out, arrays = Path(folder, WORK, "out"), {}
    for name in ("charts", "rule", "space"):
        if (out / name).exists():
            dataset = studwise.open_results(out / name)
            arrays |= {f"{name}/{key}": dataset[key].values for key in dataset.variables}
    if (path := out / "column/result.json").exists():
        arrays |= leaves(json.loads(path.read_bytes()), "column")
    for path in out.glob("building/*.csv"):
        table = pd.read_csv(path, keep_default_na=False)
        arrays |= {f"building/{path.name}/{key}": table[key].to_numpy() for key in table}
    if (path := out.parent / "design.txt").exists():
        arrays["design.txt"] = np.array(path.read_text("utf-8"))
    return arrays


def compare(first_folder, second_folder):
    first, second = results(first_folder), results(second_folder)
    assert first, "there are no results"
    assert first.keys() == second.keys(), first.keys() ^ second.keys()
    greatest, different = 0.0, []
    for name, values in first.items():
        other = second[name]
        if values.dtype.kind == other.dtype.kind == "f" and values.shape == other.shape:
            same = np.allclose(values, other, rtol=TOLERANCE, atol=0, equal_nan=True)
            with np.errstate(all="ignore"):
                greatest = np.fmax.reduce(np.abs(values / other - 1), None, initial=greatest)
        else:
            same = np.array_equal(values, other)
        if not same:
            different.append(name)
            print("DIFFERENT:", name, values.ravel()[:3], other.ravel()[:3])
    count = sum(values.size for values in first.values())
    print(f"compared {count} values; the greatest relative difference is {greatest:.1e}")
    return bool(different)


if __name__ == "__main__":
    if len(sys.argv) < 3 or sys.argv[1] not in ("run", "compare"):
        sys.exit(__doc__)
    sys.stdout.reconfigure(encoding="utf-8")
    sys.exit({"run": run_trials, "compare": compare}[sys.argv[1]](*sys.argv[2:]))
