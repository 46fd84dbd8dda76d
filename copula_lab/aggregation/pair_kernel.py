"""A copula's conditional law, with what quadrature must know about it: its noise and its ridges."""

from collections.abc import Callable, Iterator

import numpy as np

from .._numerics import EPS
from .._types import Array
from ..copulas.base import Copula

#: Steps of the difference quotient: a wide one keeps the noise down, a narrow one keeps a jump sharp.
_SMOOTH_STEP, _SINGULAR_STEP = 2.0**-15, 2.0**-24
_PROBES = (np.arange(24) + 0.618) / 24


def interior(u: Array) -> Array:
    """Levels moved just inside (0, 1)."""
    return np.clip(u, 1e-300, 1 - EPS / 2)


def _ingredients(copula: Copula) -> Iterator[Copula]:
    """The copula and all those it is made from."""
    yield copula
    for value in vars(copula).values():
        for item in value if isinstance(value, tuple | list) else [value]:
            if isinstance(item, Copula):
                yield from _ingredients(item)


def _inherits(copula: Copula, method: str) -> bool:
    return getattr(type(copula), method) is getattr(Copula, method)


def _slope(copula: Copula, u: Array, v: Array, widest: float, side: int) -> Array:
    """∂C/∂u from one side, to second order.

    From the right it counts the mass on a falling curve through (u, v) as lying below that curve; from the
    left, as lying above. A central difference would count half of it.
    """
    u = np.clip(u, 1e-300, 1 - 2.0**-44)
    step = np.minimum(np.minimum(widest, u / 4), (1 - u) / 4)
    step = np.minimum(step, np.maximum(64 * widest * np.minimum(u, 1 - u), np.where(u > 0.5, 2.0**-46, 0)))
    step = side * 2.0 ** np.floor(np.log2(step))
    here, near, far = (copula._evaluate(np.stack([u + k * step, v], axis=-1)) for k in range(3))
    return (4 * (near - here) - (far - here)) / (2 * step)


def _steepest(conditional: Callable[[Array, Array], Array]) -> tuple[list[float], bool]:
    """The greatest rise of the conditional cdf over 1/64, 1/64² and 1/64³; and whether V grows with U."""
    rises: list[float] = []
    low, grows = np.zeros(len(_PROBES)), True
    for width in 64.0 ** -np.arange(1, 4):
        v = np.minimum(low[:, None] + width * np.arange(65), 1)
        values = conditional(np.repeat(_PROBES[:, None], 65, axis=1), v)
        grows = grows and (bool(rises) or np.diff(values, axis=0).max() < 1e-6)
        steps = np.diff(values, axis=1)
        low = low + width * steps.argmax(axis=1)
        rises.append(float(steps.max()))
    return rises, grows


def _has_jumps(copula: Copula) -> bool:
    """Whether a copula known only by its cdf is singular, or too nearly so for the wide step."""
    rises, _ = _steepest(lambda u, v: _slope(copula, u, v, _SINGULAR_STEP, 1))
    coarse, fine = (_slope(copula, *np.meshgrid(_PROBES, _PROBES), _SMOOTH_STEP * k, 1) for k in (2, 1))
    return rises[-1] > 1e-3 or bool(np.abs(coarse - fine).mean() > 1e-8)


class Kernel:
    """P(V ≤ v | U = u) from the copula's own formula, or failing that from differences of its cdf.

    Attributes
    ----------
    step : float
        The step of those differences, or 0.
    has_ridges : bool
        Whether mass may crowd along a falling curve. The curve ψ = s can dip under such a ridge between
        two nodes of a quadrature; it cannot cross a rising one unseen.
    """

    def __init__(self, copula: Copula) -> None:
        self._copula = copula
        bare = [part for part in _ingredients(copula) if _inherits(part, "_conditional")]
        self.is_blurred = any(_has_jumps(part) for part in bare)
        self.step = _SINGULAR_STEP if self.is_blurred else _SMOOTH_STEP * _inherits(copula, "_conditional")
        self.noise = 4 * EPS / (self.step or _SMOOTH_STEP) if bare else 0.0
        #: The noise in the reflected kernel, which is 1 minus the plain one unless it has a formula.
        self.upper_noise = self.noise or EPS * _inherits(copula, "_reflected_conditional")
        rises, grows = _steepest(lambda u, v: self(u, v, reflected=False, strict=False))
        self.has_ridges = not grows and (rises[0] > 0.25 or rises[-1] > 1e-3)

    def __call__(self, u: Array, v: Array, *, reflected: bool, strict: bool) -> Array:
        """The conditional cdf of (U, V), or of (1 - U, 1 - V) if `reflected`."""
        if self.step:
            side = 1 if reflected == strict else -1
            if reflected:
                return 1 - _slope(self._copula, 1 - u, 1 - v, self.step, side)
            return _slope(self._copula, u, v, self.step, side)
        conditional = self._copula._reflected_conditional if reflected else self._copula._conditional
        return conditional(interior(u), v)

    def quantile(self, u: Array, level: Array) -> Array:
        """The conditional quantile of V. Mass on a curve makes it follow that curve."""
        v = np.ones(u.shape)
        for step in 0.5 ** np.arange(1, 30 if self.step else 54):
            v = np.where(self(u, v - step, reflected=False, strict=False) >= level, v - step, v)
        return v
