"""A study's own quantities: formulas, functions from Python, and the flags of one output."""

import json
import pickle
import subprocess
import sys
import textwrap

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import studwise
from cases import HEA280
from studwise import InputError
from studwise.engine.steps import Values
from studwise.inputs.study.reader import read_study
from studwise.sweep import grid

BASE = {"base": str(HEA280), "axes": {"H": ["3 m", "4 m", "6 m"]}}
NAN = float("nan")


def values(define, *outputs, **keys):
    study = read_study(BASE | {"define": define, "outputs": list(outputs)} | keys)
    computed = Values(study.inputs()).each(study.plan().outputs.values())
    return [np.broadcast_to(x, study.shape).tolist() for x in computed]


def refusal(define, **keys):
    with pytest.raises(InputError) as error:
        read_study(BASE | {"define": define, "outputs": ["c"]} | keys)
    return str(error.value)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("-2 ** 2 + H / 1000", [-1, 0, 2]),
        ("2 ** 3 ** 2 - 10 - 2", [500] * 3),
        ("(H > 3000) + (H >= 3000) + (H != 6000)", [2, 3, 2]),
        ("3000 < H <= 4000", [0, 1, 0]),
        ("not H == 3000 and H < 5000 or H > 5000", [0, 1, 1]),
        ("min(H, 5000, 2 * H) + max(0, -H)", [3000, 4000, 5000]),
        ("ceil(H / 3500) + floor(H / 3500) + abs(-1)", [2, 4, 4]),
        ("tanh((H - 4000) / 1000)", np.tanh([-1, 0, 2])),
        ("log(exp(2)) * sqrt(4) + tanh(0)", [4] * 3),
        ("where(loaded_through == 'Steel', H, 0) + ('S355' != steel)", [3000, 4000, 6000]),
        ("H × 2 − 1 ≥ 7999", [0, 1, 1]),
        ("1 / (H - 4000)", [-0.001, NAN, 0.0005]),
        ("9 ** 9 ** 9 ** 9", [NAN] * 3),
        # A condition on a missing value is missing, unless the other side decides it.
        ("gap > 0", [NAN, 0, 1]),
        ("not gap > 0", [NAN, 1, 0]),
        ("gap > 0 and H > 3000", [0, 0, 1]),
        ("gap > 0 and H > 0", [NAN, 0, 1]),
        ("gap > 0 or H == 3000", [1, 0, 1]),
        ("where(gap > 0, 1, 2)", [NAN, 2, 1]),
        ("min(gap, 1) + 0 * gap ** 0", [NAN, 0, 1]),
        ("gap ** 0", [NAN, 1, 1]),
        ("flagged(gap)", [1, 0, 0]),
    ],
)
def test_a_formula_gives_what_its_arithmetic_says(formula, expected):
    (result,) = values({"y": formula, "gap": "sqrt(H - 4000)"}, "y")
    assert result == approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("2 * kapa", "'kapa', at character 5 of the formula, is not a known quantity"),
        ("2 * kapa", "did you mean kappa"),
        ("sqr(H)", "did you mean sqrt"),
        ("min(H)", "min(a, b, ...)"),
        ("H ^ 2", "write **"),
        ("0,5 * H", "decimal point"),
        ("2000 kN", "numbers without a unit"),
        ("(H", "cannot read"),
        ("H = 3", "== to compare"),
        ("steel + 1", "is a word"),
        ("loaded_through == 'stel'", "steel"),
        ("steel < 'S355'", "has no order"),
        ("1e999", "too large"),
        ("__import__('os').getcwd()", "is not allowed"),
        ("H.real", "is not allowed"),
        ("[H][0]", "is not allowed"),
        ("(lambda: 1)()", "is not allowed"),
        ("H + " * 300 + "H", "limit of 1000 characters"),
        ("-" * 900 + "H", "limit of 50"),
        ("(" * 400 + "H" + ")" * 400, "limit of 50"),
    ],
)
def test_a_bad_formula_is_refused_with_its_cause(formula, message):
    assert message in refusal({"y": formula})


def test_an_error_names_the_line(cli, write):
    file = write("axes: {H: [3 m]}\ndefine:\n  a: H\n  b: a + Lt_over_h\noutputs: [b]\n")
    outcome = cli("run", file)
    assert outcome.status == 2
    assert "input.yaml:4: b: 'Lt_over_h'" in outcome.err
    assert "Lt_over_H" in outcome.err
    file = write("axes: {H: [3 m]}\ndefine: {a: {formula: max(H, 1), unit: m}}\noutputs: [a]\n")
    assert "put the formula in quotes" in cli("run", file).err


