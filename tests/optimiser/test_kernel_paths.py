"""The kernels give the same results compiled or not, and the build compiles all of them."""

import json
import re
import runpy
import subprocess
import sys
import tomllib

import kernel_cases
from cases import ROOT
from studwise.compiled import store

# Lists what a search compiles or loads beyond what the build's samples did.
AFTER_THE_SAMPLES = """
import gc, json, sys
sys.modules |= dict.fromkeys(sys.argv[2:])
from studwise import compiled, precompile

def variants():
    kernels = [x for x in gc.get_objects() if type(x) is compiled._Kernel]
    return {f"{x.__module__}.{x.__name__}": len(x.overloads) for x in kernels}

precompile.solve_columns()
precompile.solve_stack()
built = variants()
for absent in sys.argv[2:]:
    del sys.modules[absent]

import kernel_cases, studwise
kernel_cases.results()
studwise.optimise(sys.argv[1])
missing = [name for name, count in variants().items() if count != built.get(name)]
print(json.dumps([missing, str(next(compiled.store.folders()))]))
"""


def printed(*words):
    command = [sys.executable, *map(str, words)]
    ran = subprocess.run(command, cwd=ROOT / "tests", capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
    return json.loads(ran.stdout)


def test_with_bounds_checks_every_kernel_gives_the_compiled_results():
    uncompiled, never_called = printed(kernel_cases.__file__)
    assert not never_called
    assert uncompiled == kernel_cases.results()


def test_the_build_compiles_all_that_a_search_needs_with_the_few_packages_that_it_has():
    needed = runpy.run_path(str(ROOT / "tools/compile_on_build.py"))["NEEDED"]
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    packages = {re.match(r"[\w.-]+", entry)[0] for entry in declared["dependencies"]}
    absent = [name.removeprefix("python-").replace("-", "_") for name in packages - set(needed)]
    column = ROOT / "configs/heb300_layout.yaml"
    # Numba notices PyYAML, which Dask brings.
    missing, folder = printed("-c", AFTER_THE_SAMPLES, column, "yaml", *absent)
    assert not missing
    assert folder == str(next(store.folders()))
