"""`--set`, and a study as the base of another. Each must equal the study written in one file."""

import json

import pytest

import studwise
from cases import HEA280
from studwise import InputError
from studwise.inputs.study.reader import read_study

STUDY = {
    "base": HEA280.as_posix(),
    "define": {"safety": "1", "k_sc": "1e5 / safety"},
    "fixed": {"N_Ed": "3 MN", "Lt": "700 mm"},
    "axes": {"H": ["3 m", "4 m"], "concrete": ["C30/37", "C40/50"], "studs": ["40", "60"]},
    "outputs": ["kappa"],
    "charts": [{"kind": "lines", "x": "studs", "y": "kappa", "by": "H", "panels": "concrete"}],
}
CHART, FIXED, AXES = STUDY["charts"][0], STUDY["fixed"], STUDY["axes"]


def without(mapping, *names):
    return {key: value for key, value in mapping.items() if key not in names}


@pytest.fixture
def base(write):
    return write(json.dumps(STUDY), "base.yaml")


@pytest.mark.parametrize(
    ("settings", "keys", "whole"),
    [
        (["N_Ed=2000 kN"], {"fixed": {"N_Ed": "2 MN"}}, {"fixed": FIXED | {"N_Ed": "2 MN"}}),
        (["H=[5 m, 6 m]"], {"axes": {"H": [5e3, 6e3]}}, {"axes": AXES | {"H": [5e3, 6e3]}}),
        (
            ["H = 5 m"],
            {"fixed": {"H": 5e3}},
            {
                "fixed": FIXED | {"H": 5e3},
                "axes": without(AXES, "H"),
                "charts": [without(CHART, "by")],
            },
        ),
        (
            ["Lt_over_H={from: 0.1, to: 0.2, count: 2}"],
            {"axes": {"Lt_over_H": [0.1, 0.2]}},
            {"fixed": without(FIXED, "Lt"), "axes": AXES | {"Lt_over_H": [0.1, 0.2]}},
        ),
        (["Lt="], {"fixed": {"Lt": None}}, {"fixed": without(FIXED, "Lt")}),
        (["safety=2"], {"fixed": {"safety": 2}}, {"fixed": FIXED | {"safety": 2}}),
        (
            ["k_sc=80 kN/mm"],
            {"fixed": {"k_sc": 8e4}},
            {"fixed": FIXED | {"k_sc": 8e4}, "define": {"safety": "1"}},
        ),
        (
            ["define.Lt=min(H / 4, 900)"],
            {"define": {"Lt": "min(H / 4, 900)"}},
            {"fixed": {"N_Ed": 3e6}, "define": STUDY["define"] | {"Lt": "min(H / 4, 900)"}},
        ),
        (
            ["title=A, b: c", "outputs=[slip]", "charts=[]"],
            {"title": "A, b: c", "outputs": ["slip"], "charts": []},
            {"title": "A, b: c", "outputs": ["slip"], "charts": []},
        ),
        (
            ["above={section: HEA260}"],
            {"fixed": {"above": {"section": "HEA260"}}},
            {"fixed": FIXED | {"above": {"section": "HEA260"}}},
        ),
    ],
)
def test_a_variation_equals_the_study_in_one_file(base, settings, keys, whole):
    expected = read_study(STUDY | whole).as_json()
    for varied in (read_study(base, settings=settings), read_study({"base": str(base)} | keys)):
        assert varied.as_json() == expected
        assert list(varied.axes) == list(expected["axes"])


def test_each_file_keeps_its_decimal_mark_and_its_folder(write, tmp_path):
    (tmp_path / "old").mkdir()
    write("id,H [m]\nA,3\nB,4\n", "old/cases.csv")
    text = "axes: {case: {table: cases.csv}}\nfixed:\n  Lt: 0,8 m\n  N_Ed: 1.450 kN\n"
    write(f"base: {HEA280.as_posix()}\n{text}outputs: [studs_detailed]\n", "old/study.yaml")
    write("base: old/study.yaml\nfixed: {P_Rd: 65.325 kN}\n", "middle.yaml")
    study = read_study(write("base: middle.yaml\naxes: {k_sc: [50 kN/mm]}\n"))
    assert [study.fixed[name] for name in ("Lt", "N_Ed", "P_Rd")] == [800, 1450e3, 65325]
    assert study.shape == (2, 1)
    with pytest.raises(InputError, match=r"study.yaml:2: case: this axis varies `H`"):
        read_study(tmp_path / "middle.yaml", settings=["H=5 m"])


def test_a_fixed_axis_leaves_the_reduction_and_the_charts_that_need_it(base, write):
    varied = read_study(base, settings=["studs=50"])
    assert varied.charts == []
    assert "is left out: 'studs' is not among" in varied.warnings[0]
    reduce = {"over": ["H", "studs"], "outputs": {"low": {"min": "kappa"}}}
    reduced = write(json.dumps({"base": "base.yaml", "outputs": [], "reduce": reduce}))
    assert read_study(reduced, settings=["studs=50"]).over == ["H"]


def test_the_manifest_holds_the_varied_study(base, cli):
    assert cli("run", base, "--set", "N_Ed=2000 kN", "--set", "charts=", "-o", "out").status == 0
    whole = STUDY | {"fixed": FIXED | {"N_Ed": 2e6}, "charts": []}
    assert studwise.open_results("out").identical(studwise.run_study(whole, "whole"))
    assert "differ in fixed (N_Ed)" in cli("run", base, "-o", "out").err
    assert "cannot be varied" in cli("run", "out/manifest.json", "--set", "H=3 m", "-o", "b").err


@pytest.mark.parametrize("command", ["design", "optimise"])
def test_set_changes_a_column(command, cli, tmp_path):
    words = ["--set", "N_Ed=1,5 MN", "--set", "H=12'-6\"", "--set", "stiffness_model=he2020"]
    outcome = cli(command, HEA280, *words, "--json", "-o", "out")
    changed = {"N_Ed": 1.5e6, "H": 3810, "stiffness_model": "he2020"}
    expected = getattr(studwise, command)(HEA280, **changed)
    assert json.loads(outcome.out)["quantities"] == expected["quantities"]
    sheet = (tmp_path / "out/sheet.html").read_text("utf-8")
    assert "hea280.yaml, with changes to N_Ed, H, stiffness_model" in sheet


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("N_Ed", "--set: N_Ed: a setting needs a name, = and a value"),
        ("=3", "a setting needs a name"),
        ("N_Ed=2000", "--set: N_Ed: "),
        ("N_ed=2 MN", "did you mean N_Ed"),
        ("units=us", "unknown key 'units'"),
        ("H=[3 m, 4 m", "--set: H: not valid YAML"),
    ],
)
@pytest.mark.parametrize("command", ["design", "run"])
def test_a_bad_setting_is_refused(command, setting, message, base, cli):
    outcome = cli(command, base if command == "run" else HEA280, "--set", setting)
    assert outcome.status == 2
    assert message in outcome.err


def test_studies_that_are_each_others_base_are_refused(write):
    write("base: b.yaml\noutputs: [c]\n", "a.yaml")
    with pytest.raises(InputError, match="form a loop"):
        read_study(write("base: a.yaml\naxes: {H: [3 m]}\n", "b.yaml"))


def test_an_id_does_not_decide_the_decimal_mark():
    cases = [{"id": "1,5", "H": "3.125 m"}, {"id": "2,5", "H": "4 m"}]
    study = read_study({"base": str(HEA280), "axes": {"case": cases}, "outputs": ["beta_min"]})
    assert study.linked["case"]["H"].tolist() == [3125, 4000]
