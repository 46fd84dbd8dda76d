"""Copulas that are a known function of independent uniforms, which quasi-Monte Carlo can then supply."""

from typing import Any

import numpy as np

from .._types import Array
from .base import Copula
from .fundamental import Comonotonic, Countermonotonic, Independence


class MappedCopula(Copula):
    """A copula whose points are `_from_uniforms(w)` for `w` of shape (m, `_uniforms_needed`)."""

    @property
    def _uniforms_needed(self) -> int:
        return self.dim

    def _from_uniforms(self, w: Array) -> Array:
        raise NotImplementedError

    def _rvs(self, size: int, rng: np.random.Generator) -> Array:
        return self._from_uniforms(rng.random((size, self._uniforms_needed)))

    @staticmethod
    def _inside(w: Array) -> Array:
        """Generators and Sobol points can give exactly 0, where quantile functions are infinite."""
        return np.clip(w, 2.0**-54, 1 - 2.0**-53)


def uniforms_needed(part: Copula) -> int:
    """Raises AttributeError, as a missing attribute does, if the copula has no map from uniforms."""
    if type(part) in (Independence, Comonotonic, Countermonotonic):
        return part.dim if type(part) is Independence else 1
    return part._uniforms_needed  # type: ignore[attr-defined]


def from_uniforms(part: Any, w: Array) -> Array:
    """The points of the copula for `w` of shape (m, `uniforms_needed`)."""
    if type(part) is Countermonotonic:
        return np.hstack([w, 1 - w])
    if type(part) in (Independence, Comonotonic):
        return np.broadcast_to(w, (len(w), part.dim))
    return part._from_uniforms(w)
