"""The real app in a process of its own, and a real browser that reaches nothing else."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest


@contextmanager
def running_app(folder, *words):
    command = [sys.executable, "-m", "studwise", "app", "--no-browser", *words]
    (temporary := folder / "temporary").mkdir()
    environment = os.environ | {"TMPDIR": str(temporary)}
    options = {"cwd": folder, "env": environment, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **options) as process:
        process.address, process.temporary = process.stdout.readline().strip(), temporary
        try:
            yield process
        finally:
            process.send_signal(signal.SIGINT)
            try:
                process.wait(30)
            finally:
                process.kill()


@pytest.fixture(scope="session")
def app(tmp_path_factory):
    with running_app(tmp_path_factory.mktemp("app")) as process:
        yield process


@pytest.fixture
def own_app(tmp_path):
    """For a test that stops the app."""
    with running_app(tmp_path) as process:
        yield process


@pytest.fixture
def open_view(app, browser):
    """Opens a view in a new tab. A script's error, or a request to elsewhere, fails the test."""
    context, trouble = browser.new_context(), []
    context.set_default_timeout(90_000)

    def is_foreign(address):
        return address.startswith("http") and not address.startswith(app.address)

    def refuse(route):
        trouble.append(route.request.url)
        route.abort()

    context.route(is_foreign, refuse)
    context.on("weberror", lambda error: trouble.append(str(error.error)))
    context.on("console", lambda x: "Content Security Policy" in x.text and trouble.append(x.text))

    def open_view(view="", width=1366, height=768):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": height})
        page.goto(app.address + view)
        return page

    yield open_view
    context.close()
    assert not trouble


@pytest.fixture
def serious_faults():
    """What axe-core finds on a page. `.ci/run` installs it."""
    if "STUDWISE_TEST_AXE" not in os.environ:
        pytest.skip("needs the path of axe.min.js in STUDWISE_TEST_AXE")
    script = Path(os.environ["STUDWISE_TEST_AXE"]).read_text("utf-8")

    def serious_faults(page):
        page.evaluate(script)
        faults = page.evaluate("axe.run({iframes: false})")["violations"]
        serious = [fault for fault in faults if fault["impact"] in ("serious", "critical")]
        return {fault["id"]: [node["html"] for node in fault["nodes"]][:3] for fault in serious}

    return serious_faults
