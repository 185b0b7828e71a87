"""A file that another program holds: all files are replaced, or none."""

import json
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import pytest

import studwise
from cases import HEA280, ROOT
from runs import digest
from studwise import disk
from studwise.report import output as outputs

OLD = {"a.csv": "old", "b.dxf": "old", "gone.csv": "old", "sheets/c.html": "old"}
NEW = {"a.csv": "new", "b.dxf": "new", "more.csv": "new", "sheets/c.html": "new"}
STUDY = {
    "base": str(HEA280),
    "axes": {"H": [3000, 4000]},
    "outputs": ["beta_min"],
    "formats": ["zarr", "parquet", "csv", "xlsx"],
    "tables": [{"name": "beta", "value": "beta_min", "rows": "H"}],
}


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    monkeypatch.setattr(disk, "HOLD_SECONDS", 0)


@contextmanager
def held(path):
    """The system itself refuses: on Windows an open file, and on Linux an immutable one."""
    if os.name == "nt":
        with path.open("rb"):
            yield
        return
    if not shutil.which("chattr") or subprocess.run(["chattr", "+i", path]).returncode:
        pytest.skip("needs the right to make a file immutable")
    try:
        yield
    finally:
        subprocess.run(["chattr", "-i", path], check=True)


def publish(folder, files):
    with outputs.opened(folder) as output, output.staged() as stage:
        (stage / "sheets").mkdir()
        for name, text in files.items():
            (stage / name).write_text(text)


def visible(folder):
    return {name: x for name, x in digest(folder).items() if not name.startswith(".")}


def edited_folder(folder):
    publish(folder, OLD)
    (folder / "b.dxf").write_text("mine")
    return digest(folder)


def on_rename(monkeypatch, before):
    replace, numbers = Path.replace, count()
    monkeypatch.setattr(Path, "replace", lambda *x: (before(next(numbers)), replace(*x))[1])


def refuse_renames(monkeypatch, refused):
    def refuse(number):
        if number in refused:
            raise PermissionError(13, "in use")

    on_rename(monkeypatch, refuse)


@pytest.mark.parametrize("step", range(12))
def test_a_refusal_at_any_step_changes_nothing(tmp_path, monkeypatch, step):
    before = edited_folder(tmp_path)
    refuse_renames(monkeypatch, [step])
    with pytest.raises(PermissionError, match="open in another program"):
        publish(tmp_path, NEW)
    assert digest(tmp_path) == before


def test_a_kill_at_any_step_mixes_nothing_and_loses_nothing(tmp_path, monkeypatch):
    before, states = edited_folder(out := tmp_path / "out"), []
    with monkeypatch.context() as patch:
        on_rename(patch, lambda n: states.append(shutil.copytree(out, tmp_path / str(n))))
        publish(out, NEW)
    assert (out / "b.edited.dxf").read_text() == "mine"
    for state in states:
        texts = {(state / name).read_text() for name in visible(state)}
        assert "mine" in texts
        assert not {"old", "new"} <= texts
        with disk.locked(state):
            pass
        assert digest(state) == (digest(out) if state == states[-1] else before)


def test_a_file_that_is_edited_after_a_kill_is_kept(tmp_path, monkeypatch):
    publish(out := tmp_path / "out", OLD)
    with monkeypatch.context() as patch:
        on_rename(patch, lambda n: shutil.copytree(out, tmp_path / str(n)))
        publish(out, NEW)
    assert (tmp_path / "9/a.csv").read_text() == "new"
    (tmp_path / "9/a.csv").write_text("mine")
    publish(tmp_path / "9", NEW)
    assert (tmp_path / "9/a.edited.csv").read_text() == "mine"


@pytest.mark.parametrize("aside", [{"taken": "../mine"}, {"../taken": "own"}, ["x"], {"x": 1}])
def test_a_damaged_plan_moves_nothing(tmp_path, write, aside):
    (tmp_path / "out/.studwise-undo").mkdir(parents=True)
    write("", "mine"), write("", "out/own")
    before = digest(tmp_path)
    write(json.dumps({"aside": aside, "new": {}}), "out/.studwise-undo/plan.json")
    with disk.locked(tmp_path / "out"):
        pass
    assert visible(tmp_path).keys() - {str(Path("out", disk.LOCK))} == before.keys()


def test_a_short_hold_is_waited_out(tmp_path, monkeypatch):
    publish(tmp_path, OLD)
    monkeypatch.setattr(disk, "HOLD_SECONDS", 60)
    refuse_renames(monkeypatch, [3, 4, 5, 12])
    publish(tmp_path, NEW)
    assert {Path(x).as_posix(): (tmp_path / x).read_text() for x in visible(tmp_path)} == NEW


