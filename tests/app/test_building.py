"""The building view in Chromium, compared with the command line."""

import json
import shlex
import subprocess
import sys
import urllib.request
import zipfile

import pytest
from playwright.sync_api import expect

import studwise

DEFAULTS = """\
encasement: 500x500 mm
steel: S355
concrete: C35/45
H: 3.6 m
stud: 19x80 mm
kappa_target: 0.8
"""
MARKUP = "<img src=x onerror=alert(1)>"
TAKE_DOWN = f"""\
id,stack,Profil,Gk [kN],Qk [kN],{MARKUP.replace("(1)", "`1`")}
{MARKUP},S,HEB260,200,40,{MARKUP}
lower,S,HEB300,300,100,
"""
EXPORT = """TABLE: Element Forces - Columns
Story,Column,Unique Name,Output Case,Case Type,Station,P
Story1,C1,1,Dead,LinStatic,0,-410
Story1,C1,1,Dead,LinStatic,3,-400
Story1,C1,1,Live,LinStatic,0,-100
Story1,C1,1,Live,LinStatic,3,-100
"""
SECTIONS = """TABLE: Frame Assignments - Section Properties
Story,Label,UniqueName,Section Property
Story1,C1,1,COL-A
"""
expect.set_options(timeout=90_000)


def opened(open_view, files):
    page = open_view("building")
    page.wait_for_selector("body[data-ready]")
    payloads = [{"name": x, "mimeType": "", "buffer": text.encode()} for x, text in files.items()]
    page.set_input_files("#files", payloads)
    return page


def downloaded(page, name):
    with page.expect_download() as download:
        page.get_by_text(name, exact=True).click()
    return download.value.path()


def test_a_table_is_corrected_solved_and_downloaded(open_view, serious_faults, tmp_path):
    page = opened(open_view, {"my table.csv": TAKE_DOWN, "office.yaml": DEFAULTS})
    expect(page.locator("#problems")).to_contain_text("are not read")
    expect(page.locator("#solve")).to_be_disabled()
    assert not serious_faults(page)
    page.get_by_label("Meaning of Profil").select_option("section")
    page.get_by_label("Factor of Gk").fill("1,35")
    page.get_by_label("Factor of Qk").fill("1.5")
    page.click("#add-sum")
    page.get_by_label("Gk is permanent").check()
    expect(page.locator("#command")).to_contain_text("--permanent Gk")
    expect(page.locator("#columns tbody tr").last).to_contain_text("555 kN")
    expect(page.locator("#columns tbody th").first).to_contain_text(MARKUP)
    assert not serious_faults(page)

    page.click("#solve")
    expect(page.locator("#progress")).to_be_visible()
    page.reload()
    expect(page.locator("#verdict")).to_contain_text("2 columns")
    expect(page.locator("#stale")).to_be_hidden()
    assert not serious_faults(page)
    assert page.locator("img").count() == 0

    (tmp_path / "my table.csv").write_text(TAKE_DOWN)
    (tmp_path / "defaults.yaml").write_bytes(downloaded(page, "Save the defaults").read_bytes())
    command = shlex.split(page.inner_text("#command code"))
    run = subprocess.run(
        [sys.executable, "-m", *command, "--json"], cwd=tmp_path, capture_output=True, check=False
    )
    lower = json.loads(run.stdout)[1]
    with zipfile.ZipFile(downloaded(page, "Download all papers")) as papers:
        for name in ("layouts.csv", "positions.csv", "index.html", "sheets/column-0002-lower.html"):
            assert papers.read(f"results/{name}") == (tmp_path / "results" / name).read_bytes()
        inputs = {name for name in papers.namelist() if not name.startswith("results/")}
        assert inputs == {"my table.csv", "defaults.yaml"}

    page.frame_locator("iframe").locator("#building").get_by_role("link", name="lower").click()
    expect(page.locator("#paper-choice")).to_have_value("sheets/column-0002-lower.html")
    page.fill("#defaults-concrete", "C40/50")
    expect(page.locator("#stale")).to_be_visible()
    # The form gets the inputs of the sheet that is shown, and not the changed ones.
    with page.expect_response("**/calls/column.show") as shown:
        page.click("#to-form")
    assert shown.value.json()["state"] == "done"
    (tmp_path / "lower.yaml").write_text(shown.value.request.post_data_json["texts"]["column.yaml"])
    alone = studwise.optimise(tmp_path / "lower.yaml")
    assert (alone.studs, alone.kappa) == (lower["studs"], pytest.approx(lower["kappa"], rel=1e-9))


