"""A study's estimate and its stored results, as data for a page."""

from typing import TYPE_CHECKING, Any

from studwise.report.labels import SUBSCRIPT, number, symbol

if TYPE_CHECKING:
    from studwise.report.captions import Phrase
    from studwise.sweep.estimate import Estimate
    from studwise.sweep.store.stored import Stored


def duration(seconds: float) -> str:
    """
    >>> duration(45), duration(600)
    ('45 s', '10 min')
    """
    unit, scale = ("s", 1) if seconds < 120 else ("min", 60) if seconds < 7200 else ("h", 3600)
    return f"{number(seconds / scale, 2)} {unit}"


def estimate_data(estimate: "Estimate") -> dict[str, Any]:
    from studwise.sweep.estimate import in_bytes

    return {"time": duration(estimate.seconds), "disk": in_bytes(estimate.disk)}


def results_data(results: "Stored") -> dict[str, Any]:
    """The files have their names within the result folder."""
    from studwise.report.charts.table_cells import table_cells
    from studwise.sweep.store import folder

    study, manifest, tables = results.study, results.manifest, []
    for table in study.tables:
        cells = table_cells(results, table, study.units)
        tables.append(
            {
                "name": table.name,
                "files": [f"{folder.TABLES}/{table.name}.{x}" for x in folder.TABLE_FORMATS],
                "stubs": cells.stubs,
                "header": [_parts(cell.phrase) for cell in cells.header],
                "rows": [[_parts(cell.phrase) for cell in row] for row in cells.rows],
                "notes": list(map(_parts, cells.notes)),
            }
        )
    return {
        "points": manifest["points"],
        "explorer": folder.EXPLORER,
        "data": folder.data_names(manifest["study"]),
        "flags": [
            {"name": name, "meaning": flag["meaning"], "points": flag["points"]}
            for name, flag in manifest["flags"].items()
            if flag["points"]
        ],
        "charts": [
            {
                "name": chart.name,
                "files": [f"{folder.CHARTS}/{chart.name}.{x}" for x in folder.CHART_FORMATS],
            }
            for chart in study.charts
        ],
        "tables": tables,
    }


def _parts(phrase: "Phrase") -> list[list[str]]:
    """In each part, every second text is a subscript."""
    return [[part] if isinstance(part, str) else SUBSCRIPT.split(symbol(part)) for part in phrase]
