"""The view of one column, in a real browser."""

import json
import shlex
import subprocess
import sys
import zipfile
from urllib.request import Request, urlopen

import pytest
from playwright.sync_api import expect

import studwise
from cases import HEA280
from studwise.app.actions.column import EXAMPLE

MARKUP = "<img src=x onerror=alert(1)>"
STOREYS = [{"id": MARKUP, "N_Ed": "500 kN"}, {"id": "L1", "N_Ed": "700 kN"}]
CONTINUOUS = EXAMPLE | {"N_above": "0 kN", "kappa_target": 0.6, "storeys": STOREYS}


def settled(page, state="current"):
    page.wait_for_selector(f"#result[data-state={state}]")
    return page


def headline(page):
    return settled(page).locator("#verdict h2").inner_text()


def field(page, name):
    return page.locator(f"#form [name={name}]")


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def open_column(page, folder, values):
    (file := folder / "opened.yaml").write_text(json.dumps(values | {"title": "opened"}))
    with page.expect_response(
        lambda x: "opened" in (x.request.post_data or "") and "show" in x.url
    ):
        settled(page).locator("#files").set_input_files(file)
    return settled(page)


def downloaded(page, folder, start):
    with page.expect_download() as download:
        start()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def saved(page, folder):
    return downloaded(page, folder, button(page, "Save the column file").click)


def assert_shows(page, result):
    assert f" {result.studs} studs" in headline(page)
    assert f"κ = {result.kappa:.3f}" in headline(page)
    assert ("passes" in headline(page)) == result.passes


def shown(app, column, units="si", action="calls/column.show"):
    body = {"values": {"units": units}, "texts": {"column.yaml": json.dumps(column)}}
    with urlopen(Request(app.address + action, json.dumps(body).encode())) as answer:
        status = json.load(answer)
    return status.get("result") or status["problems"]


def test_the_papers_are_those_of_the_command_that_is_shown(open_view, tmp_path):
    page = settled(open_view())
    assert_shows(page, studwise.optimise(EXAMPLE))
    field(page, "N_Ed").fill("1800 kN")
    page.get_by_label("Search all inputs").fill("title")
    field(page, "title").fill(MARKUP)
    page.locator("#units").select_option("us")
    settled(page).reload()
    assert saved(settled(page), tmp_path).name == "column.yaml"
    words = shlex.split(page.locator("#command code").inner_text())
    assert words == ["studwise", "optimise", "column.yaml", "-o", "results", "--units", "us"]
    with subprocess.Popen([sys.executable, "-m", *words], cwd=tmp_path) as command:
        archive = zipfile.ZipFile(
            downloaded(page, tmp_path, button(page, "Download all papers").click)
        )
    assert command.returncode == 0
    written = {f"results/{x.name}" for x in (tmp_path / "results").glob("[!.]*")}
    assert set(archive.namelist()) == {"column.yaml", *written}
    for name in [
        "column.yaml",
        "results/result.json",
        "results/positions.csv",
        "results/sheet.html",
    ]:
        assert archive.read(name) == (tmp_path / name).read_bytes()
    result = json.loads(archive.read("results/result.json"))
    assert (result["title"], result["inputs"]["N_Ed"]) == (MARKUP, pytest.approx(1.8e6, rel=1e-4))
    assert f" {result['studs']} studs" in headline(page)

    with page.expect_popup() as popup:
        button(page, "Open the sheet").click()
    popup.value.wait_for_url("**/sheet.html")
    assert page.request.get(popup.value.url).body() == archive.read("results/sheet.html")


def test_a_stale_result_never_looks_current(open_view, serious_faults):
    page, held = settled(open_view()), []
    assert not serious_faults(page)

    def assert_stale():
        expect(page.locator("#status")).to_contain_text("Out of date")
        assert page.locator(".answer:not([inert])").count() == 0
        for name in ["Download all papers", "Open the sheet", "Edit these rows"]:
            expect(button(page, name)).to_be_disabled()

    page.route("**/column.show", lambda route: held.append(route), times=1)
    field(page, "N_Ed").fill("1000 kN")
    assert_stale()
    # The answer to the first change must not pass for that to the second.
    field(page, "N_Ed").fill("1000 mm")
    page.evaluate("""new MutationObserver(() => window.wasCurrent ||= result.dataset.state == "current")
        .observe(result, {attributes: true})""")
    held[0].continue_()
    settled(page, "failed")
    assert not page.evaluate("window.wasCurrent")
    assert_stale()
    expect(field(page, "N_Ed")).to_have_attribute("aria-invalid", "true")
    assert not serious_faults(page)
    field(page, "N_Ed").fill("1000 kN")
    expect(settled(page).locator("#details")).to_contain_text("Load: 1000 kN")
    expect(page.locator("#problems")).to_be_empty()

    # A list is read by the server first, which must not leave the result current meanwhile.
    page.get_by_label("Search all inputs").fill("choices")
    page.route("**/form.read_text", lambda route: held.append(route), times=1)
    field(page, "choices").fill("stud: [22x90 mm]")
    assert_stale()
    held[1].continue_()
    expect(settled(page).locator("#drawing")).to_contain_text("Chosen: stud: 22x90 mm")


