"""What the library may ask of one risk."""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from .._types import Array


@dataclass(frozen=True)
class Atoms:
    """A discrete law's values in increasing order, with the mass left out below and above them."""

    values: Array
    probabilities: Array
    below: float = 0.0
    above: float = 0.0


class Margin(ABC):
    """The law of one risk: either continuous or discrete. Methods are vectorised and unchecked.

    At the levels 0 and 1 all four quantile functions give the ends of the support.
    """

    #: The ends of the support, possibly infinite.
    lower: float
    upper: float
    is_discrete: bool = False
    is_integer: bool = False
    #: Whether a continuous risk's cdf may be flat somewhere inside its support.
    may_have_gaps: bool = False
    #: Equal keys mean equal laws.
    key: Hashable

    @abstractmethod
    def cdf(self, x: Any) -> Array:
        """P(X ≤ x)."""

    @abstractmethod
    def cdf_left(self, x: Any) -> Array:
        """P(X < x)."""

    @abstractmethod
    def sf(self, x: Any) -> Array:
        """P(X > x)."""

    @abstractmethod
    def sf_left(self, x: Any) -> Array:
        """P(X ≥ x)."""

    @abstractmethod
    def quantile(self, p: Any) -> Array:
        """The lower quantile inf{x: F(x) ≥ p}, which is VaR."""

    @abstractmethod
    def upper_quantile(self, p: Any) -> Array:
        """The upper quantile inf{x: F(x) > p}."""

    @abstractmethod
    def isf(self, q: Any) -> Array:
        """The lower quantile at 1 - q, accurate for tiny q."""

    @abstractmethod
    def upper_isf(self, q: Any) -> Array:
        """The upper quantile at 1 - q, accurate for tiny q."""

    @abstractmethod
    def upper_integral(self, a: Any, b: Any) -> Array:
        """∫ F⁻¹(1 - t) dt over a ≤ t ≤ b; infinite where the mean is."""

    @abstractmethod
    def lower_integral(self, a: Any, b: Any) -> Array:
        """∫ F⁻¹(t) dt over a ≤ t ≤ b; infinite where the mean is."""

    def pdf(self, x: Any) -> Array:
        """The density of a continuous risk."""
        raise TypeError("a discrete margin has no density")

    def atoms(self, tail: float = 1e-16) -> Atoms:
        """The atoms of a discrete risk: all, or for a SciPy law all but about `tail` on each side.

        A tail too long to list is cut sooner; `Atoms.below` and `Atoms.above` say what is left out.
        """
        raise TypeError("a continuous margin has no atoms")

    def unlisted(self) -> tuple[float, float]:
        """The mass below and above the most that `atoms` can list: next to none, unless a tail is long."""
        return 0.0, 0.0

    def fractions(self) -> tuple[Fraction, ...] | None:
        """Exact probabilities in the order of `atoms`, where the law was given by rational ones."""
        return None

    def mean(self) -> float:
        """E X, possibly infinite; NaN if both tails have infinite mean, which the caller must report."""
        return float(self.upper_integral(0.0, 0.5)) + float(self.lower_integral(0.0, 0.5))

    def stop_loss(self, d: Any) -> Array:
        """E (X - d)⁺ for finite d."""
        tail = self.sf(d)
        return np.maximum(self.upper_integral(0.0, tail) - d * tail, 0.0)

    def expected_shortfall(self, level: Any) -> Array:
        """The average of the quantiles above `level`."""
        return self.upper_integral(0.0, 1 - level) / (1 - level)

    def reflected(self) -> "Margin":
        """The law of -X, which turns every question about a best case into one about a worst case."""
        return Reflected(self)


class Reflected(Margin):
    """The law of -X."""

    def __init__(self, original: Margin) -> None:
        self._original = original
        self.lower, self.upper = -original.upper, -original.lower
        self.is_discrete, self.is_integer = original.is_discrete, original.is_integer
        self.may_have_gaps = original.may_have_gaps
        self.key = ("reflected", original.key)

    def cdf(self, x: Any) -> Array:
        return self._original.sf_left(np.negative(x))

    def cdf_left(self, x: Any) -> Array:
        return self._original.sf(np.negative(x))

    def sf(self, x: Any) -> Array:
        return self._original.cdf_left(np.negative(x))

    def sf_left(self, x: Any) -> Array:
        return self._original.cdf(np.negative(x))

    def quantile(self, p: Any) -> Array:
        return -self._original.upper_isf(p)

    def upper_quantile(self, p: Any) -> Array:
        return -self._original.isf(p)

    def isf(self, q: Any) -> Array:
        return -self._original.upper_quantile(q)

    def upper_isf(self, q: Any) -> Array:
        return -self._original.quantile(q)

    def upper_integral(self, a: Any, b: Any) -> Array:
        return -self._original.lower_integral(a, b)

    def lower_integral(self, a: Any, b: Any) -> Array:
        return -self._original.upper_integral(a, b)

    def pdf(self, x: Any) -> Array:
        return self._original.pdf(np.negative(x))

    def atoms(self, tail: float = 1e-16) -> Atoms:
        atoms = self._original.atoms(tail)
        return Atoms(-atoms.values[::-1], atoms.probabilities[::-1], atoms.above, atoms.below)

    def unlisted(self) -> tuple[float, float]:
        return self._original.unlisted()[::-1]

    def fractions(self) -> tuple[Fraction, ...] | None:
        exact = self._original.fractions()
        return None if exact is None else exact[::-1]

    def reflected(self) -> Margin:
        return self._original
