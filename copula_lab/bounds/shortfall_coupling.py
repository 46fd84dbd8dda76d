"""The coupling end of a bracket for the best expected shortfall.

Rearranging the cells' means gives a coupling, but their own shortfall is too low: it ignores the spread
within cells. For any t, ES ≤ t + E(S - t)⁺ / p, and in each scenario E(S - t)⁺ is at most that of the
two-point law with the scenario's mean and range.
"""

import math

import numpy as np
from scipy import optimize

from .._progress import Progress
from .._types import Array
from ..margins import Margin
from .arrangement import FIRST_ROWS, Arrangement, Refinement, common_denominator
from .convolution import INTEGRAL_ERROR
from .problem import Problem
from .tail import Tail

#: A bottom cell without a lower end is raised to its quantile at each of these shares in turn.
_RAISED = (1.0, 0.1, 1e-3, 1e-6)


def _cells(margin: Margin, rows: int) -> tuple[Array, Array, Array]:
    """Each cell's least value, mean and greatest value, from the top. The last cell may lack the first two."""
    edges = np.arange(rows + 1) / rows
    least = margin.upper_isf(edges[1:])
    greatest = margin.isf(edges[:-1]) if margin.is_discrete else np.append(margin.upper, least[:-1])
    if margin.is_discrete:
        mean, rough = least.copy(), least < greatest
    else:
        # Where the quantiles are smooth, four of them give the mean at a 24th of the cost of quadrature.
        q, mean, rough = least[:-1], np.empty(rows), np.ones(rows, dtype=bool)
        with np.errstate(invalid="ignore", over="ignore"):
            bend = np.abs(np.diff(q, 4))
            error = np.maximum(bend[1:], bend[:-1])
            mean[3:-3] = (13 * (q[2:-3] + q[3:-2]) - q[1:-4] - q[4:-1]) / 24 + error / 10
            rough[3:-3] = ~(error <= 1e-7 * (np.abs(q[3:-2]) + q[rows // 4] - q[3 * rows // 4]))
    mean[rough] = rows * margin.upper_integral(edges[:-1][rough], edges[1:][rough])
    return least, np.clip(mean, least, greatest), greatest


def _top_mean(totals: Array, p: float) -> float:
    count = p * len(totals)
    whole = min(int(count), len(totals) - 1)
    top = np.partition(totals, len(totals) - whole - 1)[-whole - 1 :]
    return float((top[1:].sum() + (count - whole) * top[0]) / count)


def _excess(least: Array, mean: Array, greatest: Array, t: float) -> Array:
    """The most that E(S - t)⁺ can be, given the mean and range of S."""
    with np.errstate(invalid="ignore", divide="ignore"):
        share = np.where(np.isinf(greatest), 1.0, (greatest - t) / (greatest - least))
        return np.where(t <= least, mean - t, np.where(t >= greatest, 0.0, (mean - least) * share))


def _certified(tail: Tail, ranks: Array, cells: Array, p: float) -> float:
    """An upper bound on the expected shortfall of any coupling that keeps the risks in these cells."""
    rows = ranks.shape[1]
    totals = np.zeros((3, rows))
    for own, rank in zip(cells, ranks, strict=True):
        totals += own.take(rank, axis=1)
    # `cells` has every bottom cell without a lower end raised to its top; try lowering it again.
    lowered = np.zeros((len(_RAISED), 3, rows))
    for margin, places in tail.places.items():
        if math.isinf(margin.lower):
            cuts = np.array(_RAISED) / rows
            least = margin.quantile(cuts)
            mean = rows * (margin.lower_integral(cuts, cuts[0]) + cuts * least)
            for index in places:
                change = np.column_stack([least, mean]) - cells[index, :2, -1]
                lowered[:, :2, ranks[index].argmax()] += change
    special = np.flatnonzero(lowered.any(axis=(0, 1)))
    variants = np.moveaxis(totals[:, special] + lowered[:, :, special], 1, 0)
    centre = float(np.quantile(totals[1], 1 - p))
    lowest = float(np.quantile(totals[0], 1 - p, method="lower"))
    highest = float(np.quantile(np.minimum(totals[2], totals[1].max() + abs(centre)), 1 - p / 4))
    ordinary = np.delete(totals, special, axis=1)
    ordinary = ordinary[:, ordinary[2] > lowest]

    def bound(t: float) -> float:
        excess = _excess(*ordinary, t).sum() + _excess(*variants, t).min(axis=0).sum()
        return t + float(excess) / (rows * p)

    candidates = [lowest, centre]
    if lowest < highest:
        span = highest - lowest
        found = optimize.minimize_scalar(
            lambda x: bound(lowest + x * span), bounds=(0, 1), method="bounded", options={"xatol": 1e-7}
        )
        candidates.append(lowest + found.x * span)
    return min(map(bound, candidates)) + INTEGRAL_ERROR * float(np.abs(cells[:, 1, rows // 2]).sum())


def _raised_cells(margin: Margin, rows: int) -> Array:
    cells = np.stack(_cells(margin, rows))
    if math.isinf(margin.lower):
        cells[:, -1] = cells[2, -1]
    return cells


def reach_shortfall(problem: Problem, tail: Tail, proved: float, worst: float) -> tuple[float, str]:
    """An expected shortfall that some coupling does not exceed, and the bracket's note."""
    p, reached = 1 - problem.at, worst
    denominator, rows = common_denominator(tail), FIRST_ROWS
    with Progress("rearranging") as progress:
        arrangement = Arrangement(tail, np.random.default_rng(problem.rng), progress, tables=3)
        refinement = Refinement(arrangement, problem.rtol)
        while True:
            if denominator <= min(2 * rows, arrangement.most_rows):
                rows = denominator * max(1, rows // denominator)
            cells = tail.tabulate(lambda margin: _raised_cells(margin, rows))  # noqa: B023
            resolution = problem.rtol * abs(reached) / 50
            # The last digits of the means' shortfall hide rows that are still uneven, so aim past them.
            arrangement.improve(cells[:, 1], lambda totals: -_top_mean(totals, p), math.inf, resolution)
            reached = min(reached, _certified(tail, arrangement.ranks, cells, p))
            del cells
            if not (factor := refinement.factor(reached, proved, rows)):
                return reached, refinement.note
            rows *= factor
