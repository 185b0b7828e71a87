"""Branch and bound for one column: a branch is a grid, that is a first depth and a pitch.

The grids are solved in the order of their lower bounds. A grid is skipped if its bound is no better
than the best layout so far, the ``incumbent``. Ties are settled afterwards, by ``simplest``.
"""

import math
from dataclasses import replace
from itertools import islice

import numpy as np

from studwise.arrays import Array
from studwise.optimiser.allocate import (
    NEVER,
    Effort,
    Solved,
    allocate,
    quick_bounds,
    round_up,
    tight_bounds,
)
from studwise.optimiser.grids import all_grids, make_grids, select
from studwise.optimiser.kernels import evaluation
from studwise.optimiser.problem import Layout, Problem

EFFORT = 3e8
"""Enough for a few seconds. If the proof needs more, the result has a lower bound instead."""
_MOST_BOUNDED = 3e7
_MOST_SUBSETS = 200


def shortfalls_when_full(problem: Problem, grids: Array) -> tuple[dict[str, Array], Array]:
    """The shortfalls and κ with every place filled. More studs never harm any limit."""
    table, kappa = evaluation.check_full_grids(problem.numbers, grids, True)
    shortfalls = dict(zip(evaluation.LIMITS, table.T, strict=True))
    shortfalls["elastic" if problem.no_yield else "slip"] = shortfalls.pop("slip")
    return shortfalls, kappa


def _feasible_grids(problem: Problem, lowered: bool) -> Array:
    """The grids on which some layout holds."""
    # Under a limit on slip, a grid's search can miss the layouts that leave its top place empty.
    grids = all_grids(problem.positions, lowered, problem.uniform or lowered)
    return _feasible_among(problem, grids) if problem.sizes else grids[:0]


def _feasible_among(problem: Problem, grids: Array) -> Array:
    shortfalls, _ = evaluation.check_full_grids(problem.numbers, grids, False)
    return select(grids, shortfalls.max(axis=1) <= 0)


def slip_may_bind(problem: Problem) -> bool:
    """Whether a layout that reaches κ can slip too far: R is at most V above Lt."""
    return any(
        load.c * load.V * (problem.Lt + (1 - load.kappa) * (problem.H - problem.Lt))
        > problem.slip_limit
        for load in problem.loads
    )


def feasible(problem: Problem) -> bool:
    if problem.positions.varies and problem.uniform:
        return uniform(problem) is not None
    if problem.positions.varies and problem.restricted:
        return any(map(feasible, problem.narrowed(problem.row_kinds or 1)))
    if len(_feasible_grids(problem, False)):
        return True
    return slip_may_bind(problem) and len(_feasible_grids(problem, True)) > 0


def uniform(problem: Problem) -> Layout | None:
    """The best layout of equal rows at equal distances."""
    layout = _best_uniform(_without_slip_limit(problem), all_grids(problem.positions, False))
    if layout and not problem.holds(layout):
        return _best_uniform(problem, all_grids(problem.positions, True))
    return layout


def _best_uniform(problem: Problem, grids: Array) -> Layout | None:
    most_rows = int(grids["places"].max(initial=0))
    index, rows, size, kappa = evaluation.best_equal_rows(problem.numbers, grids, most_rows)
    if index < 0:
        return None
    first, pitch, _ = grids[index].item()
    return Layout.on(first, pitch, [int(size)] * rows, kappa)


def _without_slip_limit(problem: Problem) -> Problem:
    return replace(problem, slip_limit=np.inf)


