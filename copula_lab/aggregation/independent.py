"""The law of a sum of independent risks, at least one of them continuous."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._numerics import EPS, first_true, level_slack
from .._progress import Progress
from .._types import Array
from ..law import Law
from ..margins import Margin
from . import panels
from .composite import OneLargeLoss
from .panels import Panels
from .tabulated import distinct, mean_of_sum, sum_slack

#: Up to this many values of the discrete risks' sum are listed; further risks go into the panels.
_MAX_ATOMS = 20_000
_MAX_PAIRS = 4_000_000
#: In a longer list, neighbouring atoms are pooled up to this mass.
_POOL = 1e-7
#: Beyond this tail probability the sum is taken to be large through one risk alone.
_FAR_TAIL = 1e-15
_BLOCK = 2**16


class _Shifts(NamedTuple):
    """A discrete risk, and the largest error of its cdf."""

    values: Array
    masses: Array
    error: float

    def average(self, function: Callable[[Array], tuple[Array, ...]], s: Array) -> tuple[Array, ...]:
        """E function(s - this risk), for each of the function's results."""

        def block(points: Array) -> tuple[Array, ...]:
            return tuple(side @ self.masses for side in function(points[:, None] - self.values))

        return panels.in_blocks(block, max(_BLOCK // len(self.values), 1))(s)

    def plus(self, other: "_Shifts") -> "_Shifts | None":
        """The sum of two independent risks, unless it has too many values."""
        if len(self.values) * len(other.values) > _MAX_PAIRS:
            return None
        totals = np.add.outer(self.values, other.values)
        values, _, position = distinct(totals, sum_slack(totals, max(-self.values[0], -other.values[0], 0)))
        masses = np.bincount(position.ravel(), np.outer(self.masses, other.masses).ravel())
        real = masses > 1e-25
        if real.sum() > _MAX_ATOMS and len(self.values) > 1:
            return None
        return _Shifts(values[real], masses[real], self.error + other.error)


def _shifts(margin: Margin) -> _Shifts:
    """The atoms, with each tail that is too long to list gathered at its mean."""
    atoms = margin.atoms()
    values, masses, error = atoms.values, atoms.probabilities, atoms.below + atoms.above
    if len(values) > _MAX_ATOMS:
        pool = np.cumsum((masses > _POOL) | (np.diff(np.cumsum(masses) // _POOL, prepend=0) > 0))
        weights = np.bincount(pool, masses)
        values, masses = np.bincount(pool, masses * values)[weights > 0], weights[weights > 0]
        values, error = values / masses, error + 2 * _POOL
    ends = np.array([margin.lower_integral(0.0, atoms.below), margin.upper_integral(0.0, atoms.above)])
    ends = ends / np.maximum([atoms.below, atoms.above], 1e-300)
    first, last = np.where(np.isfinite(ends), ends, values[[0, -1]])
    values = np.concatenate([[first], values, [last]])
    masses = np.concatenate([[atoms.below], masses, [atoms.above]])
    return _Shifts(values[masses > 0], masses[masses > 0] / masses.sum(), error)


def _multiple(risk: Panels, count: int, tolerance: float) -> Panels:
    """The sum of `count` independent copies, by doubling."""
    if count == 1:
        return risk
    half = _multiple(risk, count // 2, tolerance)
    even = half.plus(half, tolerance)
    return even.plus(risk, tolerance) if count % 2 else even


def _shifted(risk: Panels, shifts: _Shifts, tolerance: float) -> Panels:
    ends = shifts.values[[0, -1]]
    seeds = risk.landmarks + np.interp(np.linspace(0, 1, len(risk.landmarks)), [0, 1], ends)
    return panels.fit(lambda s: shifts.average(risk.tails, s), seeds, tolerance, risk.error + shifts.error)


class IndependentSum(Law):
    """The continuous risks' sum as `Panels`, averaged over the values of the discrete risks' sum."""

    def __init__(self, margins: Sequence[Margin]) -> None:
        self._margins = margins
        tolerance = float(np.clip(1.5e-7 / len(margins), 1e-11, 2e-8))
        self._smoothed = [margin for margin in margins if not margin.is_discrete]
        counts = Counter(self._smoothed)
        self._shifts = _Shifts(np.zeros(1), np.ones(1), 0.0)
        with Progress("Convolving") as progress:
            total = None
            for done, (margin, count) in enumerate(counts.items()):
                group = _multiple(panels.of_margin(margin, tolerance), count, tolerance)
                total = group if total is None else total.plus(group, tolerance)
                progress.update(done / len(set(margins)))
            assert total is not None
            discrete = {margin: _shifts(margin) for margin in dict.fromkeys(margins) if margin.is_discrete}
            # The widest are listed first: their gaps are the hardest to draw with panels.
            for margin in sorted((m for m in margins if m.is_discrete), key=_spacing, reverse=True):
                if listed := self._shifts.plus(discrete[margin]):
                    self._shifts = listed
                else:
                    total = _shifted(total, discrete[margin], tolerance)
                    self._smoothed.append(margin)
                progress.update("adding the discrete risks")
        self._panels = total
        self.method, self.error = "convolution", total.error + self._shifts.error + self._blur() + 1e-9
        self._top = float(total.edges[np.argmax(total.tails(total.edges)[1] < _FAR_TAIL)])

    def _blur(self) -> float:
        """How far the cdf moves with the last digit of the risks: much, where their densities blow up."""
        sizes = {
            margin: min(abs(margin.quantile([0.01, 0.99]))) if np.isinf(margin.upper) else abs(margin.upper)
            for margin in dict.fromkeys(self._smoothed)
        }
        edges = self._panels.edges
        step = 4 * EPS * (sum(sizes[margin] for margin in self._smoothed) + np.abs(edges))
        return float(np.max(self._panels.tails(edges + step)[0] - self._panels.tails(edges - step)[0]))

    @cached_property
    def _far(self) -> OneLargeLoss:
        return OneLargeLoss(self._smoothed)

    def _tails(self, s: Array) -> tuple[Array, Array]:
        below, above = self._shifts.average(self._panels.tails, s)
        return np.where(below < above, below, 1 - above), np.where(below < above, 1 - below, above)

    def _cdf(self, s: Array) -> Array:
        return self._tails(s)[0]

    def _sf(self, s: Array) -> Array:
        return self._tails(s)[1]

    def _pmf(self, s: Array) -> Array:
        return np.zeros(len(s))

    def _quantile(self, level: Array) -> Array:
        tail = np.minimum(level, 1 - level)
        slack = np.minimum(level_slack(tail), 1e-9 * tail)  # for a level on a flat stretch of the cdf

        def is_reached(s: Array) -> Array:
            below, above = self._tails(s)
            return np.where(level <= 0.5, below >= level - slack, above <= 1 - level + slack)

        low, high = self._panels.edges[[0, -1]] + [self._shifts.values.min(), self._shifts.values.max()]
        return first_true(is_reached, np.full(len(level), low), high)

    def _stop_loss(self, d: Array) -> Array:
        if any(np.isinf(margin.upper_integral(0.0, 0.5)) for margin in set(self._margins)):
            return np.full(len(d), np.inf)

        def premium(retention: Array) -> tuple[Array]:
            beyond, position = np.unique(np.maximum(retention, self._top), return_inverse=True)
            far = self._far._stop_loss(beyond)[position].reshape(retention.shape)
            return (self._panels.area_above(retention, self._top) + far,)

        return self._shifts.average(premium, d)[0]

    def _mean(self) -> float:
        return mean_of_sum(self._margins)


def _spacing(margin: Margin) -> float:
    """The typical gap between neighbouring atoms."""
    values = np.unique(margin.quantile(np.linspace(1e-4, 1 - 1e-4, 1000)))
    return float(np.median(np.diff(values))) if len(values) > 1 else np.inf
