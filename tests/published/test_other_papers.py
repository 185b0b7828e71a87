"""Studs in sheeting, transverse shear and `verify`."""

import json

import numpy as np
import pytest
from pytest import approx

import studwise
from cases import HEA280, compute, flags
from studwise.codes import en1994

STUD = {"model": "stud", "stud": "19x150 mm", "fck": 40, "hp": 60, "b0": 150}
MOGA = {"section": "BOX 400x250x15", "steel": "S355", "concrete": "C25/30", "Ecm": "30500 MPa"}
MOGA |= {"H": "10 m", "N_Ed": "1 MN", "stud": "19x100 mm", "kappa_target": 0.9}


def test_the_limits_of_table_6_2():
    limits = compute("k_rib", **STUD, studs_per_rib=[1, 2], sheet_thickness=[[1], [1.2]])
    assert limits.tolist() == [[0.85, 0.7], [1, 0.8]]
    assert compute("k_rib", **STUD, studs_per_rib=[1, 2], welding="holes").tolist() == [0.75, 0.6]
    assert compute("k_rib", **STUD | {"b0": 60}, ribs="parallel") == approx(0.6 * 75 / 60)


def test_aisc_group_and_position_factors():
    def factor(**changes):
        return compute("P_Rk", **STUD | changes, code="AISC360-22", stud_fu=450) / (
            450 * np.pi * 19**2 / 4
        )

    assert factor(studs_per_rib=[1, 2, 3]) == approx([0.6, 0.51, 0.42])
    assert factor(e_mid=[50, 51]) == approx([0.6, 0.75])
    assert factor(ribs="parallel", b0=[80, 90]) == approx([0.6375, 0.75])
    assert factor(ribs="none") == approx(0.75)
    assert factor(position="strong", fck=20, Ecm=20000) == approx(0.5 * 400e3**0.5 / 450)


def test_ribs_outside_the_rules_are_flagged():
    assert flags("P_Rd", **STUD) == set()
    assert flags("P_Rd", **STUD | {"hp": 100}) == {"rib_out_of_range"}
    assert np.isnan(compute("P_Rd", **STUD | {"hp": [60, 160]})[1])


def test_the_codes_against_the_papers_tests_and_a_users(cli, write, tmp_path):
    shipped = json.loads(cli("pushout", "--json").out)
    (test,) = (test for test in shipped["tests"] if test["id"] == "JDT-8")
    assert (test["source"], test["P_test"]) == ("Jayas and Hosain", 74500)
    assert test["AISC360-22"]["P_Rk"] == approx(0.75 * 450 * 283.53, 1e-4)
    assert [summary["tests"] for summary in shipped["summary"].values()] == [11, 24]

    table = (
        "id;stud [mm];fck [MPa];Ecm [GPa];P_test [kN]\nA;19x100;25;31;92,16\nB;19x100;25;31;110,6"
    )
    users = json.loads(cli("pushout", write(table, "own.csv"), "--json", "-o", "out").out)
    assert [users["summary"]["EN1994"][key] for key in ("mean", "cov")] == approx(
        [1.1, 0.1286], 1e-3
    )
    assert (tmp_path / "out/push_out.png").exists()
    assert "P_test" in cli("pushout", write("id,stud,fck\nA,19x100 mm,25 MPa", "bad.csv")).err


def test_design_checks_a_transverse_shear():
    def check(**more):
        checks = studwise.design(MOGA, **more)["checks"]
        return [check["ok"] for check in checks if check["name"] == "transverse_shear"]

    assert check() == []
    assert check(V_transverse="400 kN") == [True]
    assert check(V_transverse="800 kN") == check(V_transverse="800 kN", studs_along=52) == [False]
    assert check(V_transverse="800 kN", studs_along=53) == [True]
    with pytest.raises(studwise.InputError, match="rectangular tubes"):
        studwise.design(HEA280, V_transverse="100 kN")


def test_verify_passes_and_fails_when_a_value_is_off(cli, monkeypatch, forget):
    status, out, _ = cli("verify", "--json")
    assert status == 0
    assert sum(value["status"] == "ok" for value in json.loads(out)) >= 160
    monkeypatch.setattr(en1994.np, "pi", 3.0)
    forget()
    status, out, _ = cli("verify")
    assert status == 1
    assert "OFF" in out


def test_the_models_of_stiffness_against_a_table_of_tests(cli, write, tmp_path):
    table = write("d,E,ks\n19,30,100\n19,30,200\n38,30,600\n", "t.csv")
    assert "k_test" in cli("pushout", table).err
    bare = cli("pushout", table, "--map", "ks=k_test").err
    assert (bare.count("has no unit"), "--map 'ks=k_test [UNIT]'" in bare) == (1, True)
    meanings = ["d=stud_d [mm]", "E=Ec [GPa]", "ks=k_test [kN/mm]"]
    words = [word for meaning in meanings for word in ("--map", meaning)]
    stiffness = json.loads(cli("pushout", table, *words, "--json", "-o", "out").out)["stiffness"]
    # The ratios are 1, 2 and 3.
    assert [stiffness["summary"]["ec4"][key] for key in ("mean", "cov", "fractile")] == approx(
        [2, 0.5, 1.1]
    )
    assert stiffness["tests"][0]["he2020"]["k_sc"] == approx(0.374 * 19 * 30e3**0.75 * 210e3**0.25)
    assert stiffness["tests"][2]["he2020"]["flags"] == ["stiffness_model_out_of_range"]
    assert stiffness["summary"]["oehlers"]["tests"] == 0
    assert {"stiffness.csv", "stiffness.png"} <= {x.name for x in (tmp_path / "out").iterdir()}