def solve_grid(problem: Problem, first: int, pitch: int) -> Layout | None:
    """The best layout for one first depth and pitch. The layout with every place filled holds."""
    grids = make_grids(problem.positions, [first], [pitch])
    if problem.uniform:
        return _best_uniform(problem, grids)
    subproblems = problem.narrowed(problem.row_kinds or 1) if problem.restricted else [problem]
    best = None
    for subproblem in islice(subproblems, _MOST_SUBSETS):
        usable, effort = _feasible_among(subproblem, grids), Effort(EFFORT / 4)
        best = _best_first(subproblem, usable, best, NEVER, subproblem.elastic_slip, effort).layout
    if best is None and not problem.restricted and len(grids := _feasible_among(problem, grids)):
        first, pitch, places = grids[0].item()
        counts = problem.positions.largest[first::pitch][:places].tolist()
        _, kappa = shortfalls_when_full(problem, grids)
        return Layout.on(first, pitch, counts, float(kappa[0]))
    return best


def solve(problem: Problem, most: int, effort: Effort) -> Solved:
    """The best of all layouts with at most ``most`` studs."""
    if problem.uniform or not feasible(problem):
        layout = uniform(problem) if problem.uniform else None
        return Solved(layout, layout.studs if layout else NEVER)
    incumbent = uniform(problem) if most >= NEVER else None
    relaxed = _solve_with_any_kinds(problem, incumbent, most, effort)
    if problem.restricted and relaxed.layout:
        kinds = problem.positions.kinds_in(relaxed.layout.steps, relaxed.layout.counts)
        if kinds > (problem.row_kinds or 1):
            return _branch_on_kinds(problem, incumbent, most, effort, relaxed.bound)
    return relaxed


def _branch_on_kinds(
    problem: Problem, incumbent: Layout | None, most: int, effort: Effort, known_bound: int
) -> Solved:
    """Try each choice of ``row_kinds`` kinds of row, until one reaches the ``known_bound``."""
    bound, infeasible = NEVER, set()
    for subproblem in problem.narrowed(problem.row_kinds or 1):
        most = min(most, incumbent.studs - 1) if incumbent else most
        if most < known_bound or effort.left <= 0:
            bound = known_bound
            break
        effort.left -= 20_000
        largest_rows = subproblem.positions.largest.tobytes()
        if largest_rows in infeasible or not feasible(subproblem):
            infeasible.add(largest_rows)
            continue
        layout, fewest = _solve_with_any_kinds(subproblem, None, most, effort, known_bound)
        incumbent, bound = layout or incumbent, min(bound, fewest)
    return Solved(incumbent, min(max(bound, known_bound), incumbent.studs if incumbent else NEVER))


def _solve_with_any_kinds(
    problem: Problem, incumbent: Layout | None, most: int, effort: Effort, known_bound: int = 0
) -> Solved:
    """First relax the limit on slip: few grids are then left, and their optimum is a bound."""
    relaxation = _without_slip_limit(problem)
    grids = _feasible_grids(relaxation, False)
    relaxed = _best_first(relaxation, grids, incumbent, most, False, effort, known_bound)
    if relaxed.layout is None or relaxed.layout is incumbent:
        return relaxed
    if not slip_may_bind(problem) or problem.holds(relaxed.layout):
        return relaxed
    grids = _feasible_grids(problem, True)
    layout, bound = _best_first(problem, grids, incumbent, most, True, effort, relaxed.bound)
    return Solved(layout, max(bound, relaxed.bound))


def _best_first(
    problem: Problem,
    grids: Array,
    incumbent: Layout | None,
    most: int,
    limit_slip: bool,
    effort: Effort,
    known_bound: int = 0,
) -> Solved:
    """Solve each grid whose bound is below the incumbent's studs, the lowest bound first."""
    most_that_fit = int(grids["places"].max(initial=0)) * problem.sizes[-1]
    most = min(most, most_that_fit, incumbent.studs - 1 if incumbent else most)
    if most < max(problem.least, known_bound):
        bounds = np.full(len(grids), NEVER)
    elif len(grids) * most > _MOST_BOUNDED:
        bounds = np.full(len(grids), max(problem.least, known_bound))
    else:
        bounds = quick_bounds(problem, grids, most, limit_slip)
    for index in np.lexsort([grids["first"], -grids["places"], bounds]):
        if max(bounds[index], known_bound) > most or effort.left <= 0:
            break
        layout, bound = allocate(problem, grids[index], most, limit_slip, effort)
        bounds[index] = max(bound, bounds[index])
        if layout:
            incumbent, most = layout, layout.studs - 1
    bound = min(int(bounds.min(initial=NEVER)), most + 1)
    return Solved(incumbent, round_up(bound, problem.positions.unit))


