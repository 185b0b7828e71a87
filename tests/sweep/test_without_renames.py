"""What a run leaves in a store that has no rename, after each single change that it makes.

A real server cannot be stopped after every request, so the store here is a mapping.
"""

import warnings
from collections import Counter
from contextlib import nullcontext
from dataclasses import dataclass, field, replace

import duckdb
import pandas as pd
import pytest
import xarray as xr

import studwise
from cases import HEA280, ROOT
from studwise import disk
from studwise.api import studies
from studwise.storage.addresses import open_folder
from studwise.storage.folder import Folder
from studwise.sweep import estimate, grid
from studwise.sweep.store import dataset, partials
from studwise.sweep.store.folder import COPY, MANIFEST, READY

OLD = {
    "base": HEA280.as_posix(),
    "fixed": {"Lt": "840 mm"},
    "axes": {"H": ["3 m", "4 m"], "N_Ed": ["1 MN", "2 MN"]},
    "outputs": ["studs_detailed"],
}
MORE = OLD | {"axes": OLD["axes"] | {"H": ["2.8 m", "3 m", "4 m"]}}
OTHER = OLD | {"fixed": {"Lt": "600 mm"}, "formats": ["parquet", "csv"]}
READY_FILES = {f"{READY}/{MANIFEST}", f"{READY}/{COPY}"}


@dataclass
class Objects(Folder):
    files: dict = field(default_factory=dict)
    prefix: str = ""
    states: list = field(default_factory=list)
    requests: Counter = field(default_factory=Counter)
    lists: bool = True
    concurrency, log_seconds = 1, 0.0

    def __str__(self):
        return f"objects/{self.prefix}"

    def __truediv__(self, name):
        return replace(self, prefix=f"{self.prefix}{name}/")

    def read(self, name, part=None):
        self.requests["read", self.prefix + name] += 1
        data = self.files.get(self.prefix + name)
        return data and data[part or slice(None)]

    def checksum(self, name):
        return None if (data := self.read(name)) is None else disk.checksum(data)

    def has_file(self, name):
        return self.read(name) is not None

    def sizes(self, within):
        assert self.lists
        self.requests["list", start := self.prefix + (within and f"{within}/")] += 1
        files = list(self.files.items())
        return {x.removeprefix(self.prefix): len(data) for x, data in files if x.startswith(start)}

    def entries(self, within):
        return {x.removeprefix(within).lstrip("/").partition("/")[0] for x in self.sizes(within)}

    def put(self, name, data, synced=False):
        self.requests["put", self.prefix + name] += 1
        self.files[self.prefix + name] = bytes(data)
        self.states.append(dict(self.files))
        return disk.checksum(data)

    def upload(self, name, source):
        self.put(name, source.read_bytes())

    def remove(self, names):
        for name in sorted(names):
            if self.files.pop(self.prefix + name, None) is not None:
                self.states.append(dict(self.files))

    def move(self, targets):
        for source, target in targets.items():
            self.put(target, self.read(source))
        self.remove(targets)

    def locked(self):
        return nullcontext()


@pytest.fixture(autouse=True)
def small_runs(monkeypatch):
    monkeypatch.setattr(grid, "CHUNK_POINTS", 2)
    monkeypatch.setattr(studies, "write_explorer", lambda x, *_: x.put_all({"explorer.html": b"-"}))
    for module in (studies, dataset):
        monkeypatch.setattr(
            module, "open_folder", lambda x: x if isinstance(x, Folder) else open_folder(x)
        )


def run(study, files=(), **options):
    studies.prepare(study, folder := Objects(dict(files)), workers=1, **options).execute()
    return folder


def files_in(path):
    return {name: (path / name).read_bytes() for name in open_folder(path).sizes("")}


def plain_readers(files, path):
    """What xarray, pandas and DuckDB read; None where one fails or finds no row."""
    for name, data in files.items():
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        (path / name).write_bytes(data)
    for reader in (
        lambda: xr.open_zarr(path / "grid.zarr", chunks=None).to_dataframe(),
        lambda: pd.read_parquet(path / "table.parquet"),
        lambda: duckdb.sql(f"from '{path}/table.parquet/*.parquet'").df(),
    ):
        try:
            yield reader().to_csv()
        except (OSError, ValueError, duckdb.Error):
            yield None


