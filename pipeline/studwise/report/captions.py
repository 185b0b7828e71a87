"""The words that go with a study's charts and tables. Each format sets their symbols its way."""

from collections.abc import Iterable, Mapping
from typing import Any

from studwise.arrays import Array
from studwise.engine.table import Quantity
from studwise.inputs.study.resolved import Study
from studwise.report.labels import spelled_symbol, symbol, with_unit
from studwise.sweep.conditions import Conditions
from studwise.units import System

Phrase = list[str | Quantity]
"""Plain text, and quantities that stand for their symbols."""

# The defaults that change κ or a count most. A caption has no room for the dozens of others.
_MAIN_DEFAULTS = (
    *("stiffness_model", "code", "method", "loaded_through", "allocation", "creep", "stud_fu"),
    *("built_share", "studs_above", "pattern", "materials"),
)
_MOST_LISTED, _LONGEST_TEXT, _LONGEST_FORMULA = 4, 80, 200


def joined(phrases: Iterable[Phrase], between: str = ", ") -> Phrase:
    return [part for phrase in phrases for part in [between, *phrase]][1:]


def term(study: Study, name: str) -> str | Quantity:
    """A quantity's symbol if its name spells one, as ``N_Ed`` does. Otherwise its name in words."""
    quantity = study.rules.quantities.get(name)
    if quantity and symbol(quantity) and (spelled_symbol(name) or len(name) == 3):
        return quantity
    return name.replace("_", " ")


def heading(study: Study, name: str, system: System) -> Phrase:
    """``H [m]``."""
    unit, _ = study.table[name].kind.shown(system)
    return [term(study, name), f" [{unit}]"] if unit else [term(study, name)]


def setting(study: Study, name: str, value: Any, system: System) -> Phrase:
    """``H = 3 m``, or ``section HEA280``."""
    text = _shortened(with_unit(study.table[name], value, system), _LONGEST_TEXT)
    return [term(study, name), f" {text}" if isinstance(value, str) else f" = {text}"]


def _shortened(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[:length]}..."


def _extent(study: Study, axis: str, values: Array, system: System) -> Phrase:
    quantity = study.table[axis]
    if axis in study.linked and not quantity.spelling:
        text = f"{values.size:,} values of {', '.join(study.linked[axis])}"
    elif values.size <= _MOST_LISTED and axis not in study.linked:
        text = ", ".join(with_unit(quantity, value, system) for value in values.tolist())
    elif quantity.spelling:
        text = f"{values.size:,} values"
    else:
        text = " to ".join(with_unit(quantity, x, system) for x in (values.min(), values.max()))
    return [term(study, axis), f" ({text})"]


def statements(
    study: Study, conditions: Conditions, system: System, brief: bool = True
) -> list[Phrase]:
    """Sentences that state the ``conditions``, in phrases between which a line may break."""

    def settings(values: Mapping[str, Any]) -> list[Phrase]:
        return [setting(study, name, value, system) for name, value in values.items()]

    assumed, readme = conditions.assumed, "the results' README"
    if brief and len(assumed) > _MOST_LISTED:
        assumed = {name: assumed[name] for name in _MAIN_DEFAULTS if name in assumed}
    defaults = settings(assumed)
    if conditions.older_model:
        defaults.append([f"any others of model version {conditions.older_model}"])
    elif len(assumed) < len(conditions.assumed):
        defaults.append([f"others as in {readme}" if assumed else f"as in {readme}"])
    formulas = [f"{name} = {formula}" for name, formula in conditions.defined.items()]
    if brief and len("".join(formulas)) > _LONGEST_FORMULA:
        formulas = [
            f"{_shortened(', '.join(conditions.defined), _LONGEST_TEXT)} as defined in {readme}"
        ]
    where = _shortened(conditions.where, _LONGEST_FORMULA) if brief else conditions.where
    lists: dict[str, list[Phrase]] = {
        "For": settings(conditions.held | conditions.fixed),
        "Over": [_extent(study, axis, values, system) for axis, values in conditions.over.items()],
        "Only points where": [[where]] if where else [],
        "With": [[formula] for formula in formulas],
        "Defaults:": defaults,
    }
    return [part for start, listed in lists.items() if listed for part in _sentence(start, listed)]


def _sentence(opening: str, phrases: list[Phrase]) -> list[Phrase]:
    *others, last = phrases
    return [[opening], *([*phrase, ","] for phrase in others), [*last, "."]]


def flag_names(flags: Mapping[str, Mapping[str, Any]], bits: int) -> list[str]:
    """Those of a manifest's ``flags`` that are among the ``bits``, in words."""
    return [name.replace("_", " ") for name, flag in flags.items() if bits & flag["mask"]]


def bin_label(study: Study, axis: str, centre: Any, system: System) -> str:
    """``0.1 to 0.2`` for a bin of a histogram, and "" along any other axis."""
    for dimension in study.dimensions.values():
        if dimension.name == axis and not isinstance(centre, str):
            edges = (
                x[dimension.values == centre][0] for x in list(dimension.coordinates.values())[1:]
            )
            return " to ".join(with_unit(study.table[axis], edge, system) for edge in edges)
    return ""
