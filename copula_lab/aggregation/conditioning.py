"""The factor method: add independent risks given the common factor, then average over the factor."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import reduce

import numpy as np

from .._numerics import EPS
from .._progress import Progress
from .._types import Array
from .convolution import plan_convolution
from .factors import Factor
from .portfolio import Portfolio
from .tabulated import TabulatedLaw

#: Entries of the arrays for one batch of nodes; small enough to stay near the processor's cache.
_BATCH = 2**18
_MAX_NODES = 3e6
_MAX_CELLS = 2e6


class FactorMethod:
    """The work for one portfolio, with its rough cost in `seconds`: infinite if that would pass `limit`."""

    def __init__(self, portfolio: Portfolio, factor: Factor, tolerance: float, limit: float) -> None:
        self._portfolio, self._factor, self._tolerance = portfolio, factor, tolerance
        nodes, risks = factor.rule.size, portfolio.risks
        self.seconds = math.inf
        if nodes > _MAX_NODES:
            return
        if portfolio.psi is None:
            # Risks with one law and one loading share their polynomial.
            labels = [(id(risk), kind) for risk, kind in zip(risks, factor.kinds, strict=True)]
            counts = Counter(labels)
            self._leaders = list({label: index for index, label in enumerate(labels)}.values())
            supports = [portfolio.units[0][index] for index in self._leaders]
            self._sum = plan_convolution(supports, list(counts.values()), limit / nodes)
            self._width, each, once = self._sum.width, self._sum.seconds, 0.0
        elif portfolio.cells <= _MAX_CELLS:
            self._leaders = list(range(len(risks)))
            running = np.cumprod(portfolio.shape, dtype=float)
            self._split = int(np.argmin(running + portfolio.cells / running)) + 1
            self._width = int(running[self._split - 1] + portfolio.cells / running[self._split - 1])
            each, once = 6e-11 * portfolio.cells + 4e-9 * self._width, 3e-7 * portfolio.cells
        else:
            return
        self._atoms = sum(portfolio.shape[index] for index in self._leaders)
        self.seconds = once + nodes * (each + 2e-8 * self._atoms)

    def __call__(self) -> TabulatedLaw:
        portfolio, risks = self._portfolio, [self._portfolio.risks[index] for index in self._leaders]
        below = np.concatenate([risk.below for risk in risks])
        above = np.concatenate([risk.above for risk in risks])
        sizes = np.array([len(risk.values) for risk in risks])
        conditional = self._factor.given(below, above, np.repeat(self._leaders, sizes - 1))
        ends = np.cumsum(sizes)
        before_gap = np.delete(np.arange(self._atoms), ends - 1)
        nodes, weights = self._factor.rule.build()
        mix = self._sum.mix if portfolio.psi is None else self._mix_cells
        batch = max(_BATCH // max(self._width, self._atoms), 1 if portfolio.psi is None else 128)
        batch = max(batch, min(len(risks) // 8, 8 * _BATCH // self._width))  # many risks: fewer, larger steps
        masses, levels = np.zeros(1), np.zeros(len(below))
        with Progress("Averaging over the common factor") as progress:
            for start in range(0, len(weights), batch):
                weight, cdfs = weights[start : start + batch], conditional(nodes[start : start + batch])
                probabilities = np.ones((self._atoms, len(weight)))
                probabilities[before_gap] = cdfs
                probabilities[before_gap + 1] -= cdfs
                by_risk = [probabilities[end - size : end] for end, size in zip(ends, sizes, strict=True)]
                masses, levels = masses + mix(by_risk, weight), levels + cdfs @ weight
                progress.update(start / len(weights))
        error = 8 * EPS * len(portfolio.risks)
        if len(weights) > 1:
            # The rule must give the margins back; where it does not, the bound behind it has not held.
            missed = np.abs(levels - below).max(initial=0.0) + abs(masses.sum() - 1)
            error += 8 * self._tolerance + len(portfolio.risks) ** 0.5 * missed
        method = "factor" if len(weights) > 1 else "convolution"
        if portfolio.psi is not None:
            return portfolio.table_from_cells(masses, method, error)
        scale = portfolio.units[1]
        return portfolio.table(self._sum.totals / scale, masses, self._sum.slack / scale, method, error)

    def _mix_cells(self, probabilities: Sequence[Array], weights: Array) -> Array:
        """The mass of every cell, as one matrix product between two halves of the risks."""

        def combined(left: Array, right: Array) -> Array:
            return (left[:, None] * right).reshape(-1, len(weights))

        first = reduce(combined, probabilities[: self._split], weights[None])
        second = reduce(combined, probabilities[self._split :], np.ones((1, len(weights))))
        return (first @ second.T).ravel()
