"""The form shows every quantity, never changes a value, and loses nothing of a file."""

import json
import zipfile
from pathlib import Path

import pytest

from studwise import InputError, optimise
from studwise.api.examples import examples_folder
from studwise.app.actions import Request, form
from studwise.catalogue.suggestions import suggestions
from studwise.confinement import confined_to
from studwise.errors import Problems
from studwise.inputs.files.column import read_column
from studwise.inputs.files.flat import flat_value
from studwise.notation import measure, with_decimal_point
from studwise.registry import COLUMN, MODELS
from studwise.units import FORCE, NUMBER

CONFIGS = examples_folder() / "configs"
SHIPPED = sorted(path.name for path in CONFIGS.glob("*.yaml"))
BASE = """
title: The base
project: Halle 3,5
section: HEB300
encasement: 520,5x520 mm
H: 3,5 m
N_Ed: 3.400 kN
N_above: 1,250 MN
fy: 300 MPa
kappa_target: 0.950
studs: 20
above: {section: HEB260, fy: "1.234,5 kgf/cm2"}
choices: {tie: ["6,5 mm", 8 mm], stud_fu: [400 MPa, 450 MPa]}
prices: {tie: {"6,5 mm": "1,5", 8 mm: 2}}
slip_curve: curve.csv
"""
OVER = """
base: shared/base.yaml
mark: "<b>C1</b>: #2, 'x'"
steel: S355
Lt: 0.6 m
My_Ed: -1,250 kNm
stud_fu: 450 MPa
rows: [{depth: "1,000 mm", studs: 4}, {depth: 0.125 m, studs: 2}]
"""
FILES = {
    "job/shared/base.yaml": BASE,
    "job/shared/curve.csv": "slip [mm],load [kN]\n0.5,40\n2,70\n6,80\n",
    "job/column.yaml": OVER,
}


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, "utf-8")


def act(action, folder, notices=None, **values):
    with confined_to(folder):
        return action(Request(values, None, [].append if notices is None else notices.append))


def contents(column):
    lists = column.rows, column.choices, column.prices, [contents(x) for x in column.storeys]
    return column.given.values, column.title, column.heading, lists


def read(path):
    """All that the command line takes from a file."""
    column = read_column(path, problems := Problems())
    problems.raise_any()
    return contents(column)


def saved(folder, values):
    (path := folder / "saved.yaml").write_text(json.dumps(values), "utf-8")
    return path


@pytest.mark.parametrize("model", MODELS)
def test_each_quantity_has_a_field(tmp_path, model):
    described = json.loads(json.dumps(act(form.fields, tmp_path, model=model), allow_nan=False))
    assert [x["name"] for x in described["quantities"]] == list(MODELS[model].quantities)
    assert described["usual"].keys() <= COLUMN.quantities.keys()


def test_each_suggestion_and_example_can_be_read(tmp_path):
    assert len(suggestions("section")) > 700
    for name, quantity in COLUMN.quantities.items():
        for text in suggestions(name):
            quantity.spelling(text)
    for name, described in act(form.fields, tmp_path)["lists"].items():
        assert any(read({name: flat_value(name, described["example"])})[-1])


@pytest.mark.parametrize("name", SHIPPED)
def test_a_shipped_file_is_opened_whole(tmp_path, name):
    write(tmp_path, {name: (CONFIGS / name).read_text("utf-8")})
    assert read(saved(tmp_path, act(form.open_file, tmp_path)["values"])) == read(CONFIGS / name)


def test_a_base_may_have_another_decimal_mark_and_folder(tmp_path):
    write(tmp_path, FILES)
    opened = act(form.open_file, tmp_path)
    assert (opened["names"], opened["needs"]) == (["job/column.yaml"], ["job/shared/curve.csv"])
    assert (opened["values"]["N_Ed"], opened["values"]["My_Ed"]) == ("3400 kN", "-1250 kNm")
    assert read(saved(tmp_path, opened["values"])) == read(tmp_path / "job/column.yaml")


@pytest.mark.parametrize("mark", [".", ",", None])
def test_a_number_keeps_its_size_with_a_decimal_point(mark):
    numbers = "3,5|3.5|3.400|3,400|0,125|1.234,5|1,234.5|1.234.567|1,234,567|3 400,5|-2,1e3|1/2|,5"
    for number in numbers.split("|"):
        for text, kind in [(f"{number} kN", FORCE), (number, NUMBER)]:
            if (number, mark) == ("3,400", None):
                with pytest.raises(InputError, match="ambiguous"):
                    with_decimal_point(text, mark)
                continue
            written = with_decimal_point(text, mark)
            assert measure(written, kind) == measure(written, kind, ".")
            assert measure(written, kind) == measure(text, kind, mark)