def simplest(problem: Problem, best: Layout) -> Layout:
    """Among layouts with as many studs: the fewest different rows, and then the highest κ."""
    equal_rows = uniform(problem)
    if equal_rows and equal_rows.studs <= best.studs:
        return equal_rows
    effort, positions = Effort(EFFORT / 16), problem.positions
    grid_of_best = make_grids(positions, [best.steps[0]], [best.pitch])
    grids = np.concatenate([_feasible_grids(problem, False), grid_of_best], dtype=evaluation.GRID)
    grids_by_kinds = {len(positions.kinds) + 1: grids}

    def grids_for(kinds: int) -> Array:
        """The grids that may be enough if only so many of the smallest kinds are used."""
        if kinds not in grids_by_kinds:
            subproblem = problem.only(tuple(range(kinds))[::-1])
            grids_by_kinds[kinds] = _prune(subproblem, grids_for(kinds + 1), best.studs, effort)
        return grids_by_kinds[kinds]

    for kinds in range(1, best.complexity + 1):
        incumbent = best if kinds == best.complexity else None
        for chosen in islice(positions.choices(kinds), _MOST_SUBSETS):
            if not len(grids := grids_for(chosen[0] + 1)):
                break
            if best.studs % math.gcd(*(positions.kinds[kind].size for kind in chosen)) == 0:
                incumbent = _highest_kappa(
                    problem.only(chosen), grids, best.studs, incumbent, effort
                )
        if incumbent:
            return incumbent
    return best


def stiffest(problem: Problem, best: Layout) -> Layout:
    """Among layouts with as many studs, the one with the highest κ.

    Two targets take turns. One just above the best κ proves that it is the highest. One halfway
    to a κ that is out of reach keeps the number of steps small.
    """
    effort, out_of_reach = Effort(EFFORT / 4), 1.0

    def reaching(kappa: float) -> Layout | None:
        layout = solve(problem.beyond(kappa), best.studs, effort).layout
        return layout if layout and layout.studs <= best.studs and layout.kappa > kappa else None

    while stiffer := reaching(best.kappa):
        halfway = (stiffer.kappa + out_of_reach) / 2
        best = reaching(halfway) or stiffer
        if best is stiffer:
            out_of_reach = halfway
    return best


def _prune(problem: Problem, grids: Array, studs: int, effort: Effort) -> Array:
    """Leave out the grids whose lower bound is above ``studs``."""
    limit_slip = problem.elastic_slip
    grids = select(grids, quick_bounds(problem, grids, studs, limit_slip) <= studs)
    return select(grids, tight_bounds(problem, grids, studs, limit_slip, effort) <= studs)


def _highest_kappa(
    problem: Problem, grids: Array, studs: int, incumbent: Layout | None, effort: Effort
) -> Layout | None:
    """Ask for a little more than the incumbent's κ, until no layout with ``studs`` reaches it."""
    grids, target = select(grids, grids["places"] * problem.sizes[-1] >= studs), 0.0
    while len(grids) and effort.left > 0:
        target = max(target, incumbent.kappa) if incumbent else target
        harder = problem.beyond(target) if incumbent else problem
        grids = _prune(harder, grids, studs, effort)
        for index, grid in enumerate(grids):
            if layout := allocate(harder, grid, studs, problem.elastic_slip, effort).layout:
                incumbent = min(incumbent or layout, layout, key=lambda layout: layout.rank)
                grids, target = grids[index:], layout.kappa
                break
        else:
            break
    return incumbent
