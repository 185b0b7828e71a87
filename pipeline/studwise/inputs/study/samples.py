"""An axis of seeded Sobol or Latin-hypercube samples."""

import math
import warnings
from typing import NamedTuple

import numpy as np

from studwise.arrays import Array
from studwise.engine.table import Quantity, Table
from studwise.engine.values import check_range, read_value
from studwise.engine.words import OneOf
from studwise.errors import Problems, refuse
from studwise.inputs.files.axes import MAX_LENGTH, read_axis
from studwise.inputs.files.document import Node
from studwise.inputs.study.linked import Linked
from studwise.notation import Mark
from studwise.reductions.sampled_indices import REPLICATES
from studwise.units import COUNT

_COUNT = Quantity("count", "", COUNT, "", valid=f"[1, {MAX_LENGTH}]", whole=True)
_SEED = Quantity("seed", "", COUNT, "", valid="[0, inf)", whole=True)
_METHOD = OneOf("sobol", "lhs", latinhypercube="lhs")
_FORMS = "write {from: a, to: b}, a list, or {distribution: normal, mean: a, sd: b}"


class _Sampling(NamedTuple):
    samples: int
    seed: int
    sobol: bool
    varied: dict[str, Node]


def sampled(table: Table, node: Node, mark: Mark) -> Linked:
    count, seed, sobol, varied = _read(table, node, mark)
    notes = []
    if sobol and count & (count - 1):
        notes.append(f"Sobol points need a power of two to be balanced, and `count` is {count}")
    inputs = _inputs(table, varied, _uniform(sobol, count, len(varied), seed), mark, notes)
    return Linked(np.arange(count, dtype=float), inputs, notes)


def paired(table: Table, node: Node, mark: Mark) -> dict[str, Array]:
    """Two more samples of each input, as two rows, for the sensitivity indices."""
    count, seed, sobol, varied = _read(table, node, mark)
    uniform = uniform_pairs(sobol, count, len(varied), seed)
    a, b = (_inputs(table, varied, sample, mark, []) for sample in uniform)
    return {name: np.stack([a[name], b[name]]) for name in a}


def uniform_pairs(sobol: bool, count: int, inputs: int, seed: int) -> list[Array]:
    """Two independent samples of the unit cube. Point i is of the replicate i mod ``REPLICATES``.

    They are different dimensions of one sequence. Two runs of points of a Sobol sequence, or two
    scramblings of it, would depend on each other.
    """
    uniform = np.empty((count, 2 * inputs))
    for first, generator in enumerate(np.random.default_rng([seed, 1]).spawn(REPLICATES)):
        replicate = uniform[first::REPLICATES]
        replicate[:] = _uniform(sobol, len(replicate), 2 * inputs, generator)
    return np.hsplit(uniform, 2)


def _read(table: Table, node: Node, mark: Mark) -> _Sampling:
    problems = Problems()
    entries = node.entries(["method", "count", "seed", "vary"], problems)
    varied = entries["vary"].entries(table.quantities, problems)
    if "count" not in entries or not entries["vary"].value:
        problems.add("samples need `count`, and inputs under `vary`", "add both keys")
    problems.raise_any()
    count = int(read_value(_COUNT, entries["count"].scalar(), mark))
    seed = int(read_value(_SEED, entries.get("seed", Node("0")).scalar(), mark))
    sobol = _METHOD(entries.get("method", Node("sobol")).text()) == "sobol"
    return _Sampling(count, seed, sobol, varied)


def _uniform(sobol: bool, count: int, dimensions: int, seed: int | np.random.Generator) -> Array:
    from scipy.stats import qmc

    with warnings.catch_warnings(action="ignore"):
        engine = (qmc.Sobol if sobol else qmc.LatinHypercube)(dimensions, rng=seed)
        return np.asarray(np.clip(engine.random(count), 2**-40, 1 - 2**-40))


def _inputs(
    table: Table, varied: dict[str, Node], uniform: Array, mark: Mark, notes: list[str]
) -> dict[str, Array]:
    problems, inputs = Problems(), {}
    # In the order of their names, so that moving a line of the file changes nothing.
    for probabilities, name in zip(uniform.T, sorted(varied), strict=True):
        with problems.at(name, varied[name].place):
            inputs[name] = _draw(table[name], varied[name], probabilities, mark, notes)
    problems.raise_any()
    return inputs


def _draw(
    quantity: Quantity, node: Node, probabilities: Array, mark: Mark, notes: list[str]
) -> Array:
    """The values of one input at the cumulative probabilities ``probabilities``."""
    form = node.value
    if not isinstance(form, dict) or form.keys() & {"count", "step"} or quantity.spelling:
        values = read_axis(quantity, node, mark)
        return np.asarray(values[(probabilities * values.size).astype(int)])

    def number(key: str) -> float:
        return float(read_value(quantity, form[key].scalar(), mark))

    keys = form.keys()
    if keys - {"spacing"} == {"from", "to"}:
        low, high = number("from"), number("to")
        log = OneOf("linear", "log")(form.get("spacing", Node("linear")).text()) == "log"
        if log and min(low, high) <= 0:
            raise refuse("a log range needs ends above zero", "give positive `from` and `to`")
        values = low * (high / low) ** probabilities if log else low + (high - low) * probabilities
    elif keys == {"distribution", "mean", "sd"}:
        log = OneOf("normal", "lognormal")(form["distribution"].text()) == "lognormal"
        spread = Quantity("sd", "", quantity.kind, "")
        sd = float(read_value(spread, form["sd"].scalar(), mark))
        values = _normal(quantity, number("mean"), sd, log, probabilities, notes)
    else:
        raise refuse("the value is neither a range nor a distribution", _FORMS)
    # Round, because the last bits of these functions differ between machines.
    values = values.round() if quantity.whole else np.char.mod("%.12g", values).astype(float)
    check_range(quantity, values)
    return np.asarray(values)


def _normal(
    quantity: Quantity, mean: float, sd: float, log: bool, probabilities: Array, notes: list[str]
) -> Array:
    """``mean`` and ``sd`` are those of the quantity itself, and not of its logarithm."""
    from scipy import stats

    if log and mean <= 0:
        raise refuse("a lognormal mean must be above zero", "give a positive `mean`")
    distribution = stats.norm(mean, sd)
    if log:
        widening = 1 + (sd / mean) ** 2
        distribution = stats.lognorm(math.log(widening) ** 0.5, 0, mean / widening**0.5)
    low, high = distribution.cdf(quantity.ends)
    if (cut := 1 - high + low) > 1e-6:
        name = quantity.name
        notes.append(f"{cut:.2%} of the distribution of `{name}` is out of range and cut off")
    return np.asarray(distribution.ppf(low + (high - low) * probabilities))
