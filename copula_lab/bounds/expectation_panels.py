"""Adaptive quadrature of a function of (F(x), G(y)) against the mass that a payoff gives to boxes.

That mass, f(x₁, y₁) - f(x₀, y₁) - f(x₁, y₀) + f(x₀, y₀), is exact from four values however kinked f is, and
for a stop-loss it is zero off a line, so most of the plane costs nothing. Each panel takes the midpoint rule
with 1, 4 and 16 cells: the last two are extrapolated, and the first tells how far to trust the result.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .._numerics import EPS
from .._types import Array
from ..margins import Margin
from .expectation_extremes import SHELLS, Payoff

_TAILS = np.concatenate([SHELLS, [1e-10, 1e-8, 1e-6, 1e-4, 1e-3, 0.004, 0.015, 0.04, 0.1, 0.2, 0.3, 0.4]])
_QUARTERS = np.linspace(0, 1, 5)
_MAX_LISTED_ATOMS = 200
#: Seven spans of a panel's side, as indices of its five cuts: the whole, the halves, the quarters.
_FROM, _TO = np.array([0, 0, 2, 0, 1, 2, 3]), np.array([4, 2, 4, 1, 2, 3, 4])
#: The 21 cells of a panel, each as a span of either side, and the rule that it belongs to.
_ACROSS, _UP, _RULE = np.array(
    [(i, j, rule) for rule, spans in enumerate([[0], [1, 2], [3, 4, 5, 6]]) for i in spans for j in spans]
).T


class Axis:
    """One risk along a coordinate z: its value if it is continuous, else the number of an atom."""

    def __init__(self, risk: Margin, knots: Array) -> None:
        self._risk, self._table, self._offset = risk, None, 0.0
        if risk.is_discrete:
            atoms = risk.atoms(0.0)
            if atoms.below == atoms.above == 0:
                self._table = atoms.values
                self._areas = np.append(0, np.cumsum(risk.cdf(atoms.values[:-1]) * np.diff(atoms.values)))
            else:
                self._offset = atoms.values[0] % 1
        self._shells = self._coordinate(risk.quantile(SHELLS)), self._coordinate(risk.isf(SHELLS))
        values = np.concatenate([risk.quantile(np.concatenate([_TAILS, [0.5], knots])), risk.isf(_TAILS)])
        first, last = self._shells[0][-1], self._shells[1][-1]
        if not np.isfinite([first, last]).all():
            raise ValueError(f"margins must have finite quantiles out to the tail level {SHELLS[-1]:g}")
        edges = np.clip(self._coordinate(values), first, last)
        if risk.is_discrete and last - first <= _MAX_LISTED_ATOMS:
            edges = np.concatenate([np.arange(first, last, 4), *self._shells])
        self.edges = np.unique(edges) if first < last else np.array([first, last])

    def _coordinate(self, x: Array) -> Array:
        return x - self._offset if self._table is None else np.searchsorted(self._table, x).astype(float)

    def value(self, z: Array) -> Array:
        """The risk's value at z."""
        return z + self._offset if self._table is None else self._table[z.astype(int)]

    def cuts(self, sides: Array) -> Array:
        """Five cuts for each row (start, end)."""
        z = sides[:, :1] * (1 - _QUARTERS) + sides[:, 1:] * _QUARTERS
        return np.clip(np.floor(z) if self._risk.is_discrete else z, sides[:, :1], sides[:, 1:])

    def levels(self, cuts: Array) -> Array:
        """F in the middle of each of the seven spans."""
        # Panels share their sides, and a cdf can be slow.
        distinct, places = np.unique(cuts[:, 0] + 1j * cuts[:, 4], return_index=True, return_inverse=True)[1:]
        start, end = cuts[distinct][:, _FROM], cuts[distinct][:, _TO]
        if not self._risk.is_discrete:
            return self._risk.cdf((start + end) / 2)[places]
        first, last = self._risk.cdf(self.value(np.stack([start, np.maximum(end - 1, start)])))
        if self._table is None:
            middle = (start + end - 1) / 2
            level = self._risk.cdf(self.value(np.stack([np.floor(middle), np.ceil(middle)]))).mean(axis=0)
        else:
            # Atoms lie unevenly, so no single point will do: take the mean of F over the span.
            i, j = start.astype(int), end.astype(int)
            level = (self._areas[j] - self._areas[i]) / np.where(i < j, self._table[j] - self._table[i], 1)
        return np.clip(level, first, last)[places]

    def is_resolved(self, cuts: Array) -> Array:
        """Whether no quarter skips an atom, so that F is constant on each."""
        return np.logical_and((np.diff(cuts) <= 1).all(axis=1), self._risk.is_discrete)

    def shell(self, sides: Array) -> Array:
        """0 for the bulk, then 1, 2, 3 outwards."""
        low, high = self._shells
        return np.maximum((sides[:, :1] < low).sum(axis=1), (sides[:, 1:] > high).sum(axis=1))


