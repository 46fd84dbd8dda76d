"""The search space of the standard bound: boxes (-∞, x] that lie under the surface ψ = s."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .. import formulas
from .._numerics import first_true, value_slack
from .._psi import Psi
from .._types import Array
from ..copulas.base import QuasiCopula
from ..margins import Margin

#: Mass beyond this tail probability is lost to rounding, so the search stops there.
FAR_TAIL = 1e-17
_HUGE = 1e150


@dataclass(frozen=True)
class Boxes:
    """A box is named by its corner x, the last axis of an array."""

    margins: tuple[Margin, ...]
    psi: Psi | None = None
    floor: QuasiCopula | None = None

    @cached_property
    def discrete(self) -> Array:
        """Which risks are discrete."""
        return np.array([margin.is_discrete for margin in self.margins])

    @cached_property
    def reach(self) -> tuple[Array, Array]:
        """Finite stand-ins for the ends of the supports; ψ is never called outside them."""
        low = [m.lower if m.lower > -np.inf else float(m.quantile(FAR_TAIL)) for m in self.margins]
        high = [m.upper if m.upper < np.inf else float(m.isf(FAR_TAIL)) for m in self.margins]
        return np.clip(low, -_HUGE, _HUGE), np.clip(high, -_HUGE, _HUGE)

    @cached_property
    def scale(self) -> Array:
        """A typical spread of each risk."""
        low, high = self.each("quantile", np.repeat([[0.25], [0.75]], len(self.margins), axis=1))
        return np.where(high > low, high - low, 1.0)

    def each(self, method: str, x: Array) -> Array:
        """Apply each margin's `method` to its own coordinate; equal margins share one call."""
        result = np.empty(np.shape(x))
        for margin, columns in self._groups.items():
            result[..., columns] = getattr(margin, method)(x[..., columns])
        return result

    @cached_property
    def _groups(self) -> dict[Margin, list[int]]:
        groups: dict[Margin, list[int]] = {}
        for column, margin in enumerate(self.margins):
            groups.setdefault(margin, []).append(column)
        return groups

    def total(self, x: Array) -> Array:
        """ψ at the corner."""
        return x.sum(axis=-1) if self.psi is None else self.psi(np.clip(x, *self.reach))

    def least_mass(self, u: Array) -> Array:
        """The least probability of a box whose sides have the probabilities `u`."""
        if self.floor is None:
            return formulas.lower_frechet(list(np.moveaxis(u, -1, 0)))
        return self.floor._evaluate(u)

    def mass(self, x: Array) -> Array:
        """The least probability of the box."""
        return self.least_mass(self.each("cdf", x))

    def slack(self, x: Array, s: Any) -> Any:
        """Within this distance of s, a total of atoms counts as equal to it."""
        if not self.discrete.all():
            return 0.0
        return value_slack(np.abs(s) + np.minimum(np.abs(x).sum(axis=-1), 1e6))

    def fits(self, x: Array, s: Any, strict: bool) -> Array:
        """Whether ψ(x) ≤ s, or ψ(x) < s if `strict`."""
        total, slack = self.total(x), self.slack(x, s)
        return total < s - slack if strict else total <= s + slack

    def stretch(self, x: Array, axis: int, s: Any, strict: bool) -> Array:
        """The corner with coordinate `axis` as large as fits; -∞ there if nothing does."""
        corner = np.array(x, dtype=float)
        if self.psi is None:
            corner[..., axis] = 0.0
            room = s - corner.sum(axis=-1)
            if self.discrete[axis]:
                slack = value_slack(np.abs(s) + np.abs(corner).sum(axis=-1))
                room = np.nextafter(room - slack, -np.inf) if strict else room + slack
            corner[..., axis] = room
            return corner

        def too_far(end: Array) -> Array:
            corner[..., axis] = end
            return ~self.fits(corner, s, strict)

        low, high = (np.full(corner.shape[:-1], end[axis]) for end in self.reach)
        edge = first_true(too_far, low, np.nextafter(high, np.inf))
        corner[..., axis] = np.where(edge > low, np.nextafter(edge, -np.inf), -np.inf)
        return corner

    def reflected(self) -> "Boxes":
        """The problem for -X and -ψ(-x), whose lower bounds are this one's upper bounds."""
        mirror = {margin: margin.reflected() for margin in self._groups}
        psi = self.psi
        return Boxes(tuple(mirror[m] for m in self.margins), None if psi is None else Psi(lambda x: -psi(-x)))


def spread_levels(count: int) -> Array:
    """Levels from 0 to 1/2: evenly spaced, and geometrically toward 0."""
    return np.union1d(np.linspace(0, 0.5, count), np.geomspace(1e-16, 0.5 / count, count // 3 + 2))


def ladder(margin: Margin, count: int) -> Array:
    """Where to try a corner: every atom, or about 3 `count` quantiles that reach into both tails."""
    levels = spread_levels(count)
    points = np.concatenate([margin.quantile(levels), margin.isf(levels)])
    if margin.is_discrete:
        points = np.append(points, margin.atoms().values)
    return np.unique(points[np.abs(points) < _HUGE])
