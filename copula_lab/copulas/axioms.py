"""Search a function for a violation of the copula axioms."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np

from .. import _checks
from .._progress import Progress
from .._types import Array
from .base import QuasiCopula

Point: TypeAlias = tuple[float, ...]
Evaluate: TypeAlias = Callable[[Array], Array]

_MAX_POINTS = 50_000_000
_MAX_DIM = 16
_BATCH = 2000


@dataclass(frozen=True, repr=False)
class AxiomCheck:
    """What `check_copula` found; true if it found nothing wrong.

    Attributes
    ----------
    axiom : {"finite", "grounded", "margins", "volume"} or None
        The axiom that fails.
    box : pair of points, or None
        The lower and upper corner of the offending box. For the first three axioms it reaches from the
        origin to the point at which the function is wrong.
    volume : float or None
        The mass that the function gives that box; for the first three axioms, its value at that point.
    """

    axiom: Literal["finite", "grounded", "margins", "volume"] | None
    box: tuple[Point, Point] | None = None
    volume: float | None = None

    @property
    def ok(self) -> bool:
        """Whether the search found no violation."""
        return self.axiom is None

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        if self.box is None:
            return "No violation of the copula axioms found. A search is evidence, not a proof."
        if self.axiom == "volume":
            sides = " × ".join(f"[{a:.6g}, {b:.6g}]" for a, b in zip(*self.box, strict=True))
            return f"Not a copula: the box {sides} has volume {self.volume:.4g}."
        value = f"its value at ({', '.join(f'{x:.6g}' for x in self.box[1])}) is {self.volume:.10g}"
        if self.axiom == "finite":
            return f"Not a copula: {value}."
        fault = "it is not grounded" if self.axiom == "grounded" else "a margin is not uniform"
        return f"Not a copula: {fault}; {value}, not {min(self.box[1]):.6g}."


def check_copula(
    f: Any, dim: int | None = None, *, tolerance: float = 1e-10, points: int = 50_000
) -> AxiomCheck:
    """Search a function for a violated copula axiom, and return the offending box.

    The axioms are C(u) = 0 if some uᵢ = 0, C(1, …, uᵢ, …, 1) = uᵢ, and no box of negative volume. The search
    tries the boundary, even grids from coarse to fine, a grid crowded towards the edges, and then small
    grids at random places and around the lightest cell so far. The same call gives the same result.

    A violation settles the question. Finding none is evidence only: a thin defect can be missed, the more
    easily the higher the dimension. `copula_lab.prove` can settle a piecewise polynomial formula.

    Parameters
    ----------
    f : callable or Copula
        ``f(u)`` for one point or for an array of shape ``(m, dim)``, or ``f(u, v, ...)`` with an argument
        for each coordinate.
    dim : int
        From 2 to 16. A copula object knows its own.
    tolerance : float
        Errors and negative volumes up to this size count as rounding. Raise it for a cdf that is itself a
        numerical integral.
    points : int
        About how many values of `f` to spend.

    Returns
    -------
    AxiomCheck
        True if nothing was found; otherwise it has the `axiom`, the `box` and its `volume`.

    Examples
    --------
    >>> check_copula(lambda u: max(sum(u) - 2, 0), 3)
    Not a copula: the box [0.5, 1] × [0.5, 1] × [0.5, 1] has volume -0.5.
    >>> bool(check_copula(lambda u, v: u * v, 2))
    True
    """
    if isinstance(f, QuasiCopula):
        if dim is not None and _checks.integer("dim", dim, least=2) != f.dim:
            raise ValueError(f"dim must be {f.dim} for {_checks.brief(f)}, got {dim}")
        dim = f.dim
    elif not callable(f) or isinstance(f, type):
        raise TypeError(f"f must be a function or a copula such as Gumbel(2), got {_checks.brief(f)}")
    dim = _checks.integer("dim", dim, least=2)
    if dim > _MAX_DIM:
        raise ValueError(
            f"dim must be at most {_MAX_DIM}, since a box has 2^dim corners; got {dim}. "
            "Check margins of fewer dimensions, with the other coordinates set to 1"
        )
    tolerance = _checks.tolerance("tolerance", tolerance)
    points = _checks.integer("points", points, least=100)
    if points > _MAX_POINTS:
        raise ValueError(f"points must be at most {_MAX_POINTS:,}, to fit in memory, got {points:,}")
    # Textbook formulas divide by zero on the boundary; a NaN that comes of it is reported.
    with np.errstate(all="ignore"), Progress("Checking the axioms") as progress:
        formula = f.cdf if isinstance(f, QuasiCopula) else _vectorised(f, dim)
        spent = 0

        def evaluate(u: Array) -> Array:
            nonlocal spent
            values = []
            for start in range(0, len(u), _BATCH):
                values.append(formula(u[start : start + _BATCH].copy()))
                spent += len(u[start : start + _BATCH])
                progress.update(min(spent / points, 0.99))
            return np.concatenate(values)

        found = _check_boundary(evaluate, dim, tolerance, points)
        return _check_volumes(evaluate, dim, tolerance, points) if found.ok else found


def _vectorised(f: Callable[..., Any], dim: int) -> Evaluate:
    """`f` as a function of an array of points, whichever way it takes its arguments."""
    required = 1
    with suppress(TypeError, ValueError):  # some built-in functions have no signature
        parameters = inspect.signature(f).parameters.values()
        positional = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
        required = sum(p.default is p.empty for p in positional)
        if not positional and any(p.kind is p.VAR_POSITIONAL for p in parameters):
            required = dim
    if required not in (1, dim):
        raise TypeError(f"f must take one point or its {dim} coordinates, but it needs {required} arguments")

    def call(u: Array) -> Array:
        result = f(*u.T) if required == dim else f(u)
        try:
            if result is None or np.iscomplexobj(result):
                raise TypeError
            values = np.asarray(result, dtype=float)
        except (TypeError, ValueError):
            raise TypeError(f"f must return real numbers, got {_checks.brief(result)}") from None
        if values.shape != u.shape[:-1]:
            raise ValueError(f"f must return one number for each point, got {_checks.brief(result)}")
        return values

    def one_by_one(u: Array) -> Array:
        return np.array([call(point) for point in u])

    probe = np.random.default_rng(0).uniform(0.3, 1, (dim + 2, dim))
    try:
        together = call(probe.copy())
    except Exception:  # a function of one point may fail on an array in any way
        return one_by_one
    try:
        apart = one_by_one(probe)
    except Exception:  # and a function of arrays on one point
        return call
    return call if np.allclose(together, apart, rtol=1e-9, atol=0) else one_by_one


def _at_point(axiom: Any, u: Array, values: Array, wrong: Array) -> AxiomCheck:
    first = int(np.argmax(wrong))
    return AxiomCheck(axiom, ((0.0,) * u.shape[1], tuple(u[first].tolist())), float(values[first]))


def _check_boundary(evaluate: Evaluate, dim: int, tolerance: float, points: int) -> AxiomCheck:
    rng = np.random.default_rng(0)
    round_numbers = [0.5, 1, 0.25, 0.75, 0]  # first, so that a report is easy to check by hand
    scattered = rng.random(max(points // (20 * dim), 5))
    levels = np.concatenate(
        [round_numbers, scattered, 10.0 ** -np.arange(1, 7), 1 - 10.0 ** -np.arange(1, 7)]
    )
    for axiom in ("grounded", "margins"):
        for axis in range(dim):
            u = rng.random((len(levels), dim)) if axiom == "grounded" else np.ones((len(levels), dim))
            if axiom == "grounded":
                u[: len(round_numbers)] = np.array(round_numbers)[:, None]
            u[:, axis] = 0 if axiom == "grounded" else levels
            values = evaluate(u)
            if not np.isfinite(values).all():
                return _at_point("finite", u, values, ~np.isfinite(values))
            if np.any(wrong := abs(values - u[:, axis]) > tolerance):
                return _at_point(axiom, u, values, wrong)
    return AxiomCheck(None)


def _fixed_grids(dim: int, points: int) -> Iterator[list[Array]]:
    finest = max(int((points / 4) ** (1 / dim)) - 1, 1)
    for cells in sorted({min(cells, finest) for cells in (2, 3, 4, 10, finest)}):
        yield [np.arange(cells + 1) / cells] * dim
    if finest >= 4:
        half = np.geomspace(1e-5, 0.5, finest // 2)
        yield [np.unique([0, *half, *(1 - half), 1])] * dim
    # Formulas carried over from two dimensions tend to fail first on a cube in the top corner.
    for start in 1 - 1 / np.arange(2, 2 + min(2 * dim, max(points >> dim + 3, 2))):
        yield [np.array([start, 1])] * dim


def _check_volumes(evaluate: Evaluate, dim: int, tolerance: float, points: int) -> AxiomCheck:
    rng = np.random.default_rng(0)
    fixed = _fixed_grids(dim, points)
    side = max(int((points / 100) ** (1 / dim)), 2)
    least_density, centre, size, spent = np.inf, np.full(dim, 0.5), np.ones(dim), 0
    while (grid := next(fixed, None)) is not None or spent < 0.9 * points:
        if grid is None:
            if rng.random() < 0.5:
                middle, reach = centre, size * 2 ** rng.uniform(-2, 2)
            else:
                middle, reach = rng.random(dim), np.full(dim, 10 ** rng.uniform(-3 / dim, 0))
            grid = list(np.linspace(np.maximum(middle - reach, 0), np.minimum(middle + reach, 1), side).T)
        u = np.stack(np.meshgrid(*grid, indexing="ij"), axis=-1).reshape(-1, dim)
        values = evaluate(u)
        spent += len(u)
        if not np.isfinite(values).all():
            return _at_point("finite", u, values, ~np.isfinite(values))
        volumes = values.reshape([len(axis) for axis in grid])
        for axis in range(dim):
            volumes = np.diff(volumes, axis=axis)
        if volumes.min() < -tolerance - 2**dim * np.finfo(float).eps:
            # The first of the worst cells, so that rounding does not choose among equals.
            cell = np.argwhere(volumes <= volumes.min() * (1 - 1e-6))[0]
            a, b = (tuple(float(axis[i + end]) for axis, i in zip(grid, cell, strict=True)) for end in (0, 1))
            return AxiomCheck("volume", (a, b), float(volumes[tuple(cell)]))
        sizes = np.prod(np.meshgrid(*map(np.diff, grid), indexing="ij"), axis=0)
        # The tolerance keeps the search away from cells too small to hold a reportable volume.
        densities = (volumes + tolerance) / sizes
        if densities.min() < least_density:
            least_density, cell = densities.min(), np.argwhere(densities == densities.min())[0]
            corners = np.array([axis[i : i + 2] for axis, i in zip(grid, cell, strict=True)])
            centre, size = corners.mean(axis=1), corners[:, 1] - corners[:, 0]
    return AxiomCheck(None)
