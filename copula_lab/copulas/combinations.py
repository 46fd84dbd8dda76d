"""New copulas from old: mixtures and Liebscher's products."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, product
from typing import Any

import numpy as np

from .. import _checks
from .._types import Array
from .archimedean_base import Archimedean
from .base import Copula, as_copula
from .elliptical import Elliptical
from .fundamental import Comonotonic, Countermonotonic, Independence
from .integrals import concordance
from .support import Piece

_SUM_TOLERANCE = 1e-9
_MAX_DENSITY_DIM = 8
_BELOW_ONE = float(np.nextafter(1, 0))


def _parts(copulas: Any) -> tuple[Copula, ...]:
    if isinstance(copulas, str | Mapping) or not isinstance(copulas, Iterable):
        raise TypeError(f"copulas must be a sequence of copulas, got {_checks.brief(copulas)}")
    parts = tuple(as_copula(f"copulas[{k}]", part) for k, part in enumerate(copulas))
    if not parts:
        raise ValueError("copulas must hold at least one copula, got none")
    if len({part.dim for part in parts}) > 1:
        raise ValueError(f"copulas must all have the same dim, got {[part.dim for part in parts]}")
    return parts


def _shares(name: str, value: Any, shape: tuple[int, ...], layout: str) -> Array:
    """An array of this shape that sums to 1 over the copulas."""
    shares = _checks.unit_array(name, value)
    if shares.shape != shape:
        raise ValueError(f"{name} must have shape {shape}, {layout}, got shape {shares.shape}")
    totals = shares.sum(axis=0)
    if np.abs(totals - 1).max() > _SUM_TOLERANCE:
        each = " in each column" if shares.ndim == 2 else ""
        raise ValueError(f"{name} must sum to 1{each}, got {totals.round(12).tolist()}")
    return shares if np.abs(totals - 1).max() < 1e-15 else shares / totals


def _uniforms_needed(part: Copula) -> int:
    """Raises AttributeError, as a missing attribute does, if the copula has no map from uniforms."""
    if type(part) in (Independence, Comonotonic, Countermonotonic):
        return part.dim if type(part) is Independence else 1
    return part._uniforms_needed  # type: ignore[attr-defined]


def _from_uniforms(part: Any, w: Array) -> Array:
    if type(part) is Countermonotonic:
        return np.hstack([w, 1 - w])
    if type(part) in (Independence, Comonotonic):
        return np.broadcast_to(w, (len(w), part.dim))
    return part._from_uniforms(w)


class Mixture(Copula):
    """C = Σ wₖ Cₖ: draw one of the copulas at random, then a point from it.

    Parameters
    ----------
    copulas : sequence of Copula
        All of one dimension.
    weights : sequence of float
        One for each copula, non-negative, with sum 1.

    Examples
    --------
    >>> cross = Mixture([Comonotonic(), Countermonotonic()], [0.5, 0.5])
    >>> cross.cdf([0.25, 0.25]), cross.spearman_rho()
    (0.125, 0.0)
    """

    copulas: tuple[Copula, ...]
    weights: Array
    _used: tuple[tuple[float, Copula], ...]

    def __init__(self, copulas: Sequence[Copula], weights: Any) -> None:
        parts = _parts(copulas)
        shares = _shares("weights", weights, (len(parts),), "one for each copula")
        used = tuple((float(weight), part) for weight, part in zip(shares, parts, strict=True) if weight)
        self._set(copulas=parts, weights=shares, dim=parts[0].dim, _used=used)

    def __repr__(self) -> str:
        return f"{type(self).__name__}(copulas={list(self.copulas)}, weights={self.weights.tolist()})"

    def _average(self, method: str, *arguments: Array) -> Any:
        return sum(weight * getattr(part, method)(*arguments) for weight, part in self._used)

    def _cdf(self, u: Array) -> Array:
        return np.minimum(self._average("_evaluate", u), u.min(axis=1))

    def _pdf(self, u: Array) -> Array:
        return self._average("_pdf", u)

    def _conditional(self, u: Array, v: Array) -> Array:
        return np.minimum(self._average("_conditional", u, v), 1)

    def _reflected_conditional(self, p: Array, q: Array) -> Array:
        return np.minimum(self._average("_reflected_conditional", p, q), 1)

    def _pieces(self) -> list[Piece]:
        return [piece.shrunk(weight) for weight, part in self._used for piece in part._pieces()]

    def _choices(self, w: Array) -> Array:
        return np.searchsorted(np.cumsum([weight for weight, _ in self._used])[:-1], w, side="right")

    def _rvs(self, size: int, rng: np.random.Generator) -> Array:
        points, choices = np.empty((size, self.dim)), self._choices(rng.random(size))
        for k, (_, part) in enumerate(self._used):
            points[choices == k] = part._rvs(int(np.sum(choices == k)), rng)
        return points

    @property
    def _uniforms_needed(self) -> int:
        return 1 + max(_uniforms_needed(part) for _, part in self._used)

    def _from_uniforms(self, w: Array) -> Array:
        points, choices = np.empty((len(w), self.dim)), self._choices(w[:, 0])
        for k, (_, part) in enumerate(self._used):
            points[choices == k] = _from_uniforms(part, w[choices == k, 1 : 1 + _uniforms_needed(part)])
        return points

    def _spearman_rho(self) -> float:
        return self._average("_spearman_rho")

    def _kendall_tau(self) -> float:
        # Tau compares two points, which may come from different parts: it is quadratic in the weights.
        total = sum(weight**2 * part._kendall_tau() for weight, part in self._used)
        for (weight, part), (other_weight, other) in combinations(self._used, 2):
            total += 2 * weight * other_weight * concordance(part, other)
        return total


def _partial(part: Copula, u: Array, along: Array) -> Array:
    """The derivative of a copula, once in each coordinate that `along` marks."""
    if not along.any():
        return part._evaluate(u)
    if isinstance(part, Archimedean):
        return part._partial(u, along)
    if type(part) is Independence:
        return u[:, ~along].prod(axis=1)
    if isinstance(part, Mixture):
        return np.sum([weight * _partial(inner, u, along) for weight, inner in part._used], axis=0)
    if along.all():
        return part._pdf(u)
    if part.dim > 2:
        raise ValueError(
            f"above two dimensions the density of a Liebscher product needs Archimedean or independent "
            f"parts, got {part!r}; use volume(a, b)"
        )
    if along[0]:
        return part._conditional(u[:, 0], u[:, 1])
    exchangeable = isinstance(part, Elliptical | Comonotonic | Countermonotonic)
    return (part if exchangeable else _Transposed(part))._conditional(u[:, 1], u[:, 0])


class _Transposed(Copula):
    def __init__(self, copula: Copula) -> None:
        self._set(copula=copula)

    copula: Copula

    def _cdf(self, u: Array) -> Array:
        return self.copula._evaluate(u[:, ::-1])


class Liebscher(Copula):
    """C(u) = Πₖ Cₖ(u₁^aₖ₁, …, uₙ^aₖₙ): a way to make asymmetric copulas from symmetric ones.

    It is the law of Uᵢ = maxₖ Vₖᵢ^(1/aₖᵢ) for independent points Vₖ drawn from the Cₖ.

    Parameters
    ----------
    copulas : sequence of Copula
        All of one dimension.
    exponents : matrix
        A row for each copula and a column for each risk. Entries are non-negative; each column sums to 1.

    References
    ----------
    Liebscher's construction, as in Schmidt (2019), section 2.7.

    Examples
    --------
    >>> lopsided = Liebscher([Comonotonic(), Independence()], [[1, 0.5], [0, 0.5]])
    >>> lopsided.cdf([0.25, 0.5625]), lopsided.cdf([0.5625, 0.25])
    (0.1875, 0.25)
    """

    copulas: tuple[Copula, ...]
    exponents: Array
    _used: tuple[tuple[Array, Copula], ...]

    def __init__(self, copulas: Sequence[Copula], exponents: Any) -> None:
        parts = _parts(copulas)
        layout = "a row for each copula and a column for each risk"
        powers = _shares("exponents", exponents, (len(parts), parts[0].dim), layout)
        # A part that acts on one risk alone contributes a plain power of it, as Π does.
        used = tuple(
            (row.copy(), part if np.count_nonzero(row) > 1 else Independence(part.dim))
            for row, part in zip(powers, parts, strict=True)
            if row.any()
        )
        self._set(copulas=parts, exponents=powers, dim=parts[0].dim, _used=used)

    def __repr__(self) -> str:
        return f"{type(self).__name__}(copulas={list(self.copulas)}, exponents={self.exponents.tolist()})"

    def _cdf(self, u: Array) -> Array:
        return np.minimum(
            np.prod([part._evaluate(u**row) for row, part in self._used], axis=0), u.min(axis=1)
        )

    def _pdf(self, u: Array) -> Array:
        if self.dim > _MAX_DENSITY_DIM:
            raise ValueError(
                f"the density of a Liebscher product in {self.dim} dimensions has 3^{self.dim} terms; "
                f"the limit is {_MAX_DENSITY_DIM} dimensions. Use volume(a, b)"
            )
        # Leibniz's rule. `so_far` maps a set of coordinates to that derivative of the parts taken so far.
        so_far: dict[frozenset[int], Any] = {frozenset(): 1.0}
        for row, part in self._used:
            inner, grown = np.minimum(u**row, _BELOW_ONE), dict.fromkeys(so_far, 0.0)
            for marks in product(*([False, True] if power else [False] for power in row)):
                along = np.array(marks)
                new, slopes = frozenset(np.flatnonzero(along).tolist()), (row * inner / u)[:, along]
                with np.errstate(over="ignore", invalid="ignore"):  # only in corners; see below
                    factor = _partial(part, inner, along) * slopes.prod(axis=1)
                    for done, value in so_far.items():
                        if not done & new:
                            # 0 · inf is a term that has underflowed against one that has overflowed.
                            term = np.nan_to_num(value * factor, posinf=np.inf)
                            grown[done | new] = grown.get(done | new, 0.0) + term
            so_far = grown
        return so_far[frozenset(range(self.dim))]

    def _conditional(self, u: Array, v: Array) -> Array:
        # Each part's value is divided by its power of u; those powers multiply to u, so nothing underflows.
        ratios, slopes = [], []
        for (a, b), part in self._used:
            first, second = u**a, v**b
            ratios.append(part._evaluate(np.stack([first, second], axis=-1)) / first)
            slopes.append(a * part._conditional(np.minimum(first, _BELOW_ONE), second))
        terms = [slope * math.prod(ratios[:k] + ratios[k + 1 :]) for k, slope in enumerate(slopes)]
        return np.clip(np.sum(terms, axis=0), 0, 1)

    def _pieces(self) -> list[Piece]:
        return self._used[0][1]._pieces() if len(self._used) == 1 else super()._pieces()

    def _largest(self, draws: Iterable[Array]) -> Array:
        roots = [
            np.where(row > 0, draw ** (1 / np.maximum(row, 1e-300)), 0.0)
            for draw, (row, _) in zip(draws, self._used, strict=True)
        ]
        return np.max(roots, axis=0)

    def _rvs(self, size: int, rng: np.random.Generator) -> Array:
        return self._largest(part._rvs(size, rng) for _, part in self._used)

    @property
    def _uniforms_needed(self) -> int:
        return sum(_uniforms_needed(part) for _, part in self._used)

    def _from_uniforms(self, w: Array) -> Array:
        blocks = np.split(w, np.cumsum([_uniforms_needed(part) for _, part in self._used])[:-1], axis=1)
        return self._largest(_from_uniforms(part, b) for (_, part), b in zip(self._used, blocks, strict=True))
