"""The words that go with a study's charts and tables. Each format sets their symbols its way."""

from collections.abc import Iterable, Mapping
from typing import Any

from studwise.arrays import Array
from studwise.engine.table import Quantity
from studwise.inputs.study.resolved import Study
from studwise.registry import MODELS
from studwise.report.labels import with_unit
from studwise.sweep.conditions import Conditions
from studwise.units import System

Phrase = list[str | Quantity]
"""Plain text, and quantities that stand for their symbols."""

# The defaults that change κ or a count most. A caption has no room for the dozens of others.
_MAIN_DEFAULTS = (
    *("stiffness_model", "code", "method", "loaded_through", "allocation", "creep", "stud_fu"),
    *("built_share", "studs_above", "pattern", "materials"),
)
_MOST_DEFAULTS, _MOST_LISTED, _LONGEST_TEXT = 4, 4, 80
_GREEK = ("alpha", "beta", "delta", "eta", "gamma", "kappa", "mu", "omega", "phi", "sigma", "tau")


def joined(phrases: Iterable[Phrase], between: str = ", ") -> Phrase:
    return [part for phrase in phrases for part in [between, *phrase]][1:]


def term(study: Study, name: str) -> str | Quantity:
    """A quantity's symbol if its name spells one, as ``N_Ed`` does. Otherwise its name in words."""
    quantity = MODELS[study.model].quantities.get(name)
    spells_symbol = not name.islower() or len(name) < 4 or name.split("_")[0] in _GREEK
    if quantity and not quantity.spelling and spells_symbol:
        return quantity
    return name.replace("_", " ")


def heading(study: Study, name: str, system: System) -> Phrase:
    """``H [m]``."""
    unit, _ = study.table[name].kind.shown(system)
    return [term(study, name), f" [{unit}]"] if unit else [term(study, name)]


def setting(study: Study, name: str, value: Any, system: System) -> Phrase:
    """``H = 3 m``, or ``section HEA280``."""
    text = with_unit(study.table[name], value, system)
    if len(text) > _LONGEST_TEXT:
        text = text[:_LONGEST_TEXT] + "..."
    return [term(study, name), f" {text}" if isinstance(value, str) else f" = {text}"]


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
) -> list[list[Phrase]]:
    """Sentences that state the ``conditions``. A line may break between a sentence's phrases."""

    def settings(values: Mapping[str, Any]) -> list[Phrase]:
        return [setting(study, name, value, system) for name, value in values.items()]

    assumed = conditions.assumed
    if brief and len(assumed) > _MOST_DEFAULTS:
        assumed = {name: assumed[name] for name in _MAIN_DEFAULTS if name in assumed}
    defaults = settings(assumed)
    if conditions.older_model:
        defaults.append([f"any other defaults of model version {conditions.older_model}"])
    elif len(assumed) < len(conditions.assumed):
        defaults.append(
            ["others as in the results' README" if assumed else "see the results' README"]
        )
    lists = {
        "For": settings(conditions.held | conditions.fixed),
        "Over": [_extent(study, axis, values, system) for axis, values in conditions.over.items()],
        "Defaults:": defaults,
    }
    return [_sentence(opening, phrases) for opening, phrases in lists.items() if phrases]


def _sentence(opening: str, phrases: list[Phrase]) -> list[Phrase]:
    *others, last = phrases
    return [[opening], *([*phrase, ","] for phrase in others), [*last, "."]]


def flag_names(flags: Mapping[str, Mapping[str, Any]], bits: int) -> list[str]:
    """Those of a manifest's ``flags`` that are among the ``bits``, in words."""
    return [name.replace("_", " ") for name, flag in flags.items() if bits & flag["mask"]]