@pytest.mark.parametrize(("study", "option"), [(MORE, "extend"), (OTHER, "overwrite")])
def test_no_moment_shows_a_mixture_and_each_resumes(tmp_path, study, option):
    old = run(OLD).files
    new = run(study, old, **{option: True})
    studwise.run_study(study, tmp_path / "local", workers=1)
    assert new.files == files_in(tmp_path / "local")
    whole = [None, *plain_readers(old, tmp_path / "old"), *plain_readers(new.files, tmp_path / "b")]
    assert whole.count(None) == 1
    datasets = [studwise.open_results(Objects(files)).load() for files in (old, new.files)]
    seen = []
    for number, state in enumerate(new.states):
        # Beside the old results, an extension runs as an overwrite does. Some moments suffice.
        if old.items() <= state.items() and not READY_FILES & state.keys() and number % 5:
            continue
        data = {name: x for name, x in state.items() if name.startswith(("grid", "table"))}
        if data not in seen:
            seen.append(data)
            assert set(plain_readers(data, tmp_path / str(number))) <= set(whole), sorted(state)
        try:
            with warnings.catch_warnings(action="error"):
                assert any(map(studwise.open_results(Objects(state)).identical, datasets))
        except studwise.InputError as error:
            if option == "extend" or "unfinished" not in str(error):
                raise
        assert run(study, state, **{option: True}).files == new.files, sorted(state)


def test_a_chunk_costs_one_request_for_each_file_and_opening_costs_none():
    def counted(folder):
        return Counter(kind for kind, _ in folder.requests.elements())

    larger = OLD | {"axes": OLD["axes"] | {"H": {"from": "3 m", "to": "5 m", "count": 9}}}
    small, large = run(OLD), run(larger)
    assert counted(small)["list"] == counted(large)["list"]
    for name in large.files:
        if name.startswith(("grid", "table")):
            # The explorer reads the grid.
            assert large.requests["put", name] == 1 >= large.requests["read", name]
            assert name.startswith("grid") or not large.requests["read", name]
    studwise.open_results(published := Objects(large.files, lists=False))
    assert not any("studs_detailed" in name or "flags" in name for _, name in published.requests)


def test_a_manifest_is_run_from_its_folder_or_named_as_absent(monkeypatch):
    stored = run(OLD)
    monkeypatch.setattr(studies, "open_folder", lambda x: x if isinstance(x, Folder) else stored)
    assert run("objects/manifest.json").files == stored.files
    stored.files.clear()
    with pytest.raises(studwise.InputError, match=r"there is no manifest\.json"):
        run("objects/manifest.json")


def test_partial_results_that_are_too_large_to_hold_give_the_same_bytes(monkeypatch):
    outputs = {how: {how: "studs_detailed"} for how in ("mean", "max")}
    study = MORE | {"outputs": [], "reduce": {"over": ["H", "N_Ed"], "outputs": outputs}}
    held = run(study)
    assert held.requests["read", partials.file_name(0)] == 1
    monkeypatch.setattr(partials, "_MOST_HELD_BYTES", 0)
    assert run(study).files == held.files


@pytest.mark.parametrize("version", [1, 2])
def test_each_format_opens_and_is_checked_without_a_listing(version):
    published = Objects(files_in(path := ROOT / f"tests/stored/format_{version}"), lists=False)
    xr.testing.assert_identical(studwise.open_results(published), studwise.open_results(path))
    assert not (findings := studies.check(published)).faults
    assert any("extra files" in remark for remark in findings.remarks)
    del published.files[lost := "grid.zarr/beta_min/c.0.0"]
    assert list(studies.check(published).faults) == [lost]
    with pytest.raises(studwise.InputError, match=f"{lost} is missing"):
        studwise.open_results(published).load()


def test_just_an_export_needs_free_disk(monkeypatch):
    usage = estimate.shutil.disk_usage(ROOT)._replace(free=10)
    monkeypatch.setattr(estimate.shutil, "disk_usage", lambda path: usage)
    with pytest.raises(studwise.InputError, match=r"table\.csv needs about .* before it is upload"):
        studies.export(run(OLD), ["csv"], None)


def test_other_commands_take_a_file_address_and_refuse_any_other(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for words in (["design", HEA280, "-o"], ["pushout", "-o"], ["examples"]):
        status, _, err = cli(*words, "s3://key:secret@bucket/x")
        assert (status, "not an address" in err, "secret" in err) == (2, True, False)
    with pytest.raises(studwise.InputError, match="not an address"):
        studwise.design(HEA280, "s3://bucket/x")
    assert cli("design", HEA280, "-o", "file://host/x").status == 2
    assert not list(tmp_path.iterdir())
    cli("design", HEA280, "-o", (tmp_path / "a b").as_uri())
    assert (tmp_path / "a b/sheet.html").exists()
