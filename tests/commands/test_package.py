"""The package installs outside the checkout, and runs the main job there."""

import os
import shutil
import subprocess
import sys

import pytest
from pytest import approx

import studwise
from cases import ROOT

MACHINE_CODE = "pipeline/studwise/compiled/machine_code"


def run(*words, **options):
    ran = subprocess.run(list(map(str, words)), capture_output=True, text=True, **options)
    assert ran.returncode == 0, ran.stderr
    return ran.stdout


def from_wheel(folder):
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", folder]
    run(*build, "--sdist", ROOT)
    shutil.unpack_archive(next(folder.glob("*.tar.gz")), folder / "sdist")
    (source,) = (folder / "sdist").iterdir()
    # The checkout's machine code saves a minute of compiling.
    if (ROOT / MACHINE_CODE).exists():
        shutil.copytree(ROOT / MACHINE_CODE, source / MACHINE_CODE)
    run(*build, "--wheel", source)
    return next(folder.glob("*.whl"))


def from_git(folder):
    if not (shutil.which("git") and (ROOT / ".git").exists()):
        pytest.skip("needs git and a checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [from_wheel, from_git])
def test_an_installed_package_draws_the_design_chart(source, tmp_path):
    site = tmp_path / "site"
    install = ["pip", "install", "--no-deps", "--no-build-isolation", "--no-index", "--target"]
    # Compiling fails in pip's own build, from git. That must not fail the install.
    (tmp_path / "numba.py").write_text("raise ImportError")
    broken = os.environ | {"PYTHONPATH": str(tmp_path)}
    run(sys.executable, "-m", *install, site, source(tmp_path), env=broken)
    (tmp_path / "numba.py").unlink()
    there = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    assert str(site) in run(sys.executable, "-c", "import studwise; print(studwise)", **there)
    command = [sys.executable, "-m", "studwise"]
    run(*command, "examples", ".", **there)
    assert "0.891" in run(*command, "design", "configs/hea280.yaml", **there)
    run(*command, "run", "studies/dimensionless_chart.yaml", **there)
    folder = tmp_path / "results/dimensionless_chart"
    value = studwise.open_results(folder).beta_min_Lt.sel(kappa_target=0.9, Lt_over_H=0.28)
    assert value == approx(1.465296)
    assert (folder / "charts/beta_min_Lt.pdf").exists()
    if source is from_wheel:
        search = [*command, "optimise", "configs/heb300_layout.yaml"]
        ran = subprocess.run(search, capture_output=True, text=True, check=True, **there)
        assert "compiling" not in ran.stderr
