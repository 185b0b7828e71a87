"""Stored machine code never changes an answer. The kernel here is tiny, so it compiles quickly."""

import errno
import importlib
import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import llvmlite
import numba
import numpy as np
import pytest
from numba.core.codegen import JITCPUCodegen

from studwise import disk
from studwise.compiled import kernel, keys, notices, store

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")

PARTS = """
from typing import NamedTuple
from studwise.compiled import kernel

FACTOR = 2

class Floor(NamedTuple):
    rows: int
    per_row: int

@kernel
def spare():
    return 0
"""
CALLER = """
from tiny_parts import FACTOR, spare
from studwise.compiled import kernel

@kernel
def studs(floor):
    return FACTOR * floor.rows + floor.per_row + spare()

@kernel
def rows(floor):
    return floor.rows
"""
CALL = "import tiny, tiny_parts; print(tiny.rows(tiny_parts.Floor(rows=10, per_row=1)))"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Imports the kernels anew, as a new process does. Gives the answer and the notices."""
    (tmp_path / "tiny_parts.py").write_text(PARTS)
    (tmp_path / "tiny.py").write_text(CALLER)
    (tmp_path / "tmp").mkdir()
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(store, "IN_PACKAGE", tmp_path / "package")
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "tmp"))
    for name, folder in {"XDG_CACHE_HOME": "home", "LOCALAPPDATA": "home", "TEMP": "tmp"}.items():
        monkeypatch.setenv(name, str(tmp_path / folder))

    def run(name="rows"):
        notices.tell.cache_clear()
        for module in ("tiny", "tiny_parts"):
            sys.modules.pop(module, None)
        floor = importlib.import_module("tiny_parts").Floor(rows=10, per_row=1)
        answer = getattr(importlib.import_module("tiny"), name)(floor)
        return answer, *capsys.readouterr().err.splitlines()

    return run


def stored(folder):
    return [path for path in folder.rglob("[!.]*") if path.is_file()]


def refuse_writes(monkeypatch, *folders, code=errno.EACCES):
    """File modes would not stop an administrator. A full disk leaves half a file."""
    write_bytes = Path.write_bytes

    def write(path, data):
        if any(map(path.is_relative_to, folders)):
            if code != errno.EACCES:
                write_bytes(path, data[: len(data) // 2])
            raise OSError(code, os.strerror(code))
        return write_bytes(path, data)

    monkeypatch.setattr(Path, "write_bytes", write)


@pytest.mark.parametrize(
    ("old", "new", "name", "before", "after"),
    [
        ("FACTOR = 2", "FACTOR = 3", "studs", 21, 31),
        ("return 0", "return 5", "studs", 21, 26),
        ("rows: int\n    per_row: int", "per_row: int\n    rows: int", "rows", 10, 10),
    ],
)
def test_a_change_in_another_file_is_followed(run, tmp_path, old, new, name, before, after):
    assert run(name) == (before, notices.COMPILING)
    (tmp_path / "tiny_parts.py").write_text(f"# A comment changes no code.\n{PARTS}")
    assert run(name) == (before,)
    files = stored(tmp_path / "package")
    (tmp_path / "tiny_parts.py").write_text(PARTS.replace(old, new))
    assert run(name) == (after, notices.COMPILING)
    assert sorted(stored(tmp_path / "package")) == sorted(files)


@pytest.mark.parametrize(
    ("owner", "name", "value"),
    [
        (sys, "version", "3.99"),
        (numba, "__version__", "0.99"),
        (llvmlite, "__version__", "0.99"),
        (np, "__version__", "2.99"),
        (numba.config, "BOUNDSCHECK", 7),
        (JITCPUCodegen, "magic_tuple", lambda self: ("x86_64", "another", "-avx")),
    ],
)
def test_each_version_setting_and_processor_has_its_own_code(run, monkeypatch, owner, name, value):
    def names():
        return next(store.folders()), keys.name_and_key(kernel(lambda: 0), ())[1]

    folder, key = names()
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 77)
    assert names() == (folder, key)
    monkeypatch.setattr(owner, name, value)
    assert not {folder, key} & set(names())


def test_two_kinds_of_processor_share_a_disk(run, monkeypatch):
    for told in ([notices.COMPILING], []):
        for processor in ("old", "new"):
            monkeypatch.setattr(JITCPUCodegen, "magic_tuple", lambda _, name=processor: name)
            assert run() == (10, *told)


def test_a_damaged_file_is_compiled_again(run, tmp_path):
    run("studs")
    others = stored(tmp_path / "package")
    run()
    (path,) = set(stored(tmp_path / "package")) - set(others)
    whole = path.read_bytes()
    flipped = bytearray(whole)
    flipped[len(whole) // 2] ^= 1
    no_code = disk.checked_record(b"no pickle", b"\n", whole[:64].decode())
    for damaged in (b"", whole[:-1], flipped, others[0].read_bytes(), no_code):
        path.write_bytes(damaged)
        assert run() == (10, notices.COMPILING)
    assert run() == (10,)


def test_a_read_only_install_uses_its_code_and_puts_more_in_the_home(run, tmp_path, monkeypatch):
    run()
    refuse_writes(monkeypatch, tmp_path / "package")
    assert run() == (10,)
    assert not stored(tmp_path / "home")
    assert [run("studs"), run("studs")] == [(21, notices.COMPILING), (21,)]
    assert stored(tmp_path / "home")


def test_without_a_writable_home_the_temporary_folder_serves(run, tmp_path, monkeypatch):
    for name in ("package", "home"):
        (tmp_path / name).write_text("a file is in the way")
    assert [run(), run()] == [(10, notices.COMPILING), (10,)]
    if os.name == "posix":
        next((tmp_path / "tmp").iterdir()).chmod(0o777)
        assert run() == (10, notices.COMPILING, notices.NOT_STORED)


@pytest.mark.parametrize("code", [errno.EACCES, errno.ENOSPC, errno.EDQUOT])
def test_a_disk_that_takes_nothing_does_not_stop_the_run(run, tmp_path, monkeypatch, code):
    refuse_writes(monkeypatch, tmp_path, code=code)
    # Numba's test for a writable folder. It never ends under Program Files.
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: pytest.fail("Numba's own cache"))
    assert run() == (10, notices.COMPILING, notices.NOT_STORED)
    assert not [path for path in tmp_path.glob("*/**/*") if path.is_file()]


def test_a_process_waits_for_the_one_that_compiles(run, tmp_path, monkeypatch):
    chosen = str(tmp_path / "chosen")
    monkeypatch.setattr(numba.config, "CACHE_DIR", chosen)
    monkeypatch.setattr(store, "IN_PACKAGE", Path(store.__file__).parent / "machine_code")
    there = {"cwd": tmp_path, "env": os.environ | {"NUMBA_CACHE_DIR": chosen}, "text": True}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with store.turn_to_compile(""):
        other = subprocess.Popen([sys.executable, "-c", CALL], **there, **pipes)
        assert other.stderr.readline().strip() == notices.WAITING
        assert run() == (10, notices.COMPILING)
    assert other.communicate() == ("10\n", "")


def test_a_process_goes_ahead_if_the_other_never_ends(run, monkeypatch):
    monkeypatch.setattr(store, "_PATIENCE", 0)
    monkeypatch.setattr(multiprocessing, "parent_process", lambda: None)
    with store.turn_to_compile(""):
        monkeypatch.setattr(store, "_has_turn", False)
        assert run() == (10, notices.WAITING, notices.COMPILING)


def test_a_kernel_may_not_use_what_the_key_cannot_follow():
    with pytest.raises(TypeError, match="a kernel cannot use <module 'errno'"):
        kernel(lambda: errno.EACCES)()
