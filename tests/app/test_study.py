"""The study view, from its first page to its download."""

import io
import json
import subprocess
import sys
import time
import zipfile
from pathlib import Path
from urllib.request import Request, urlopen

import pytest
import xarray as xr

import studwise
from studwise.api import study_files
from studwise.inputs.study.reader import read_study
from studwise.sweep.store import manifest

ROOT = Path(__file__).parents[2]
SMALL = "axes: {H: [3 m, 4 m], Lt_over_H: [0.1, 0.2]}\nfixed: {kappa_target: 0.9}\n"
OUTPUTS = "outputs: [beta_min]\n"
CLUSTER = "cluster: {type: slurm, cores: 1, memory: 1GB}\n"
MARKUP = "<img src=x onerror=alert(1)>"


def ask(app, path, body=None):
    data = None if body is None else json.dumps(body).encode()
    with urlopen(Request(app.address + path, data), timeout=90) as answer:
        return json.load(answer)


def run_job(app, name, texts):
    job = ask(app, "jobs/study.run", {"values": {"name": name}, "texts": texts})["result"]
    while (status := ask(app, f"jobs/{job}"))["state"] == "running":
        time.sleep(0.1)
    return status


def downloaded(page, target):
    with page.expect_download() as download:
        target.click()
    return Path(download.value.path()).read_bytes()


def wait_for_points(page, points):
    page.locator("#points").get_by_text(points, exact=True).wait_for()


def open_text(page, text, name="mine.yaml"):
    page.locator("#run:enabled").wait_for()
    page.set_input_files("#files", {"name": name, "mimeType": "text/plain", "buffer": text})


def test_a_study_goes_from_the_example_to_the_results_of_its_command(
    open_view, serious_faults, tmp_path
):
    page = open_view("study")
    wait_for_points(page, "1,170")
    page.locator("#disk").get_by_text("about").wait_for()
    assert not serious_faults(page)

    height = page.get_by_role("group", name="Axis 1")
    height.get_by_label("Step", exact=True).fill("0.3 m")
    height.get_by_text("does not land on").wait_for()
    assert page.is_disabled("#run")
    height.get_by_label("Step", exact=True).fill("0.5")
    load = page.get_by_role("group", name="Axis 2")
    load.get_by_label("To", exact=True).fill("13 MN")
    load.get_by_label("Step", exact=True).fill("500 kN")
    page.fill("#output-search", "beta_min")
    page.check("#output-list input[value=beta_min]")
    page.fill("#title", MARKUP)
    views = "charts: [{name: studs, kind: lines, x: H, y: studs_detailed, select: %s}]\n"
    views += "tables: [{name: studs, rows: H, value: studs_detailed, select: %s}]\n"
    page.fill("#other-keys", views.replace("%s", "{N_Ed: 1000 kN, concrete: C35/45}"))
    wait_for_points(page, "624")
    page.click("#run")
    page.locator("#cancel").wait_for()
    page.reload()

    explorer = page.frame_locator("iframe")
    explorer.get_by_role("heading", name=MARKUP).wait_for()
    assert b"studs_detailed" in downloaded(page, explorer.locator("#download"))
    picture = explorer.locator(".modebar-btn").first
    assert downloaded(page, picture).startswith(b"\x89PNG")
    assert page.locator("#result-body tbody tr").count() == 8
    assert page.locator("#result-body img").evaluate("x => x.decode().then(() => x.naturalWidth)")
    assert not page.locator("img[src=x]").count()
    assert not serious_faults(page)

    archive = zipfile.ZipFile(io.BytesIO(downloaded(page, page.locator("#download"))))
    archive.extractall(tmp_path / "app")
    archive.extract("study.yaml", tmp_path)
    words = page.inner_text("#result-body .command code").split()
    subprocess.run([sys.executable, "-m", *words], cwd=tmp_path, check=True, capture_output=True)
    ours, theirs = (studwise.open_results(tmp_path / x) for x in ("app/results", "results"))
    xr.testing.assert_equal(ours, theirs)
    assert set(ours) == {"studs_detailed", "studs_strength", "kappa_strength", "beta_min", "flags"}
    stored = json.loads((tmp_path / "results/manifest.json").read_text("utf-8"))
    assert any(flag["points"] for flag in stored["flags"].values())
    for name, flag in stored["flags"].items():
        assert (f"({name})" in page.inner_text("#flags")) == bool(flag["points"])

    page.click("#show-inputs")
    assert page.inner_text("#show-results") == "Results"
    page.get_by_label("Remove beta_min").click()
    page.get_by_role("button", name="Results (outdated)").click()
    assert page.is_visible("#stale")


