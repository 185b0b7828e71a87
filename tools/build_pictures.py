"""Makes the stored charts, and the pictures of a sheet, an index and the app. Needs Chromium."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import studwise

ROOT = Path(__file__).parents[1]

for name in ("design_charts", "dimensionless_chart", "built_share", "kappa_dataset"):
    studwise.run_study(ROOT / f"studies/{name}.yaml", ROOT / "results" / name, overwrite=True)

with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    studwise.optimise(ROOT / "configs/heb300_layout.yaml", folder)
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page = browser.new_page(viewport={"width": 740, "height": 1000}, device_scale_factor=1.5)
    page.goto(Path(folder, "sheet.html").as_uri())
    box = page.locator("#summary").bounding_box()
    clip = {"x": 0, "y": 0, "width": 740, "height": box["y"] + box["height"] + 4}
    page.screenshot(path=ROOT / "docs/sheet.png", clip=clip)

    office = studwise.schedule(ROOT / "configs/office.csv", ROOT / "configs/office_defaults.yaml")
    page = browser.new_page(viewport={"width": 1050, "height": 1000})
    page.set_content(office.sheet_html())
    page.locator(".building").first.screenshot(path=ROOT / "docs/building.png")

    command = [sys.executable, "-m", "studwise", "app", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as app:
        try:
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.goto(app.stdout.readline().strip())
            page.wait_for_selector("#result[data-state=current]")
            page.screenshot(path=ROOT / "docs/app.png")
        finally:
            app.terminate()
