"""Shuffles of M: each risk is a one-to-one, piecewise monotone function of the other."""

from typing import Any

import numpy as np

from .. import _checks
from .._types import Array
from .base import Copula
from .support import Piece, Segment


class Shuffle(Copula):
    """Cut the support of M into vertical strips, put them in another order and turn some upside down.

    One strip gives M, or W if it is flipped (Mikusiński, Sherwood and Taylor's shuffles, as the
    Embrechts-Höing-Puccetti preprint uses them in Section 3.1).

    Parameters
    ----------
    order : sequence of int
        A permutation of 0, …, k - 1: the i-th strip from the left is the ``order[i]``-th from the bottom.
    widths : sequence of float, optional
        The widths from left to right, which add up to 1. Equal by default.
    flipped : sequence of bool, optional
        Whether the support falls in each strip. By default it rises in all.

    Examples
    --------
    >>> worst = Shuffle([0, 1], widths=[0.75, 0.25], flipped=[False, True])  # C_t for t = 3/4
    >>> worst.cdf([0.875, 0.875]), worst.partner(0.8125), worst.kendall_tau()
    (0.75, 0.9375, 0.875)
    """

    order: Array
    widths: Array
    flipped: Array
    _across: Array
    _up: Array

    def __init__(self, order: Any, widths: Any = None, flipped: Any = None) -> None:
        places = _checks.array("order", order)
        count = places.size
        if places.ndim != 1 or count == 0 or not np.array_equal(np.sort(places), np.arange(count)):
            raise ValueError(f"order must be a permutation of 0, …, k - 1, got {_checks.brief(order)}")
        sizes = np.full(count, 1 / count) if widths is None else _checks.unit_array("widths", widths)
        if sizes.shape != (count,) or abs(sizes.sum() - 1) > 1e-9:
            raise ValueError(f"widths must be {count} numbers that add up to 1, got {_checks.brief(widths)}")
        falls = np.zeros(count) if flipped is None else _checks.array("flipped", flipped)
        if falls.shape != (count,) or not np.isin(falls, (0, 1)).all():
            raise ValueError(f"flipped must be {count} times True or False, got {_checks.brief(flipped)}")
        across, up = (np.append(0, np.cumsum(w)) for w in (sizes, sizes[np.argsort(places)]))
        self._set(order=places.astype(int), widths=sizes, flipped=falls.astype(bool))
        self._set(_across=across / across[-1], _up=up / up[-1])

    def partner(self, u: Any) -> Any:
        """The v that goes with `u`: the support is the graph of this function."""
        return _checks.unwrap(self._partner(_checks.unit_array("u", u)))

    def _partner(self, u: Array) -> Array:
        strip = np.searchsorted(self._across, np.minimum(u, np.nextafter(1, 0)), side="right") - 1
        along, place = u - self._across[strip], self.order[strip]
        return np.clip(
            np.where(self.flipped[strip], self._up[place + 1] - along, self._up[place] + along), 0, 1
        )

    def _cdf(self, u: Array) -> Array:
        total = np.zeros(len(u))
        for left, bottom, width, falls in zip(
            self._across, self._up[self.order], self.widths, self.flipped, strict=False
        ):
            x, y = np.clip(u[:, 0] - left, 0, width), np.clip(u[:, 1] - bottom, 0, width)
            total += np.maximum(x + y - width, 0) if falls else np.minimum(x, y)
        return total

    def _conditional(self, u: Array, v: Array) -> Array:
        return np.where(self._partner(u) <= v, 1.0, 0.0)

    def _rvs(self, size: int, rng: np.random.Generator) -> Array:
        u = rng.random(size)
        return np.column_stack([u, self._partner(u)])

    def _pieces(self) -> list[Piece]:
        starts, ends = self._up[self.order + self.flipped], self._up[self.order + ~self.flipped]
        rows = np.column_stack([self.widths, self._across[:-1], starts, self._across[1:], ends])
        return [Segment(*row) for row in rows.tolist() if row[0] > 0]

    def _kendall_tau(self) -> float:
        discordant = sum(
            width * self.widths[:i][self.order[:i] > place].sum()
            for i, (width, place) in enumerate(zip(self.widths, self.order, strict=True))
        )
        return float(1 - 4 * discordant - 2 * np.sum(self.widths[self.flipped] ** 2))

    def _spearman_rho(self) -> float:
        u, v = self._across[:-1] + self.widths / 2, self._up[self.order] + self.widths / 2
        slopes = np.where(self.flipped, -1, 1)
        return float(self.widths @ (12 * (u - 0.5) * (v - 0.5) + slopes * self.widths**2))