@pytest.mark.parametrize(
    ("base", "over", "ignored"),
    [
        ("section: HEB300\nencasement: 500x500 mm", "section: CHS 406.4x10", "encasement"),
        ("steel_share: 0.4", "loaded_through: steel", "steel_share"),
    ],
)
def test_what_a_file_ignores_of_its_base_is_left_out_with_a_notice(tmp_path, base, over, ignored):
    write(tmp_path, {"a.yaml": base, "b.yaml": f"base: a.yaml\n{over}"})
    values = act(form.open_file, tmp_path, notices := [])["values"]
    assert read(saved(tmp_path, values)) == read({over.split(": ")[0]: over.split(": ")[1]})
    assert notices[0].startswith(f"`{ignored}` was left out")


def test_a_file_may_use_what_its_base_ignores(tmp_path):
    files = {"a.yaml": "encasement: 500x500 mm", "b.yaml": "base: a.yaml\nsection: CHS 406.4x10"}
    write(tmp_path, files | {"c.yaml": "base: b.yaml\nsection: HEB300"})
    assert act(form.open_file, tmp_path)["values"]["encasement"] == "500x500 mm"


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"a.csv": "id\n1"}, "no column file"),
        ({"a.yaml": "base: b.yaml"}, "together with its base files"),
        ({"a.yaml": "base: a.yaml"}, "form a loop"),
        ({"a.yaml": "base: ../outside.yaml"}, "outside the files"),
        ({"a.yaml": "slip_curve: ../outside.yaml"}, "outside the files"),
        ({"a.yaml": "axes: {H: [3 m]}"}, "this is a study"),
        ({"a.yaml": "H: 3 m\nH: 4 m"}, "is repeated"),
        ({"a.yaml": "N_Ed: 3,400 kN"}, "ambiguous"),
        ({"a.yaml": "H: [3 m"}, "not valid YAML"),
    ],
)
def test_a_file_that_cannot_be_opened_says_why(tmp_path, files, cause):
    write(tmp_path, {"outside.yaml": "H: 3 m"})
    write(tmp_path / "upload", files)
    with pytest.raises(InputError, match=cause):
        act(form.open_file, tmp_path / "upload")


def test_a_half_typed_name_gives_one_error():
    with pytest.raises(InputError) as error:
        optimise(CONFIGS / "heb300_layout.yaml", section="heb 2")
    assert [problem.key for problem in error.value.problems] == ["section"]


MOUNT = """async () => {
    const box = Object.assign(document.createElement("div"), {className: "card"});
    const files = Object.assign(document.createElement("input"), {type: "file"});
    files.setAttribute("aria-label", "Files");
    document.querySelector("main").replaceChildren(box, files);
    const {inputsForm} = await import("./static/form.js");
    const {yamlText} = await import("./static/yaml.js");
    window.form = await inputsForm(box, {name: "test"});
    window.saved = () => yamlText(form.values());
}"""


@pytest.fixture
def page(open_view):
    """The form alone, on a view whose own script is left out."""
    page = open_view("static/form.css")
    page.route("**/static/column.js", lambda route: route.fulfill(content_type="text/javascript"))
    page.goto(page.url.replace("static/form.css", "column"))
    page.evaluate(MOUNT)
    return page


def field(page, name):
    return page.locator(f"#test-{name}")


def save(page, folder):
    (path := Path(folder) / "saved.yaml").write_text(page.evaluate("saved()"), "utf-8")
    return path


def report(page, folder):
    """Shows the command line's problems with the saved file, and gives those without a field."""
    with pytest.raises(InputError) as error:
        read(path := save(page, folder))
    problems = [
        {"cause": x.cause, "fix": x.fix, "key": x.key, "place": {"file": "f", "line": x.place.line}}
        for x in error.value.problems
        if x.place.file == str(path)
    ]
    return page.evaluate("problems => form.showProblems(problems, 'f')", problems)


