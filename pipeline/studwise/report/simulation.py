"""What `simulate` prints and writes."""

import re
from collections.abc import Sequence
from pathlib import Path

from studwise.report.document import as_json
from studwise.report.tables import Cells
from studwise.simulation.results import Body, Simulation
from studwise.spreadsheets import write_csv
from studwise.units import FORCE, LENGTH, SPRING, System

_SHOWN = {"peak": FORCE, "slip_at_peak": LENGTH, "slip_capacity": LENGTH, "k_sc": SPRING}
_SHOWN |= {"highest": FORCE}


def summary(results: Sequence[Simulation], system: System) -> Cells:
    units = {name: kind.shown(system) for name, kind in _SHOWN.items()}
    table: Cells = [["id", "status", *(f"{name} [{unit}]" for name, (unit, _) in units.items())]]
    for result in results:
        values = ((getattr(result, name), factor) for name, (_, factor) in units.items())
        table.append([result.id, result.status, *(x and x / factor for x, factor in values)])
    return table


def write_simulations(
    folder: Path,
    results: Sequence[Simulation],
    several: bool,
    system: System,
    pictures: bool = True,
) -> None:
    if several:
        (folder / "result.json").write_text(as_json(results) + "\n", "utf-8")
        write_csv(folder / "summary.csv", summary(results, system))
    (length, per_length), (force, per_force) = LENGTH.shown(system), FORCE.shown(system)
    subfolders = []
    for number, result in enumerate(results, start=1):
        name = f"{number:03d}-{re.sub('[^A-Za-z0-9]+', '_', result.id)[:40]}" if several else ""
        (subfolder := folder / name).mkdir(exist_ok=True)
        subfolders.append(subfolder)
        (subfolder / "result.json").write_text(as_json(result) + "\n", "utf-8")
        lines = ([slip / per_length, load / per_force] for slip, load in result.curve)
        write_csv(subfolder / "curve.csv", [[f"slip [{length}]", f"load [{force}]"], *lines])
    if not pictures:
        return
    from studwise.report.charts import push_out

    if several:
        push_out.curves(folder / "curves", results, system)
    for subfolder, result in zip(subfolders, results, strict=True):
        push_out.curves(subfolder / "curve", [result], system)
        if result.body:
            push_out.damage(subfolder / "damage.png", result, result.body, system)
            _write_vtk(subfolder / "damage.vtu", result.body)


def _write_vtk(path: Path, body: Body) -> None:
    import meshio

    states = {"highest": body.highest, "last": body.last}
    damage = {
        f"{kind}_{name}": [getattr(fields, kind)]
        for name, fields in states.items()
        for kind in ("cracking", "crushing")
    }
    moved = {f"displacement_{name}": fields.displacement for name, fields in states.items()}
    cells = damage | {"stud": [body.steel.astype("uint8")]}
    meshio.Mesh(body.points, [("hexahedron", body.bricks)], moved, cells).write(path)
