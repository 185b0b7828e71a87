"""The view of one column. Its file is optimised, or is checked if it gives its studs."""

from pathlib import Path
from typing import Any

from studwise.api import columns, solving
from studwise.api.results import ColumnResult
from studwise.app.actions import RESULTS, Request
from studwise.app.actions.commands import command
from studwise.errors import Problems, refuse
from studwise.units import System

FILE = "column.yaml"
EXAMPLE = {
    "section": "HEB300",
    "encasement": "520x520 mm",
    "steel": "S355",
    "concrete": "C35/45",
    "bars": "8x20 mm",
    "H": "3.6 m",
    "N_Ed": "2400 kN",
    "N_above": "2400 kN",
    "loaded_through": "steel",
    "creep": "1.5",
    "permanent_share": "0.7",
    "stud": "19x80 mm",
    "kappa_target": "0.9",
    "tolerance": "10 mm",
}


def example(request: Request) -> dict[str, str]:
    return EXAMPLE


def show(request: Request) -> dict[str, Any]:
    units, gives_studs = _units(request), _gives_studs()
    words = ["design" if gives_studs else "optimise", FILE, "-o", RESULTS]
    if units == "us":
        words += ["--units", "us"]
    screen = _solved(units, gives_studs).on_screen()
    return screen | {"is_checked": gives_studs, "command": command(*words)}


def sheet(request: Request) -> None:
    """Quicker than all papers. The sheet of a continuous column links to its storeys' sheets."""
    result = _solved(_units(request), _gives_studs())
    if result.storeys:
        result.save(RESULTS)
    else:
        Path(RESULTS).mkdir()
        Path(RESULTS, "sheet.html").write_text(result.sheet_html(), encoding="utf-8")


def papers(request: Request) -> None:
    _solved(_units(request), _gives_studs(), RESULTS)


def warm_up() -> None:
    """The example loads the search's kernels, the catalogues and the template."""
    columns.optimise(EXAMPLE).on_screen()


def _units(request: Request) -> System:
    units = request.values.get("units", "si")
    if units not in ("si", "us"):
        raise refuse("the units are not known", "choose si or us")
    return "us" if units == "us" else "si"


def _gives_studs() -> bool:
    """What is wrong with single keys is reported when the column is solved."""
    column = solving.read(FILE, {}, Problems())
    return any(x.rows or "studs" in x.given.places for x in [column, *column.storeys])


def _solved(units: System, gives_studs: bool, output: str | None = None) -> ColumnResult:
    solve = columns.design if gives_studs else columns.optimise
    return solve(FILE, output, units=units)