def test_an_open_file_of_a_column_is_named(cli, tmp_path):
    words = "design", ROOT / "configs/heb300_layout.yaml", "-o", "out"
    cli(*words)
    before = digest(tmp_path)
    with held(tmp_path / "out/sheet.html"):
        status, _, err = cli(*words, "--set", "H=4.1 m")
    assert (status, digest(tmp_path)) == (3, before)
    assert "sheet.html is open in another program" in err


def test_an_open_file_of_a_schedule_and_the_longest_path(write, tmp_path, monkeypatch):
    def schedule(height):
        table = write(f"id,H [m]\n{'C' * 80},{height}\n", "table.csv")
        studwise.schedule(table, ROOT / "configs/building_defaults.yaml", out)

    out, lengths = tmp_path / "out", path_lengths(monkeypatch, tmp_path / "out")
    schedule(3.6)
    before = visible(out)
    with held(out / "layouts.xlsx"), pytest.raises(PermissionError, match=r"layouts\.xlsx is open"):
        schedule(5)
    assert visible(out) == before
    schedule(5)
    assert len((out / "changes.csv").read_text("utf-8").splitlines()) == 2
    assert max(lengths) == 80


def path_lengths(monkeypatch, folder):
    """Of all that the folder holds at any rename, with the separator after the folder's name."""
    lengths = set()

    def measure(_):
        lengths.update(len(str(path)) - len(str(folder)) for path in folder.rglob("*"))

    on_rename(monkeypatch, measure)
    return lengths


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("table.xlsx", ["run", "more.yaml", "-o", "out", "--extend"]),
        ("table.csv", ["run", "more.yaml", "-o", "out", "--overwrite"]),
        ("table.xlsx", ["export", "out", "csv", "--units", "us"]),
        ("tables/beta.xlsx", ["chart", "out", "--units", "us"]),
    ],
)
def test_an_open_file_of_a_study(cli, write, tmp_path, name, words):
    write(json.dumps(STUDY | {"axes": {"H": ["3 m", "4 m", "5 m"]}}), "more.yaml")
    studwise.run_study(STUDY, out := tmp_path / "out")
    before = visible(out)
    with held(out / name):
        status, _, err = cli(*words)
    assert (status, visible(out)) == (3, before)
    assert f"{Path(name)} is open in another program" in err
    assert (cli("check", "out").status, studwise.open_results(out).sizes["H"]) == (0, 2)
    assert cli(*words).status == cli("check", "out").status == 0
    assert visible(out)[str(Path(name))] != before[str(Path(name))]


def test_the_longest_path_of_a_study(tmp_path, monkeypatch):
    lengths = path_lengths(monkeypatch, tmp_path)
    study = STUDY | {
        "define": {"d" * 60: "2 * beta_min"},
        "outputs": ["beta_min", "d" * 60],
        "tables": [STUDY["tables"][0] | {"name": "t" * 100}],
    }
    studwise.run_study(study, tmp_path)
    studwise.run_study(study | {"axes": {"H": [3000, 4000, 5000]}}, tmp_path, extend=True)
    assert max(lengths) == 128


def test_drafts_of_any_release_are_removed_and_nothing_else(tmp_path):
    for name in (disk.draft_name(), f".studwise-draft-{'0' * 32}", ".sw-notes"):
        (tmp_path / name).touch()
    with disk.locked(tmp_path):
        assert {path.name for path in tmp_path.iterdir()} == {disk.LOCK, ".sw-notes"}


def test_redirected_output_is_utf_8_and_a_chosen_code_page_keeps_the_alignment():
    def printed(**variables):
        environment = {x: y for x, y in os.environ.items() if x != "PYTHONIOENCODING"} | variables
        command = [sys.executable, "-m", "studwise", "design", HEA280]
        return subprocess.run(command, env=environment, capture_output=True).stdout

    text = printed(LC_ALL="C", PYTHONUTF8="0", PYTHONCOERCECLOCALE="0").decode("utf-8")
    legacy = printed(PYTHONIOENCODING="cp1252:strict").decode("cp1252")
    assert "κ" in text
    rows = [line for line in text.splitlines() if "κ" in line]
    assert {len(line.rstrip()) for line in rows} <= {len(x.rstrip()) for x in legacy.splitlines()}
    assert "\\u" not in legacy
