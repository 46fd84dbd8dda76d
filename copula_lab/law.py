"""The law of a total."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _checks
from ._types import Array, Values

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Law(ABC):
    """The distribution of S = ψ(X₁, …, Xₙ) under one copula, as `aggregate` returns it.

    Every method takes one number or an array of them.

    Attributes
    ----------
    method : str
        How it was computed.
    error : float
        How far `cdf` may be from the truth. For a simulation this is a statistical estimate.

    Examples
    --------
    >>> import copula_lab as cl
    >>> coin = {0: 0.5, 1: 0.5}
    >>> law = cl.aggregate([coin, coin], cl.Independence())
    >>> law.cdf(1), law.value_at_risk(0.75), law.expected_shortfall(0.5)
    (0.75, 1.0, 1.5)
    """

    method: str
    error: float

    # A method of aggregation supplies these. Each gets a checked, non-empty 1-D array of finite numbers.

    @abstractmethod
    def _cdf(self, s: Array) -> Array: ...

    @abstractmethod
    def _sf(self, s: Array) -> Array: ...

    @abstractmethod
    def _pmf(self, s: Array) -> Array: ...

    @abstractmethod
    def _quantile(self, level: Array) -> Array: ...

    @abstractmethod
    def _stop_loss(self, d: Array) -> Array: ...

    @abstractmethod
    def _mean(self) -> float:
        """NaN where the mean does not exist."""

    def _jumps(self) -> Array | None:
        """All atoms in increasing order if the law is discrete, so that it is drawn as steps."""
        return None

    def _check_reach(self, level: Array) -> None:  # noqa: B027
        """Raise ValueError for a level so far out that the method knows nothing of its quantile."""

    def cdf(self, s: Any) -> Values:
        """P(S ≤ s)."""
        return _extended(self._cdf, _checks.array("s", s), 0.0, 1.0)

    def sf(self, s: Any) -> Values:
        """P(S > s)."""
        return _extended(self._sf, _checks.array("s", s), 1.0, 0.0)

    def pmf(self, s: Any) -> Values:
        """P(S = s). Even continuous risks can have a total with atoms."""
        return _extended(self._pmf, _checks.array("s", s), 0.0, 0.0)

    def mean(self) -> float:
        """E S, possibly infinite."""
        mean = float(self._mean())
        if math.isnan(mean):
            raise ValueError("the mean does not exist: gains and losses both have infinite expectation")
        return mean

    def value_at_risk(self, level: Any) -> Values:
        """The least s with P(S ≤ s) ≥ `level`, for 0 < level < 1."""
        levels = _checks.levels(level)
        self._check_reach(levels)
        return _extended(self._quantile, levels, -math.inf, math.inf)

    def expected_shortfall(self, level: Any) -> Values:
        """The average of VaR over the levels above `level`; infinite if the mean of S⁺ is."""
        var = self.value_at_risk(level)
        return _checks.unwrap(var + self.stop_loss(var) / (1 - _checks.levels(level)))

    def stop_loss(self, d: Any) -> Values:
        """E (S - d)⁺, the premium for covering the total above the retention `d`."""
        return _extended(self._stop_loss, _checks.array("d", d), math.inf, 0.0)

    def plot(self, ax: Axes | None = None, **style: Any) -> Axes:
        """Draw the cdf on `ax`, or on a new figure, and return the axes. `style` goes to the line."""
        if ax is None:
            import matplotlib.pyplot as plt

            ax = plt.subplots()[1]
        elif not (hasattr(ax, "plot") and hasattr(ax, "set")):
            raise TypeError(f"ax must be one matplotlib Axes or None, got {_checks.brief(ax)}")
        low, high = self.value_at_risk([0.005, 0.995])
        pad = 0.05 * (high - low) or 1.0
        jumps = self._jumps()
        if jumps is None:
            s = np.union1d(np.linspace(low - pad, high + pad, 200), self.value_at_risk([0.25, 0.5, 0.75]))
        else:
            s = np.union1d(jumps[(jumps > low - pad) & (jumps < high + pad)], [low - pad, high + pad])
            style.setdefault("drawstyle", "steps-post")
        ax.plot(s, self.cdf(s), **style)
        ax.set(xlabel="total s", ylabel="P(S ≤ s)")
        return ax

    def __repr__(self) -> str:
        return f"Law(method={self.method!r}, error={self.error:.0e})"


def _extended(function: Any, x: Array, at_minus_infinity: float, at_infinity: float) -> Values:
    """Apply `function` to the finite entries of `x` and fill in its limits at the others."""
    result = np.where(x < 0, at_minus_infinity, at_infinity)
    finite = np.isfinite(x)
    if finite.any():
        result[finite] = function(x[finite])
    return _checks.unwrap(result)
