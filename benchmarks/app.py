"""The time from a change in the app's form to its new layout, against the same call from Python."""

import json
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright
from timing import STUDWISE, command, report, take_turns

import studwise
from studwise.app.actions.column import EXAMPLE

TARGETS = [f"{target / 1000:g}" for target in range(803, 950, 7)]
# The clock starts with the input event. It stops when the frame with the answer has been drawn.
STOPWATCH = """() => {
  const result = document.getElementById("result");
  window.taken = new Promise((resolve) => {
    let started;
    addEventListener("input", (event) => (started = event.timeStamp), {capture: true, once: true});
    new MutationObserver((_, observer) => {
      if (result.dataset.state !== "current") return;
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve((performance.now() - started) / 1000)));
    }).observe(result, {attributeFilter: ["data-state"]});
  });
}"""
# Numba runs its passes only for code that it cannot load.
COMPILER_PASSES = """
from numba.core import event
from studwise.app.actions import warm_up
with event.install_recorder("numba:run_pass") as recorder:
    warm_up()
print(len(recorder.buffer))
"""


def changed_field(page, file):
    """The browser and Python take turns, and neither has seen a target before."""
    in_browser, in_python = [], []
    for target in TARGETS:
        page.evaluate(STOPWATCH)
        page.locator("#form [name=kappa_target]").fill(target)
        in_browser.append(page.evaluate("window.taken"))
        file.write_text(json.dumps(EXAMPLE | {"kappa_target": target}))
        started = time.perf_counter()
        result = studwise.optimise(file)
        in_python.append(time.perf_counter() - started)
        rows = [f"{row.depth:g} mm\t{row.studs}" for row in result.rows]
        if page.locator("#found-rows tbody tr").all_inner_texts() != rows:
            sys.exit(f"the layouts for a target of {target} differ")
    for name, statistic in [("median", statistics.median), ("least", min)]:
        browser, python = statistic(in_browser), statistic(in_python)
        report(f"a changed field, {name} seconds in the browser", browser)
        report("  the same call from Python", python)
        report("  browser / (2 x Python + 0.1 s)", browser / (2 * python + 0.1))


def main(file):
    file.write_text(json.dumps(EXAMPLE))
    passes = command(sys.executable, "-c", COMPILER_PASSES)().stdout
    report("passes of the compiler for the first page", int(passes))
    whole_command = take_turns(1, optimise=command(*STUDWISE, "optimise", file))["optimise"]
    studwise.optimise(file)
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("chromium-browser")
        browser = playwright.chromium.launch(executable_path=path)
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        started = time.perf_counter()
        words = [*STUDWISE, "app", "--no-browser"]
        with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as app:
            try:
                page.goto(app.stdout.readline().strip())
                page.wait_for_selector("#result[data-state=current]", timeout=180_000)
                report(
                    "from `studwise app` to the first layout, seconds",
                    time.perf_counter() - started,
                )
                report("  `studwise optimise` of the same column", whole_command)
                changed_field(page, file)
            finally:
                app.send_signal(signal.SIGINT)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder) / "column.yaml")