def test_each_shipped_study_keeps_its_meaning_when_all_its_controls_are_rewritten(
    open_view, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    names = list(study_files.example_titles())
    assert len(names) == len([x for x in ROOT.glob("studies/**/*.yaml") if x.parent.name != "base"])
    page = open_view("study")
    rewrite = """async (blocks) => {
        const { readStudy, writeStudy } = await import("./static/study-file.js");
        const [study, fixed] = readStudy(blocks, () => true);
        return [writeStudy(study, fixed).text, writeStudy({ ...study, opened: {} }, fixed).text];
    }"""
    for path in map(Path, names):
        blocks = [block._asdict() for block in study_files.read_blocks(path)]
        untouched, rewritten = page.evaluate(rewrite, blocks)
        assert untouched == path.read_text("utf-8")
        (copy := path.with_name("copy.yaml")).write_text(rewritten, "utf-8")
        assert _values(copy) == _values(path), path


def _values(path):
    """As text, so that the order of the axes counts."""
    values = {block.key: block.value for block in study_files.read_blocks(path)}
    for axis in values.get("axes", {}).values():
        if isinstance(axis, dict):
            axis.update({key: axis.pop(key) for key in sorted(axis)})
    return {key: json.dumps(value) for key, value in values.items()}


def test_an_example_and_a_new_study_are_saved_and_a_zip_opens_again(open_view, tmp_path):
    page, name = open_view("study"), "studies/he/fig10.yaml"
    page.select_option("#examples", name)
    page.click("#open-example")
    wait_for_points(page, "80")
    page.get_by_role("group", name="Axis 1").get_by_label("Count", exact=True).fill("5")
    wait_for_points(page, "5")
    page.reload()
    wait_for_points(page, "5")
    page.locator("#output-list input[value=deflection]:checked").wait_for()
    data = downloaded(page, page.locator("#save-all"))
    zipfile.ZipFile(io.BytesIO(data)).extractall(tmp_path)
    changed = ["axes.K={from: 50 N/mm2, to: 20000 N/mm2, count: 5, spacing: log}"]
    assert read_study(tmp_path / name).as_json() == read_study(ROOT / name, "si", changed).as_json()

    page.click("#new")
    page.get_by_text("Choose at least one axis").wait_for()
    page.evaluate("""async () => {
        const { inputsForm } = await import("./static/form.js");
        const form = await inputsForm(document.createElement("div"), { name: "column" });
        form.set({ H: "3 m", kappa_target: "0.9", mark: "C1" });
    }""")
    page.click("#take-column")
    assert page.inner_text("#taken").endswith("does not take them: mark.")
    page.get_by_label("Input", exact=True).fill("H")
    page.get_by_label("Given as").select_option("list")
    page.get_by_label("Values, with commas").fill("3, 4 m")
    page.check("#output-list input[value=beta_min]")
    page.locator("#fixed").get_by_text("which is missing").wait_for()
    text = b"fixed:\n  kappa_target: 0.9\naxes:\n  H: [3 m, 4 m]\noutputs: [beta_min]\n"
    assert downloaded(page, page.locator("#save")) == text

    page.set_input_files("#files", {"name": "s.zip", "mimeType": "application/zip", "buffer": data})
    wait_for_points(page, "5")
    assert downloaded(page, page.locator("#save")) == (tmp_path / name).read_bytes()


def test_a_run_is_cancelled_and_one_beyond_the_disk_is_refused(open_view):
    page = open_view("study")
    axes = "axes:\n  H: {from: 2 m, to: 8 m, count: 300000}\n"
    axes += "  Lt_over_H: {from: 0.05, to: 0.3, count: 300000}\nfixed: {kappa_target: 0.9}\n"
    open_text(page, f"{axes}outputs: [beta_min, Lt]\nformats: [zarr, parquet, csv]\n".encode())
    page.locator("#problems").get_by_text("and the disk has").wait_for()
    assert page.is_disabled("#run")

    page.fill("#other-keys", "reduce: {over: [Lt_over_H], outputs: {most: {max: beta_min}}}")
    for name in ("beta_min", "Lt"):
        page.get_by_label(f"Remove {name}", exact=True).click()
    page.get_by_role("group", name="Axis 1").get_by_label("Count", exact=True).fill("3000")
    wait_for_points(page, "900,000,000")
    page.click("#run")
    page.locator("#progress-text").get_by_text("chunks").wait_for()
    page.click("#cancel")
    page.get_by_text("The run was cancelled.").wait_for()
    assert page.is_disabled("#show-results")


@pytest.mark.parametrize("bringer", ["file", "base", "manifest"])
def test_a_cluster_block_is_not_run(app, tmp_path, bringer):
    name, texts = "s.yaml", {"s.yaml": SMALL + OUTPUTS + CLUSTER}
    if bringer == "base":
        texts = {"s.yaml": "base: b.yaml\n" + OUTPUTS, "b.yaml": SMALL + CLUSTER}
    if bringer == "manifest":
        (tmp_path / name).write_text(SMALL + OUTPUTS)
        studwise.run_study(tmp_path / name, tmp_path / "earlier")
        stored = json.loads((tmp_path / "earlier/manifest.json").read_text("utf-8"))
        del stored["checksum"]
        stored["study"]["cluster"] = {"type": "slurm", "cores": 1, "memory": "1GB"}
        name = "manifest.json"
        texts = {name: manifest._texts(stored)[name].decode()}
    result = run_job(app, name, texts)["result"]
    assert result["points"] == 4
    assert "runs on this computer" in result["warnings"][0]
    assert "--workers" in result["command"]


def test_no_file_outside_the_folder_is_read(app, tmp_path):
    (outside := tmp_path / "outside.yaml").write_text(SMALL + OUTPUTS)
    (table := tmp_path / "outside.csv").write_text("H [m]\n3\n")
    for action, name, text in [
        ("open_file", str(outside), SMALL),
        ("outline", str(outside), SMALL),
        ("outline", "s.yaml", f"base: {outside}\n"),
        ("estimate", "s.yaml", f"axes:\n  cases:\n    table: {table}\n{OUTPUTS}"),
    ]:
        body = {"values": {"name": name}, "texts": {"s.yaml": text}}
        assert (
            "is outside the files"
            in ask(app, f"calls/study.{action}", body)["problems"][0]["cause"]
        )
    status = ask(app, "calls/study.example", {"values": {"name": str(outside)}})
    assert "there is no example" in status["problems"][0]["cause"]


@pytest.mark.parametrize(
    "text",
    [
        "axes: {H: &heights [3 m]}\ncharts: [{select: {H: *heights}}]\n",
        "{axes: {H: [3 m]},\noutputs: [Lt]}\n",
        "axes: {H: [3 m\n",
        "title: a\ntitle: b\n",
        "title: a\n...\n",
    ],
)
def test_a_file_that_cannot_be_cut_stays_in_one_piece(tmp_path, text):
    (path := tmp_path / "s.yaml").write_text(text)
    assert study_files.read_blocks(path) == [(None, text, None)]