def test_typed_values_keep_their_size_over_units_and_a_reload(page, tmp_path):
    for name, text in {"H": "3,5", "N_Ed": "1.250", "encasement": "420x420"}.items():
        field(page, name).fill(text)
    typed = {"H": "3.5 m", "N_Ed": "1.250 kN", "encasement": "420x420 mm"}
    page.select_option("#units", "us")
    assert page.evaluate("form.values()") == typed
    assert field(page, "H").input_value() == "3,5 m"
    assert field(page, "H-unit").inner_text() == "≈ 11.48 ft"
    assert field(page, "stud_edge").get_attribute("placeholder") == "0.7874"
    page.reload()
    page.evaluate(MOUNT)
    assert page.evaluate("form.values()") == typed
    for text, size in {"12": 3657.6, "12'": 3657.6, "12'-6,5\"": 3822.7, "350 cm": 3500}.items():
        field(page, "H").fill(text)
        page.select_option("#units", "si")
        values = read(save(page, tmp_path))[0]
        assert (values["H"], values["N_Ed"]) == (size, 1250)
        page.select_option("#units", "us")

    # In a file, the point in 3.5 m would settle that this is 3400.
    field(page, "H").fill("3.5 m")
    field(page, "N_Ed").fill("3,400")
    assert report(page, tmp_path) == []
    with pytest.raises(InputError, match="ambiguous"):
        read(save(page, tmp_path))
    assert "Write 3400 or 3.400" in field(page, "N_Ed-error").inner_text()


def test_files_come_back_whole_and_errors_stand_at_their_fields(page, tmp_path, serious_faults):
    for name in ["continuous.yaml", "aisc_i3.yaml", "floor_with_moments.yaml"]:
        page.evaluate("name => form.openExample(name)", name)
        assert read(save(page, tmp_path)) == read(CONFIGS / name)
    write(tmp_path, FILES)
    with zipfile.ZipFile(tmp_path / "job.zip", "w") as archive:
        for name, text in FILES.items():
            archive.writestr(name, text)
    page.locator("[type=file]").set_input_files(tmp_path / "job.zip")
    assert (
        page.evaluate("form.open(document.querySelector('[type=file]').files)")["state"] == "done"
    )
    assert read(save(page, tmp_path)) == read(tmp_path / "job/column.yaml")
    assert page.evaluate("form.upload()")
    assert not page.locator("main b").count()

    page.evaluate("form.update({tie_cover: '-3 mm', hieght: '3 m', storeys: [{H: '4 kN'}]})")
    assert report(page, tmp_path) == []
    wrong = page.locator("[aria-invalid=true]:visible").all()
    assert {x.get_attribute("name") for x in wrong} == {"tie_cover", "hieght", "storeys"}
    assert "Give a value" in field(page, "tie_cover-error").inner_text()
    assert serious_faults(page) == {}

    field(page, "storeys").fill("- {id: L1, H: 4 m")
    field(page, "storeys-error").get_by_text("not valid YAML").wait_for()
    field(page, "storeys").fill("- id: L1\n  H: 4,5 m")
    field(page, "storeys-error").locator("p").wait_for(state="detached")
    assert page.evaluate("form.values().storeys") == [{"id": "L1", "H": "4.5 m"}]


def test_any_text_survives_saving(page, tmp_path):
    texts = ["a: b", "- x", "#1", "8 #8", "*a", "[1]", "'", '"', "a,b", "...", "a\\b", "柱 😀", "%"]
    page.evaluate("texts => form.set({storeys: texts.map((id) => ({id}))})", texts)
    assert [storey[1] for storey in read(save(page, tmp_path))[-1][-1]] == texts
    for text in texts:
        page.evaluate("title => form.set({title})", text)
        assert read(save(page, tmp_path))[1] == text


def test_the_keyboard_reaches_sections_help_and_every_input(page, serious_faults):
    field(page, "section").focus()
    page.keyboard.type("he 300 b")
    assert serious_faults(page) == {}
    for key in ["ArrowDown", "Enter", "Tab", "Enter"]:
        page.keyboard.press(key)
    assert page.evaluate("form.values()") == {"section": "HEB300"}
    assert field(page, "section-help").is_visible()

    assert field(page, "stud_fu").get_attribute("placeholder") == "450"
    field(page, "code").select_option("AISC360-22")
    assert field(page, "stud_fu").get_attribute("placeholder") == "448.2"

    assert not field(page, "Lt").is_visible()
    page.get_by_label("Search all inputs").fill("introduction length")
    field(page, "Lt").fill("500")
    assert not field(page, "H").is_visible()
    assert page.evaluate("form.values().Lt") == "500 mm"