class Panels(NamedTuple):
    """Rows (x₀, x₁, y₀, y₁) with each one's shell, and its integrals and their signed errors in columns."""

    sides: Array
    shells: Array
    values: Array
    errors: Array
    is_exact: Array


class Quadrature:
    """Integrates the columns of ``integrand(u, v)`` against the absolute mass of `payoff`.

    `direction` is +1 for a 2-increasing payoff, -1 for a 2-decreasing one, and 0 while it shows no mass.
    """

    def __init__(
        self, payoff: Payoff, axes: Sequence[Axis], integrand: Callable[[Array, Array], Array]
    ) -> None:
        self._payoff, self._axes, self._integrand = payoff, axes, integrand
        self._witnesses: dict[int, str] = {}
        x, y = (axis.edges for axis in axes)
        middle = [
            axis.value(axis.edges[len(axis.edges) // 4 : -len(axis.edges) // 4 or None]) for axis in axes
        ]
        self._typical = np.abs(payoff(middle[0][:, None], middle[1])).max(initial=0.0)
        sides = np.broadcast_arrays(x[:-1, None], x[1:, None], y[:-1], y[1:])
        self.panels = self._measure(np.reshape(sides, (4, -1)).T)

    @property
    def direction(self) -> int:
        return next(iter(self._witnesses), 0)

    def refine(self, chosen: Array) -> None:
        """Replace each chosen panel by its four quarters."""
        if not chosen.any():
            return
        sides = self.panels.sides[chosen]
        x, y = (axis.cuts(sides[:, 2 * k : 2 * k + 2]) for k, axis in enumerate(self._axes))
        quarters = [
            np.column_stack([x[:, i], x[:, i + 2], y[:, j], y[:, j + 2]]) for i in (0, 2) for j in (0, 2)
        ]
        new = self._measure(np.concatenate(quarters))
        self.panels = Panels(
            *(np.concatenate([old[~chosen], more]) for old, more in zip(self.panels, new, strict=True))
        )

    def _measure(self, sides: Array) -> Panels:
        first, second = self._axes
        x, y = first.cuts(sides[:, :2]), second.cuts(sides[:, 2:])
        fine = self._masses(first.value(x), second.value(y))
        live = fine.any(axis=(1, 2))
        sides, x, y, fine = sides[live], x[live], y[live], fine[live]
        halves = fine.reshape(-1, 2, 2, 2, 2).sum(axis=(2, 4)).reshape(-1, 4)
        masses = np.column_stack([halves.sum(axis=1), halves, fine.reshape(-1, 16)])
        panel, cell = np.nonzero(masses)
        heights = self._integrand(first.levels(x)[panel, _ACROSS[cell]], second.levels(y)[panel, _UP[cell]])
        sums = [
            np.bincount(3 * panel + _RULE[cell], row * masses[panel, cell], 3 * len(x)) for row in heights
        ]
        one, four, sixteen = np.reshape(sums, (len(heights), len(x), 3)).T
        exact = (first.is_resolved(x) & second.is_resolved(y))[:, None]
        values = np.where(exact, sixteen, (4 * sixteen - four) / 3)
        errors = np.where(exact, 0.0, values - (4 * four - one) / 3)
        shells = np.maximum(first.shell(sides[:, :2]), second.shell(sides[:, 2:]))
        return Panels(sides, shells, values, errors, exact[:, 0])

    def _masses(self, x: Array, y: Array) -> Array:
        """The absolute masses of each panel's 4 × 4 cells; masses of both signs are an error."""
        values = self._payoff(x[:, :, None], y[:, None, :])
        masses = np.diff(np.diff(values, axis=1), axis=2)
        size = np.abs(values).max(axis=(1, 2))[:, None, None]
        # Rounding inside the payoff can far exceed that of its result, as in log(1 + x) or x + y - d.
        clear = np.abs(masses) > 1e-9 * (size + self._typical)
        for sign in (1, -1):
            if sign not in self._witnesses and (found := clear & (sign * masses > 0)).any():
                # The box nearest to the middle of the list is the least likely to lie far out in a tail.
                k, i, j = np.argwhere(found)[found.sum() // 2]
                box = f"[{x[k, i]:.6g}, {x[k, i + 1]:.6g}] × [{y[k, j]:.6g}, {y[k, j + 1]:.6g}]"
                self._witnesses[sign] = f"{masses[k, i, j]:.3g} on {box}"
        if len(self._witnesses) > 1:
            raise ValueError(
                "payoff must be 2-increasing or 2-decreasing, but "
                "f(x1, y1) - f(x0, y1) - f(x1, y0) + f(x0, y0) "
                f"is {self._witnesses[1]} and {self._witnesses[-1]}. For a probability see min_cdf"
            )
        masses *= self.direction
        return np.where(masses > 16 * EPS * size, masses, 0.0)