@pytest.mark.parametrize(
    ("define", "message"),
    [
        ({"a": "b", "b": "2 * a"}, "circle: a → b → a"),
        ({"a": "flagged(a)"}, "circle: a → a"),
        ({"k_sc": "0.8 * k_sc"}, "circle: k_sc → k_sc"),
        ({"k_sc": "1e5 * kappa_strength"}, "circle: k_sc → kappa_strength"),
        ({"steel": "355"}, "takes a word"),
        ({"Kappa": "1"}, "already in use"),
        ({"../a": "1"}, "is not valid"),
        ({"Lt": {"formula": "H / 5", "unit": "kN"}}, "is a length"),
        ({"a": {"unit": "kN"}}, "has no `formula`"),
        ({"a": np.tanh}, "wrap it"),
        ({"a": lambda height: height}, "unknown quantity 'height'"),
        ({f"a{n}": "1" for n in range(101)}, "limit of 100"),
    ],
)
def test_a_bad_definition_is_refused(define, message):
    assert message in refusal(define)


def test_the_longest_chain_of_definitions_works():
    chain = {"a0": "kappa_strength"} | {f"a{n}": f"a{n - 1} + 1" for n in range(1, 100)}
    last, first = values(chain, "a99", "kappa_strength")
    assert last == approx(np.add(first, 99))


def test_a_definition_replaces_a_rule_and_the_base_files_value():
    outputs = ["studs_detailed", "kappa_strength", "V_stiffness"]
    defined = values({"k_sc": "8e4", "N_Ed": "1e6 + 1e6", "omega": "0.05"}, *outputs)
    assert defined == values({}, *outputs, fixed={"k_sc": 8e4, "N_Ed": 2e6, "omega": 0.05})
    assert defined != values({}, *outputs)


def test_a_replaced_rule_follows_the_term_but_a_number_of_studs_does_not():
    creep = {"creep": 2.0}
    own = values({"c": "1 / (Ea * Aa) + 1 / (E_term * Ac)"}, "studs_detailed", fixed=creep)
    assert own == values({}, "studs_detailed", fixed=creep)
    axes = {"axes": {"H": ["3 m"]}}
    rule = {"studs": "ceil(9 / (k_sc * H * c))"}
    [studs], kappa = values(rule, "studs", "kappa", fixed=creep, **axes)
    assert [kappa] == values({}, "kappa", fixed=creep | {"studs": studs}, **axes)


def test_the_optimiser_gets_the_defined_values():
    axes = {"axes": {"H": ["3 m"]}}
    define = {"half": "0.5", "N_Ed": "half * 3e6", "k_sc": "2 * 1e5"}
    given = values({}, "studs_layout", fixed={"N_Ed": 1.5e6, "k_sc": 2e5}, **axes)
    assert values(define, "studs_layout", **axes) == given
    for formula, fixed in [("3 * E_term", {"creep": 2}), ("4e6 / studs", {"studs": 40})]:
        assert "takes one value" in refusal(
            {"k_sc": formula}, outputs=["studs_layout"], fixed=fixed
        )


def test_a_value_outside_the_quantitys_range_is_missing_and_flagged(tmp_path):
    study = BASE | {"define": {"k_sc": "(H - 3500) * 100"}, "outputs": ["studs_detailed"]}
    with pytest.warns(studwise.RangeWarning, match="definition_has_no_value.*1 of 3"):
        data = studwise.run_study(study, tmp_path)
    assert np.isnan(data.studs_detailed.values).tolist() == [True, False, False]


def test_a_constant_is_a_parameter_that_an_axis_can_vary():
    define = {"safety": "1", "k_sc": "1e5 / safety", "Lt": "H / 5", "unused": "H", "r": "20"}
    keys = {"axes": {"safety": [1, 2]}, "fixed": {"Lt": "1 m"}}
    assert values(define, "k_sc", **keys) == [[1e5, 5e4]]
    warnings = read_study(BASE | keys | {"define": define, "outputs": ["k_sc", "r"]}).warnings
    assert warnings == [
        "`Lt` is given, so its formula is not used",
        "no output depends on the definition `unused`",
        "the definition `r` replaces the model's root radius, or a tube's inner radius",
    ]


def test_flagged_reads_no_other_definition():
    define = {"other": "H", "studs": "40", "y": "flagged(kappa)"}
    warnings = read_study(BASE | {"define": define, "outputs": ["y"]}).warnings
    assert "no output depends on the definition `other`" in warnings


def test_definitions_are_stored_over_their_own_axes_and_with_their_units(tmp_path):
    define = {
        "V": {"formula": "N_Ed / 2", "unit": "kN", "meaning": "half of the load"},
        "slender": {"formula": "Lt / H", "unit": "%"},
    }
    axes = {"H": ["3 m", "4 m"], "N_Ed": ["1 MN", "3 MN"]}
    study = BASE | {"define": define, "axes": axes, "outputs": list(define), "formats": ["csv"]}
    data = studwise.run_study(study, tmp_path / "a")
    assert (data.V.dims, data.V.units, data.V.long_name) == (("N_Ed",), "N", "half of the load")
    table = pd.read_csv(tmp_path / "a/table.csv")
    assert table["V [kN]"].tolist() == [500, 1500] * 2
    assert table["slender [%]"].tolist() == approx([28, 28, 21, 21])
    assert studwise.run_study(tmp_path / "a/manifest.json", tmp_path / "b").identical(data)


