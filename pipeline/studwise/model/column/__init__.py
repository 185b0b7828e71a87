"""The table of the composite column. Each module holds the rows of one topic."""

from studwise.codes.editions import cited
from studwise.engine.table import Table
from studwise.model.column import (
    above,
    bond,
    cage,
    checks,
    connection,
    connectors,
    continuous,
    detailing,
    loads,
    materials,
    methods,
    moments,
    nonlinear,
    resistance,
    rods,
    section,
    slip_curve,
    transverse,
)

_TOPICS = {
    "Materials": materials.ROWS,
    "Section": section.ROWS,
    "Bars and ties": cage.ROWS,
    "Squash load": resistance.ROWS,
    "Load and its allocation": loads.ROWS,
    "The storey above": above.ROWS,
    "End moments": moments.ROWS,
    "Nonlinear allocation": nonlinear.ROWS,
    "Connectors": connectors.ROWS,
    "Behaviour of a given connection": connection.ROWS,
    "Bond and bearing": bond.ROWS,
    "Design methods": methods.ROWS,
    "Detailing and the optimiser": detailing.ROWS,
    "A floor of a continuous column": continuous.ROWS,
    "Real rows and the rod model": rods.ROWS,
    "Any load-slip curve": slip_curve.ROWS,
    "Transverse shear": transverse.ROWS,
    "Checks": checks.ROWS,
}
TOPICS = {topic: cited(rows) for topic, rows in _TOPICS.items()}
COLUMN = Table.of(row for rows in TOPICS.values() for row in rows)
TRANSVERSE_SHEAR = COLUMN.rows_for(
    [
        "util_transverse_shear",
        *(row.name for row in transverse.ROWS if row.name in COLUMN.quantities),
    ]
)