def test_an_export_in_two_files_gets_its_units_and_its_section(open_view):
    page = opened(open_view, {"forces.csv": EXPORT, "sections.csv": SECTIONS, "d.yaml": DEFAULTS})
    expect(page.locator("#problems")).to_contain_text("has no unit")
    page.fill("#table_units", "kN, m")
    expect(page.locator("#names")).to_contain_text("unknown section")
    expect(page.locator("#solve")).to_be_disabled()
    page.get_by_label("Meaning of COL-A").press_sequentially("HEB280", delay=60)
    expect(page.locator("#columns")).to_contain_text("HEB280")
    page.fill("#defaults-H", "tall")
    expect(page.locator("#defaults-H")).to_have_attribute("aria-invalid", "true")
    page.fill("#defaults-H", "3")
    expect(page.locator("#reading")).to_have_attribute("aria-busy", "false")
    page.get_by_label("Form of Story1 C1").click()
    expect(page.locator("#reasons")).to_contain_text("all 2 load cases")
    page.select_option("#form-case", "Live")
    page.click("#go")
    expect(page.locator("#column-N_Ed")).to_have_value("100")
    expect(page.locator("#column-section")).to_have_value("HEB280")


def test_the_example_can_be_cancelled_and_leaves_no_defaults_behind(open_view):
    page = open_view("building")
    page.wait_for_selector("body[data-ready]")
    page.click("#example")
    expect(page.locator("#summary")).to_contain_text("30 columns in 3 stacks")
    page.check("#continuous")
    page.fill("#types", "4")
    expect(page.locator("#command")).to_contain_text("--continuous --types 4")
    page.click("#solve")
    page.click("#cancel")
    expect(page.locator("#job-note")).to_have_text("The run was cancelled.")
    expect(page.locator("#solve")).to_be_enabled()
    expect(page.locator("#result")).to_be_hidden()
    table = {"name": "mine.csv", "mimeType": "", "buffer": b"id,H [m]\nA,3\n"}
    page.set_input_files("#files", table)
    expect(page.locator("#summary")).to_contain_text("1 cannot be solved yet")
    expect(page.locator("#defaults-N_Ed")).to_have_value("")


def test_no_file_outside_the_request_is_read(app, tmp_path):
    (table := tmp_path / "private.csv").write_text("id,N_Ed [kN]\nhidden,500\n")
    (base := tmp_path / "private.yaml").write_text("title: hidden\n")

    def answer(action, texts, **values):
        body = json.dumps({"values": values, "texts": texts}).encode()
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(f"{app.address}calls/building.{action}", body) as response:
            return response.read().decode()

    inside = {"t.csv": "id,N_Ed [kN]\nA,500\n"}
    with_defaults = {"tables": ["t.csv"], "has_defaults": True, "id": "A"}
    for action in ("read", "column"):
        for text in [
            answer(action, {}, tables=[str(table)], id="A"),
            answer(action, {}, tables=["../" * 20 + str(table)], id="A"),
            answer(action, inside | {"defaults.yaml": f"base: {base}"}, **with_defaults),
            answer(action, {"t.csv": f"id,slip_curve\nA,{table}\n"}, tables=["t.csv"], id="A"),
        ]:
            assert "outside the files" in text
            assert "hidden" not in text
    assert "is not a count" in answer("read", inside, tables=["t.csv"], types="0")
    assert "takes a list" in answer("read", inside, tables="t.csv")
