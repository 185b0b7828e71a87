"""The mathematics of the Sobol indices, without a study."""

import itertools

import numpy as np
import pytest
from pytest import approx
from SALib.analyze import sobol

from studwise.inputs.study.samples import uniform_pairs
from studwise.reductions import grid_indices, sampled_indices
from studwise.reductions.grid_indices import Box

# The Ishigami function with a = 7 and b = 0.1. Its variances follow by integration.
V1, V2, V13 = (1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * np.pi**8 * 8 / 225
ISHIGAMI = np.array([[V1, V2, 0], [V1 + V13, V2, V13]]) / (V1 + V2 + V13)


def ishigami(*uniform):
    x, y, z = ((2 * u - 1) * np.pi for u in uniform)
    return np.sin(x) * (1 + 0.1 * z**4) + 7 * np.sin(y) ** 2


def by_boxes(values, sides):
    """Both kinds of index over the last axes, which are cut into boxes with these sides."""
    shape, factors = values.shape[-len(sides) :], len(sides)
    cut = [side < size for side, size in zip(sides, shape, strict=True)]
    pieces = [
        [range(size)[start : start + side] for start in range(0, size, side)]
        for size, side in zip(shape, sides, strict=True)
    ]
    boxes = {box: values[..., *np.ix_(*box)] for box in itertools.product(*pieces)}
    first = [Box(box, grid_indices.first_order_sums(x, factors)) for box, x in boxes.items()]
    total = [Box(box, grid_indices.total_sums(x, factors, cut)) for box, x in boxes.items()]
    return np.array([grid_indices.first_order(first), grid_indices.total(total)])


def by_definition(values):
    axes = range(values.ndim)
    first = [values.mean(tuple(set(axes) - {axis})).var() for axis in axes]
    return np.array([first, [values.var(axis).mean() for axis in axes]]) / values.var()


def picked_and_frozen(count, seed, sobol_points=True):
    a, b = uniform_pairs(sobol_points, count, 3, seed)
    mixed = [np.where(np.arange(3) == factor, b, a) for factor in range(3)]
    return np.array([ishigami(*sample.T) for sample in (a, b, *mixed)])


@pytest.mark.parametrize("sides", [(5, 7, 1, 6), (2, 3, 1, 4), (1, 7, 1, 1), (4, 1, 1, 6)])
def test_any_boxes_give_the_indices_of_the_definition(sides):
    values = np.random.default_rng(0).lognormal(size=(2, 5, 7, 1, 6)).cumsum(2)
    expected = np.stack([by_definition(grid) for grid in values], 1)
    assert by_boxes(values, sides) == approx(expected, abs=1e-13)


def test_a_fine_grid_gives_the_indices_of_the_ishigami_function():
    middles = (np.arange(100) + 0.5) / 100
    values = ishigami(*np.ix_(middles, middles, middles))
    assert by_boxes(values, (40, 50, 100)) == approx(ISHIGAMI, abs=5e-4)


def test_a_large_mean_costs_no_digits():
    values = np.random.default_rng(1).integers(0, 100, (6, 5, 4)).astype(float)
    assert by_boxes(values + 1e9, (4, 2, 3)) == approx(by_definition(values), abs=1e-8)


@pytest.mark.parametrize("odd", [np.nan, np.inf, -np.inf])
def test_one_value_that_is_not_finite_leaves_its_grid_without_indices(odd):
    values = np.random.default_rng(2).random((2, 5, 64))
    values[0, 3, 2] = odd
    for indices in (*by_boxes(values, (2, 40)), *sampled_indices.estimate(values, total=True)):
        assert np.isnan(indices[0]).all()
        assert np.isfinite(indices[1]).all()


@pytest.mark.parametrize("constant", [0.0, 0.1, -3e20])
def test_an_output_that_is_constant_but_for_rounding_has_no_indices(constant):
    noise = np.random.default_rng(3).random((5, 70)) + 1
    for values in (np.full(noise.shape, constant), constant * noise / noise):
        assert np.isnan(by_boxes(values, (2, 30))).all()
        assert np.isnan(sampled_indices.estimate(values, total=False)).all()


def test_the_estimates_are_those_of_salib():
    outputs = picked_and_frozen(512, seed=0)
    # SALib wants f(A), the mixed points and f(B) of each sample in turn.
    in_turn = outputs[[0, 2, 3, 4, 1]].T.ravel()
    problem = {"num_vars": 3, "names": list("xyz")}
    theirs = sobol.analyze(problem, in_turn, calc_second_order=False, num_resamples=2, seed=1)
    assert sampled_indices.estimate(outputs, total=True).value == approx(theirs["ST"], abs=1e-12)
    # SALib centres the outputs on the mean of all points, and not on that of A and B.
    moved = (outputs.mean() - outputs[:2].mean()) * (outputs[2:] - outputs[0]).mean(1)
    expected = theirs["S1"] + moved / outputs[:2].var()
    assert sampled_indices.estimate(outputs, total=False).value == approx(expected, abs=1e-12)


@pytest.mark.parametrize(("count", "sobol_points"), [(512, True), (300, False)])
def test_the_intervals_cover_the_true_indices_as_often_as_stated(count, sobol_points):
    outputs = np.array([picked_and_frozen(count, seed, sobol_points) for seed in range(150)])
    estimates = [sampled_indices.estimate(outputs, total) for total in (False, True)]
    covered = np.array(
        [(x.low <= true) & (true <= x.high) for x, true in zip(estimates, ISHIGAMI, strict=True)]
    )
    # Three standard errors of a share of 150 runs are 0.053, and of all 900 intervals 0.022.
    assert covered.mean(1).min() > 0.95 - 0.053
    assert covered.mean() == approx(0.95, abs=0.022)
