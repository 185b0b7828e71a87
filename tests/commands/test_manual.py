"""The manual's commands and examples work, and the shipped files fit their schemas."""

import json
import re
import shlex
from pathlib import Path

import jsonschema
import nbformat
import pytest
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from ruamel.yaml import YAML

import studwise
from cases import HEA280, ROOT
from studwise.inputs.study.cluster import read_site

PAGES = sorted((ROOT / "docs").glob("*.md"))
SHIPPED = [p for name in ("configs", "studies") for p in sorted((ROOT / name).rglob("*.yaml"))]


def blocks(page):
    return re.findall(r"^```(sh|python|yaml)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def run_yaml(text):
    """A block that names its file is saved; any other is tried by itself."""
    if named := re.match(r"# (\S+\.yaml)", text):
        return Path(named[1]).write_text(text, "utf-8")
    path, keys = Path("studies/example.yaml"), YAML(typ="safe").load(text)
    whole = keys.keys() & {"axes", "section", "cluster"}
    path.write_text(text if whole else f"base: {HEA280.as_posix()}\n{text}", "utf-8")
    if "cluster" in keys:
        return read_site(path)
    if "axes" in keys:
        return studwise.run_study(path, overwrite=True)
    return (studwise.optimise if "choices" in keys else studwise.design)(path)


def with_short_table(word):
    """A few columns stand for a sample building. Other tests solve the whole of each."""
    ids = {"configs/office.csv": ("A1-12", "B2-12"), "configs/building.csv": ("A1-10", "A1-09")}
    if word not in ids:
        return word
    lines = Path(word).read_text("utf-8").splitlines(keepends=True)
    kept = (line for line in lines if line.startswith(("id,", *ids[word])))
    Path("short.csv").write_text("".join(kept), "utf-8")
    return "short.csv"


@pytest.mark.parametrize("page", list(filter(blocks, PAGES)), ids=lambda page: page.name)
def test_the_examples_of_a_page_run(page, cli):
    cli("examples", ".")
    for language, text in blocks(page):
        if language == "python":
            exec(text, {})
        elif language == "yaml":
            run_yaml(text)
        for line in text.splitlines() if language == "sh" else []:
            program, *words = shlex.split(line, comments=True)
            status, _, err = cli(*map(with_short_table, words))
            expected = 1 if line.endswith("# exit status 1") else 0
            assert (program, status) == ("studwise", expected), err


def test_the_notebook_runs_and_shows_its_results(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(ROOT / "docs/first_column.ipynb", as_version=4)
    kernel = AsyncKernelManager(ip="127.0.0.1")
    NotebookClient(notebook, kernel).execute(cwd=str(tmp_path), cleanup_kc=True)

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = [output.data for output in outputs if "data" in output]
    assert any("<svg" in data.get("text/html", "") for data in shown)
    assert any("image/png" in data for data in shown)
    saved = json.loads((tmp_path / "out/first_column/result.json").read_text("utf-8"))
    assert saved["verdict"]["passes"]


def test_the_api_reference_has_every_public_name():
    page = (ROOT / "docs/api.md").read_text("utf-8")
    assert set(re.findall(r"^::: studwise\.(\w+)$", page, re.M)) == set(studwise.__all__)


def test_the_citation_has_the_version_of_the_package():
    assert YAML(typ="safe").load(ROOT / "CITATION.cff")["version"] == studwise.__version__


@pytest.mark.parametrize("page", [*sorted(ROOT.glob("*.md")), *PAGES], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)|src=\"([^\"]+)", page.read_text("utf-8"))
    assert [link for link in map("".join, targets) if not (page.parent / link).exists()] == []


def schema_of(path):
    linked = re.match(r"# yaml-language-server: \$schema=(\S+)", path.read_text("utf-8"))
    return json.loads((path.parent / linked[1]).read_text("utf-8"))


@pytest.mark.parametrize(
    "path", [p for p in SHIPPED if p.parent.name != "base"], ids=lambda p: p.name
)
def test_a_shipped_file_fits_its_schema(path):
    jsonschema.validate(YAML(typ="safe").load(path), schema_of(path))


@pytest.mark.parametrize(
    ("path", "document"),
    [
        ("configs/hea280.yaml", {"kapa_target": 0.9}),
        ("configs/hea280.yaml", {"H": 3}),
        ("studies/design_charts.yaml", {"axes": {"span": ["3 m"]}}),
        ("studies/design_charts.yaml", {"axes": {}, "model": "girder", "outputs": ["kappa"]}),
    ],
)
def test_a_schema_finds_a_wrong_key_or_a_missing_unit(path, document):
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(document, schema_of(ROOT / path))
