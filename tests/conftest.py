import shutil
import signal
import sys
from typing import NamedTuple

import pytest
from hypothesis import settings

import runs
import s3_server
from studwise.cli import main

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")
# A shell's background job ignores Ctrl-C, and so would the commands that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(monkeypatch, capsys, tmp_path):
    """Runs the command line in an empty folder. A traceback fails the test."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["studwise", *map(str, words)])
        with pytest.raises(SystemExit) as stop:
            main()
        return Outcome(stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def write(tmp_path):
    def write(text, name="input.yaml", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return write


@pytest.fixture(scope="session")
def study(tmp_path_factory):
    path = tmp_path_factory.mktemp("study") / "study.yaml"
    path.write_text(runs.STUDY)
    return path


@pytest.fixture(scope="session")
def uninterrupted(study):
    runs.finish(runs.start(study, study.parent / "out", "--workers", 1))
    assert len(list((study.parent / "out/table.parquet").iterdir())) >= runs.CHUNKS
    return runs.digest(study.parent / "out")


@pytest.fixture(scope="session", autouse=True)
def starting_s3_server(request, tmp_path_factory):
    """It needs 15 s before it takes files, so it starts while other tests run."""
    needed = any("s3" in getattr(test, "fixturenames", ()) for test in request.session.items)
    if not needed or not s3_server.program():
        yield None
        return
    server = s3_server.Server(tmp_path_factory.mktemp("s3"))
    server.start()
    yield server
    server.kill()


@pytest.fixture
def forget():
    """For a test that alters a formula: results for single numbers are remembered."""
    from studwise.engine import planner

    def forget():
        for step in list(planner._STEPS.values()):
            step._recent.clear()

    forget()
    yield forget
    forget()


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    if not (path := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)
