"""Non-decreasing functions ψ of the risks, to pass as ``psi=``.

Each takes an array of shape ``(..., n)`` and returns one of shape ``(...)``.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _checks
from ._types import Array, Values

__all__ = ["maximum", "product", "stop_loss", "stop_loss_each", "stop_loss_max", "total"]


@dataclass(frozen=True)
class Payoff:
    """A function of the risks that knows its name and its retention."""

    name: str
    formula: Callable[[Array], Any] = field(compare=False)
    retention: float | tuple[float, ...] | None = None

    def __call__(self, x: Any) -> Values:
        losses = _checks.array("x", x)
        if losses.ndim == 0 or losses.shape[-1] == 0:
            raise ValueError(f"x must have shape (..., n) with one entry for each risk, got {losses.shape}")
        if isinstance(self.retention, tuple) and len(self.retention) != losses.shape[-1]:
            raise ValueError(f"{self!r} has {len(self.retention)} retentions for {losses.shape[-1]} risks")
        return _checks.unwrap(self.formula(losses))

    def __repr__(self) -> str:
        return self.name if self.retention is None else f"{self.name}({self.retention})"


#: The sum x₁ + … + xₙ, which ``psi=None`` also means.
total = Payoff("total", lambda x: x.sum(axis=-1))
#: The largest loss.
maximum = Payoff("maximum", lambda x: x.max(axis=-1))
#: The product x₁ ⋯ xₙ; non-decreasing only for non-negative risks.
product = Payoff("product", lambda x: x.prod(axis=-1))


def stop_loss(d: float) -> Payoff:
    """(x₁ + … + xₙ - d)⁺: what a reinsurer pays on the total above the retention `d`.

    Examples
    --------
    >>> stop_loss(5)([3, 4])
    2.0
    """
    d = _checks.number("d", d)
    return Payoff("stop_loss", lambda x: np.maximum(x.sum(axis=-1) - d, 0.0), d)


def stop_loss_each(d: Any) -> Payoff:
    """Σ (xᵢ - dᵢ)⁺, also called excess-of-loss; `d` is one retention for all, or one for each risk.

    Examples
    --------
    >>> stop_loss_each(2)([1, 5])
    3.0
    """
    retentions = _checks.array("d", d, finite=True).copy()
    if retentions.ndim > 1:
        raise ValueError(f"d must be one number, or one for each risk, got shape {retentions.shape}")
    shown = tuple(retentions.tolist()) if retentions.ndim else float(retentions)
    return Payoff("stop_loss_each", lambda x: np.maximum(x - retentions, 0.0).sum(axis=-1), shown)


def stop_loss_max(d: float) -> Payoff:
    """(max(x₁, …, xₙ) - d)⁺: the part of the largest loss above the retention `d`.

    Examples
    --------
    >>> stop_loss_max(2)([3, 4])
    2.0
    """
    d = _checks.number("d", d)
    return Payoff("stop_loss_max", lambda x: np.maximum(x.max(axis=-1) - d, 0.0), d)