def test_a_changed_formula_is_another_study_and_a_new_one_extends_it(tmp_path):
    study = BASE | {"define": {"a": "2 * H"}, "outputs": ["a", "c"]}
    studwise.run_study(study, tmp_path)
    for changed in ({"a": "3 * H"}, {"a": "2 * H", "Ec": "3e4"}):
        with pytest.raises(InputError, match="differ in define"):
            studwise.run_study(study | {"define": changed}, tmp_path)
        with pytest.raises(InputError, match="definitions differ"):
            studwise.run_study(study | {"define": changed}, tmp_path, extend=True)
    more = {"define": {"a": "2 * H", "y": "a + 1"}, "outputs": ["a", "c", "y"]}
    data = studwise.run_study(
        study | more | {"axes": {"H": [3e3, 4e3, 5e3, 6e3]}}, tmp_path, extend=True
    )
    assert data.y.values.tolist() == [6001, 8001, 10001, 12001]


def test_a_function_reaches_the_workers_and_its_values_decide_the_hash(tmp_path, monkeypatch):
    monkeypatch.setattr(grid, "CHUNK_POINTS", 10)

    def study(factor):
        def scaled(H):
            return np.multiply(factor, H)

        axes = {"H": {"from": "1 m", "to": "2 m", "count": 201}}
        return {"define": {"y": scaled}, "axes": axes, "outputs": ["y"]}

    data = studwise.run_study(study(2), tmp_path, workers=2)
    assert data.y.values.tolist() == (2 * data.H.values).tolist()
    stored = json.loads((tmp_path / "manifest.json").read_text())["study"]["define"]["y"]
    assert "np.multiply(factor, H)" in stored["formula"]
    assert studwise.run_study(study(2), tmp_path).identical(data)
    with pytest.raises(InputError, match=r"differ in define \(y\)"):
        studwise.run_study(study(3), tmp_path)
    with pytest.raises(InputError, match="is a Python function"):
        studwise.run_study(tmp_path / "manifest.json", tmp_path / "again")


def test_a_worker_needs_no_copy_of_the_users_module(tmp_path, monkeypatch):
    module = """
        import math
        SCALE = 2
        def helper(x): return SCALE * x * math.pi
        def rule(H): return helper(H)
    """
    (tmp_path / "own_rules.py").write_text(textwrap.dedent(module))
    monkeypatch.syspath_prepend(tmp_path)
    import own_rules

    def definition():
        return read_study(BASE | {"define": {"y": own_rules.rule}, "outputs": ["y"]}).define["y"]

    worker = "import sys, pickle, numpy; print(pickle.load(sys.stdin.buffer)(numpy.array(1.0)))"
    sent = pickle.dumps((first := definition()).function)
    assert float(subprocess.check_output([sys.executable, "-c", worker], input=sent)) == 2 * np.pi
    assert definition().formula == first.formula
    monkeypatch.setattr(own_rules, "SCALE", 3)
    assert definition().formula != first.formula


def in_place(H):
    H *= 2
    return H


@pytest.mark.parametrize("function", [lambda H: 1 if H > 3 else 0, lambda H: None, in_place])
def test_a_function_that_does_not_take_arrays_is_named(function):
    with pytest.raises(InputError, match="y: its function failed"):
        values({"y": function}, "y")


def test_an_output_names_the_flags_that_bear_on_it(tmp_path):
    study = BASE | {"axes": {"concrete": ["C16/20", "C35/45", "C80/95"], "H": ["1 m", "3 m"]}}
    with pytest.warns(studwise.RangeWarning):
        both = studwise.run_study(study | {"outputs": ["beta_min", "N_Rd"]}, tmp_path / "both")
    alone = studwise.run_study(study | {"outputs": ["beta_min"]}, tmp_path / "alone")
    clean = both.flags & both.beta_min.flag_mask == 0
    assert clean.equals(alone.flags == 0)
    assert clean.sum() > (both.flags == 0).sum()
    assert "concrete" in both.N_Rd.flag_names
    assert "concrete" not in both.beta_min.flag_names
    table = pd.read_parquet(tmp_path / "both/table.parquet")
    assert (table["flags"] & table.attrs["flag_mask"]["beta_min"] == 0).sum() == clean.sum()
    marked = studwise.run_study(
        study | {"define": {"out": "flagged(N_Rd)"}, "outputs": ["out"]}, tmp_path / "marked"
    )
    assert ((both.flags & both.N_Rd.flag_mask != 0) == marked.out).all()
