"""Copulas that are a known function of independent uniforms, which quasi-Monte Carlo can then supply."""

import numpy as np

from .._types import Array
from .base import Copula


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
