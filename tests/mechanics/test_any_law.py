"""κ with any load-slip curve, against SciPy, the closed form and its own limits."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import scipy_rods
import studwise
from cases import HEA280, PAPER, compute, flags, paper, random_columns
from scipy_rods import as_input

RISING = [(0.1, 30e3), (0.5, 55e3), (2, 70e3), (6, 75e3)]
SLACK = [(0.1, 0), (0.5, 55e3), (6, 75e3)]
FALLING = [(0.3, 60e3), (0.6, 70e3), (6, 50e3)]
PLASTIC = {"k_sc": 1e5, "P_Rd": 6e4, "slip_curve": as_input([(0.6, 6e4), (200, 6e4)])}
ROWS = [{"depth": depth, "studs": 8} for depth in (100, 250, 400, 600, 840, 1500)]


def columns(count):
    column = random_columns(count, seed=4) | {"studs": np.geomspace(1, 300, count)}
    column["Lt_over_H"][::4] = 1
    return column


def law(points, P_Rd):
    return scipy_rods.straight_lines(points) if points else scipy_rods.ollgaard(P_Rd)


def test_the_papers_column():
    assert paper("kappa", studs=40) == approx(0.891, abs=5e-4)
    kappas = paper("kappa_curve", studs=[[40], [68]], slip_curve=["ollgaard", as_input(RISING)])
    assert kappas == approx(np.array([[0.79892, 0.89009], [0.95685, 0.98358]]), abs=1e-5)


@pytest.mark.parametrize("points", [None, RISING, SLACK, FALLING])
def test_smeared_studs_agree_with_shooting(points):
    column, curve = columns(12), as_input(points) if points else "ollgaard"
    *inputs, kappas, slips = compute(
        "P_Rd studs V_stiffness c H Lt kappa_curve slip_with_curve", **column, slip_curve=curve
    )
    for P_Rd, *inputs_of_one, kappa, slip in zip(*inputs, kappas, slips, strict=True):
        expected, expected_slip = scipy_rods.smeared(law(points, P_Rd), *inputs_of_one)
        assert kappa == approx(expected, abs=1e-6)
        assert expected == 1 or slip == approx(expected_slip, rel=1e-5)


def test_an_elastic_plastic_curve_gives_the_closed_form():
    column = columns(3000) | PLASTIC | {"creep": 2.0}
    kappa, slip, *with_curve = compute("kappa slip kappa_curve slip_with_curve", **column)
    assert with_curve[0] == approx(kappa, abs=1e-9)
    assert with_curve[1] == approx(slip, rel=1e-8)


@pytest.mark.parametrize("change", [{}, {"creep": 2}, {"N_Ed": 0}, {"N_Ed": -1e6, "N_above": 3e6}])
def test_an_elastic_plastic_curve_gives_the_same_for_rows(change):
    values = studwise.design(PAPER, rows=ROWS, **PLASTIC, **change)["quantities"]
    assert values["kappa_curve"] == approx(values["kappa"], abs=1e-9)
    assert values["slip_with_curve"] == approx(values["slip"], abs=1e-8)


@pytest.mark.parametrize("points", [None, RISING, SLACK, FALLING])
def test_rows_agree_with_shooting_from_the_top(points):
    curve = as_input(points) if points else "ollgaard"
    values = studwise.design(PAPER, rows=ROWS, slip_curve=curve)["quantities"]
    load, V, c = law(points, values["P_Rd"]), values["V_stiffness"], values["c"]

    def down(slip):
        forces = [V]
        for length in np.diff([*(row["depth"] for row in ROWS), 3000]):
            forces.append(forces[-1] - 8 * load(slip))
            slip -= c * forces[-1] * length
        return slip, forces

    slip = brentq(lambda slip: down(slip)[0], 0, 6, xtol=1e-14)
    assert values["slip_with_curve"] == approx(slip, abs=1e-6)
    assert values["kappa_curve"] == approx(1 - down(slip)[1][-2] / V, abs=1e-6)


@pytest.mark.parametrize("N_Ed", [3400e3, 300e3])
def test_many_rows_on_ollgaards_curve_approach_the_smeared_studs(N_Ed):
    """Under the light load, the lower rows carry less than floating point can hold."""
    rows = [{"depth": 840 * (i + 0.5) / 200, "studs": 1} for i in range(200)]
    given = {"slip_curve": "ollgaard", "N_Ed": N_Ed}
    values = studwise.design(PAPER, rows=rows, P_Rd=paper("P_Rd") / 5, **given)["quantities"]
    kappa, slip = paper("kappa_curve slip_with_curve", studs=40, **given)
    assert values["kappa_curve"] == approx(kappa, abs=1e-5)
    assert values["slip_with_curve"] == approx(slip, rel=0.02)


def test_limits():
    assert paper("kappa_curve", studs=[0, 400], slip_curve="ollgaard").tolist() == [0, 1]
    assert paper("kappa_curve", studs=40, N_Ed=100, slip_curve=as_input(SLACK)) == approx(0)
    unloaded = paper("kappa_curve kappa_elastic", studs=40, N_Ed=0, **PLASTIC)
    assert unloaded[0] == approx(unloaded[1])
    pulled = paper("kappa_curve", studs=40, N_Ed=-1e6, N_above=[0, 3e6], slip_curve="ollgaard")
    assert np.isnan(pulled[0])
    assert pulled[1] == approx(paper("kappa_curve", studs=40, N_Ed=1e6, slip_curve="ollgaard"))


def test_a_brittle_curve_gives_the_state_before_the_fall():
    """All studs broken, with κ = 0, is a solution too."""
    brittle = [(0.6, 6e4), (0.7, 0)]
    given = {"studs": 100, "k_sc": 1e5, "slip_curve": as_input(brittle)}
    kappa, elastic = paper("kappa_curve kappa_elastic", **given)
    assert kappa == approx(elastic)
    assert not flags("kappa_curve", **PAPER | given)


@pytest.mark.parametrize(
    ("points", "raised"),
    [
        (RISING, set()),
        (FALLING, {"slip_curve_falls"}),
        (RISING[:2], {"slip_curve_too_short"}),
        ([(0.3, 60e3), (0.4, 50e3)], {"slip_curve_falls", "slip_curve_too_short"}),
    ],
)
def test_a_curve_is_flagged_if_the_studs_slip_past_its_fall_or_its_end(points, raised):
    curve = {"slip_curve": as_input(points)}
    assert flags("kappa_curve", **PAPER, studs=40, **curve) == raised
    assert not flags("kappa_curve", **PAPER | {"N_Ed": 300e3}, studs=[0, 40], **curve)
    warnings = studwise.design(HEA280, rows=ROWS[:5], **curve)["warnings"]
    assert sum("before the slip that is reached" in text for text in warnings) == len(raised)
