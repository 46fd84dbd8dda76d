"""Global maximisation in one variable, for many functions at once."""

from collections.abc import Callable

import numpy as np

from .._numerics import EPS
from .._types import Array


def maximise(
    f: Callable[[Array, Array], Array], grid: Array, values: Array, peaks: int, rtol: float = 8 * EPS
) -> Array:
    """The maximum in each row, by zooming in on its highest `peaks` local maxima on a sorted grid.

    ``f(rows, x)`` evaluates the functions of those rows at the points x, one row of x for each.
    """
    best = values.max(axis=1)
    # A grid can hold the same point twice; a peak's neighbours must be other points.
    rows, columns = np.nonzero(np.diff(grid, axis=1, prepend=-np.inf) > 1e-12 * np.abs(grid))
    at, heights = grid[rows, columns], values[rows, columns]
    here = np.arange(len(rows))
    left = np.where(np.roll(rows, 1) == rows, np.maximum(here - 1, 0), here)
    right = np.where(np.roll(rows, -1) == rows, np.minimum(here + 1, len(rows) - 1), here)
    lower_side = np.minimum(heights[left], heights[right])
    found = np.flatnonzero((heights >= heights[left]) & (heights >= heights[right]) & (heights > lower_side))
    found = found[np.lexsort((-heights[found], rows[found]))]
    found = found[np.arange(len(found)) - np.searchsorted(rows[found], rows[found]) < peaks]
    rows, low, middle, high = rows[found], at[left[found]], at[found], at[right[found]]
    for _ in range(40):
        if not len(rows):
            break
        # The peak so far stays among the trial points, so that a narrow one cannot be lost.
        x = np.hstack([np.linspace(low, middle, 5, axis=1), np.linspace(middle, high, 5, axis=1)[:, 1:]])
        y = f(rows, x)
        top, each = y.argmax(axis=1), np.arange(len(rows))
        before, after = np.maximum(top - 1, 0), np.minimum(top + 1, x.shape[1] - 1)
        np.maximum.at(best, rows, y[each, top])
        with np.errstate(invalid="ignore"):  # both may be -∞
            drop = y[each, top] - np.minimum(y[each, before], y[each, after])
            going = (drop > rtol * np.abs(y[each, top])) & (y[each, top] + 8 * drop > best[rows])
        rows, low, middle, high = (a[going] for a in (rows, x[each, before], x[each, top], x[each, after]))
    return best