def test_rows_are_edited_and_checked_by_the_keyboard_alone(open_view, tmp_path):
    page = settled(open_view())
    keys = page.keyboard

    def go_to(target, key="Tab"):
        handle = target.element_handle()
        for _ in range(150):
            if handle.evaluate("x => x === document.activeElement"):
                return
            keys.press(key)
        pytest.fail("the keyboard does not reach it")

    go_to(field(page, "H"))
    keys.type("4")
    best = studwise.optimise(EXAMPLE, H="4 m")
    assert_shows(page, best)
    go_to(button(page, "Edit these rows"))
    keys.press("Enter")
    assert_shows(page, best)
    go_to(button(page, "Remove row 1"))
    keys.press("Enter")
    assert "FAILS" in headline(page)
    go_to(button(page, "Add a row"))
    keys.press("Enter")
    settled(page, "failed")
    expect(page.locator("#row-problems")).not_to_be_empty()
    for key in ["3", "3", "Tab", "2"]:
        keys.press(key)
    rows = [{"depth": row.depth, "studs": row.studs} for row in best.rows[1:]]
    edited = studwise.design(EXAMPLE, H="4 m", rows=[*rows, {"depth": 33, "studs": 2}])
    assert_shows(page, edited)
    expect(page.locator("#command")).to_contain_text("studwise design")
    go_to(button(page, "Save the column file"), "Shift+Tab")
    file = downloaded(page, tmp_path, lambda: keys.press("Enter"))
    assert studwise.design(file)["rows"] == edited["rows"]
    go_to(page.get_by_text("Skip to the result"))
    keys.press("Enter")
    go_to(button(page, "Back to the optimiser"))
    keys.press("Enter")
    assert_shows(page, best)


def test_a_remedy_takes_one_click_and_replaces_a_choice(open_view, tmp_path, serious_faults):
    column = {name: x for name, x in EXAMPLE.items() if name != "kappa_target"}
    column |= {"choices": {"kappa_target": [0.995]}}
    failing = studwise.optimise(column)
    page = open_column(open_view(), tmp_path, column)
    assert f"fallback of {failing.fallback.studs} studs" in headline(page)
    assert page.locator(".verdicts li").all_inner_texts() == [
        "Code: passes",
        "Stiffness target: missed",
    ]
    expect(page.locator("#drawing")).to_contain_text("FALLBACK")
    assert not serious_faults(page)
    assert page.locator("#remedies button").count() == len(failing["remedies"]) > 0
    for index in range(len(failing["remedies"])):
        page.locator("#remedies button").nth(index).click()
        assert "passes" in headline(page)
        assert_shows(page, studwise.optimise(saved(page, tmp_path)))
        button(page, "Undo").click()
        assert "fallback" in headline(page)


def test_the_rows_of_a_continuous_column_are_edited_by_storey(open_view, tmp_path):
    page = open_column(open_view(), tmp_path, CONTINUOUS)
    best = studwise.optimise(CONTINUOUS)
    assert_shows(page, best)
    assert page.locator("#drawing svg.figure").count() == 3
    button(page, "Edit these rows").click()
    assert_shows(page, best)
    page.get_by_label("Studs of row 1 in L1").fill("0")
    edited = studwise.design(saved(page, tmp_path))
    assert edited.studs == best.studs - best.storeys[1].rows[0].studs
    assert_shows(page, edited)
    assert page.locator("#given-rows h3").first.inner_text() == MARKUP
    assert page.locator("main img").count() == 0


def test_two_tabs_and_a_long_job_do_not_disturb_the_form(open_view, app):
    tall = CONTINUOUS | {"kappa_target": 0.9, "storeys": [{"N_Ed": "400 kN"}] * 150}
    job = f"{app.address}jobs/{shown(app, tall, action='jobs/column.papers')}"
    first, second = settled(open_view()), settled(open_view())
    try:
        field(first, "kappa_target").fill("0.8")
        field(second, "kappa_target").fill("0.93")
        assert_shows(second, studwise.optimise(EXAMPLE, kappa_target=0.93))
        first.reload()
        assert_shows(first, studwise.optimise(EXAMPLE, kappa_target=0.8))
    finally:
        ended = first.request.delete(job).json()
    assert ended["state"] == "cancelled"


def test_a_change_gives_up_the_papers_of_the_old_inputs(open_view):
    page, held = settled(open_view()), []
    page.route("**/column.papers", lambda route: held.append(route))
    button(page, "Download all papers").click()
    field(page, "N_Ed").fill("900 kN")
    settled(page)
    with page.expect_response(lambda x: x.request.method == "DELETE") as cancelled:
        held[0].continue_()
    assert cancelled.value.json()["state"] == "cancelled"
    expect(page.locator("#papers-status")).to_contain_text("the papers were not made")


@pytest.mark.parametrize("units", ["si", "us"])
def test_the_rows_that_are_taken_are_checked_as_they_were_found(app, units):
    column = EXAMPLE | {"choices": {"stud": ["16x75 mm", "22x90 mm"]}}
    layout = shown(app, column, units)["layout"]
    inputs = {name: x for name, x in layout["inputs"].items() if x is not None}
    checked = studwise.design(column | inputs | {"rows": layout["storeys"][0]["rows"]})
    best = studwise.optimise(column, units=units)
    assert checked.passes
    assert checked.kappa == pytest.approx(best.kappa, rel=1e-9)
    assert [row.positions for row in checked.rows] == [row.positions for row in best.rows]


def test_a_column_without_rows_says_why_it_has_no_drawing(app):
    smeared = shown(app, EXAMPLE | {"studs": 40}, "us")
    assert "40 studs smeared" in smeared["headline"]
    assert "no rows to draw" in smeared["html"]
    assert "slip [in]" in smeared["html"]
    none = shown(app, EXAMPLE | {"N_Ed": "7000 kN", "max_per_row": 2})
    assert "no layout to draw" in none["html"]
    assert smeared["layout"] is none["layout"] is None


@pytest.mark.parametrize("key", ["base", "k_sc", "slip_curve"])
def test_a_column_cannot_name_a_file_outside_its_folder(app, tmp_path, key):
    (file := tmp_path / "outside.json").write_text(HEA280.read_text())
    assert "outside" in shown(app, EXAMPLE | {key: str(file)})[0]["cause"].replace(file.name, "")
