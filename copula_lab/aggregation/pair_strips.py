"""One discrete and one continuous risk: each atom is a strip of the unit square, and ψ = s cuts it once."""

import numpy as np

from .._numerics import EPS
from .._types import Array
from ..copulas.base import Copula
from ..copulas.fundamental import Independence
from .pair_plane import Plane

MAX_ATOMS = 2_200_000
_BLOCK = 200_000


class Strips:
    """A sum of volumes of the copula, which needs nothing but its cdf."""

    def __init__(self, plane: Plane, copula: Copula) -> None:
        self._plane, self._copula = plane, copula
        self._axis = int(plane.margins[0].is_discrete)
        discrete = plane.margins[1 - self._axis]
        atoms = discrete.atoms(1e-17)
        if len(atoms.values) > MAX_ATOMS:
            raise ValueError(
                f"margins[{1 - self._axis}] has {len(atoms.values):,} distinct values; the limit is "
                f"{MAX_ATOMS:,}. Round them, or use method='qmc'"
            )
        # The atoms too far out to list join the outermost ones that are.
        self._values, self._masses = atoms.values, atoms.probabilities.copy()
        self._masses[0] += atoms.below
        self._masses[-1] += atoms.above
        self._edges = np.concatenate([[0.0], discrete.cdf(atoms.values[:-1]), [1.0]])
        self.atoms, self.resolution = np.zeros(0), max(4 * EPS, atoms.below, atoms.above)
        self.error = 1e-10 + 1e-14 * len(self._values) + atoms.below + atoms.above

    def _cdf(self, u: Array, edge: Array) -> Array:
        return self._copula._evaluate(np.stack([edge, u] if self._axis else [u, edge], axis=-1))

    def split(self, s: Array, strict: bool) -> tuple[Array, Array]:
        blocks = np.array_split(s, min(len(s), 1 + len(s) * len(self._values) // _BLOCK))
        below, above = np.hstack([self._split(block, strict) for block in blocks])
        return below, above

    def _split(self, s: Array, strict: bool) -> Array:
        margin = self._plane.margins[self._axis]
        room = self._plane.room(self._axis, self._values, s[:, None], strict)
        u, rest = margin.cdf(room), margin.sf(room)
        below, above = u * self._masses, rest * self._masses
        row, atom = np.nonzero((u > 0) & (rest > 0))
        if len(row) and not isinstance(self._copula, Independence):
            u, rest, mass = u[row, atom], rest[row, atom], self._masses[atom]
            volume = self._cdf(u, self._edges[atom + 1]) - self._cdf(u, self._edges[atom])
            # The Fréchet bounds keep rounding from swamping a far tail.
            below[row, atom] = np.clip(volume, np.maximum(mass - rest, 0), np.minimum(mass, u))
            above[row, atom] = np.clip(mass - volume, np.maximum(mass - u, 0), np.minimum(mass, rest))
        return np.array([below.sum(axis=1), above.sum(axis=1)])
