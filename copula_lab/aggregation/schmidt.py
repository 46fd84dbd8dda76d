"""Schmidt's (2019) formulas for a sum of counts, in floats or in exact fractions.

`joint` is the table H[j₁, …, jₙ] = C(F₁(j₁), …, Fₙ(jₙ)) for j = 0, 1, … up to each risk's largest value;
beyond that H repeats its last entry. Each function returns one number for every s = 0, …, `top`.

>>> from fractions import Fraction
>>> coin = np.array([Fraction(1, 2), Fraction(1)])
>>> c = diagonal_sums(np.multiply.outer(coin, coin), 2)
>>> [str(p) for p in pmf_by_differences(c, 2)]
['1/4', '1/2', '1/4']
"""

from math import comb

import numpy as np

from .._types import Array


def differenced(table: Array, axes: int) -> Array:
    """Backward differences along the first `axes` axes: the signed sums over the corners of each box."""
    for axis in range(axes):
        table = np.diff(table, axis=axis, prepend=np.zeros_like(table.take([0], axis)))
    return table


def _by_total(table: Array, top: int, continued: list[bool]) -> Array:
    """Add up the entries with equal index sum. A `continued` axis repeats its last entry for ever."""
    sums = table[None]
    for repeats in continued:
        length = sums.shape[1]
        reach = top + 1 if repeats else min(len(sums) + length - 1, top + 1)
        folded = np.zeros((reach, *sums.shape[2:]), dtype=table.dtype)
        for j in range(reach if repeats else min(length, reach)):
            folded[j : j + len(sums)] += sums[: reach - j, min(j, length - 1)]
        sums = folded
    return np.append(sums, np.zeros(top + 1 - len(sums), dtype=table.dtype))


def cdf_by_boxes(joint: Array, top: int) -> Array:
    """(4.2): P(S ≤ s) is the volume of all boxes with j₁ + … + jₙ ≤ s."""
    return np.cumsum(_by_total(differenced(joint, joint.ndim), top, [False] * joint.ndim))


def cdf_by_columns(joint: Array, top: int) -> Array:
    """(4.3): the boxes along the last risk stack into one column, of height s - j₁ - … - jₙ₋₁."""
    return _by_total(differenced(joint, joint.ndim - 1), top, [False] * (joint.ndim - 1) + [True])


def diagonal_sums(joint: Array, top: int) -> Array:
    """(4.7): c_s is the sum of H over j₁ + … + jₙ = s."""
    return _by_total(joint, top, [True] * joint.ndim)


def _alternating(c: Array, order: int) -> Array:
    signed = np.array([(-1) ** k * comb(order, k) for k in range(order + 1)], dtype=c.dtype)
    return np.convolve(c, signed)[: len(c)]


def cdf_by_diagonals(c: Array, n: int) -> Array:
    """(4.8): P(S ≤ s) = Σₖ (-1)ᵏ binom(n - 1, k) c_{s-k}. It cancels badly in floats for large n."""
    return _alternating(c, n - 1)


def pmf_by_differences(c: Array, n: int) -> Array:
    """(4.12): P(S = s) = Σₖ (-1)ᵏ binom(n, k) c_{s-k}. It cancels badly in floats for large n."""
    return _alternating(c, n)


def pmf_by_recursion(c: Array, n: int) -> Array:
    """(4.11): p_s = c_s - Σ_{k≥1} binom(k + n - 1, n - 1) p_{s-k}. It cancels badly in floats for large n."""
    ways = np.array([comb(k + n - 1, n - 1) for k in range(len(c))], dtype=c.dtype)
    p = c.copy()
    for s in range(1, len(c)):
        p[s] -= (ways[s:0:-1] * p[:s]).sum()
    return p


def term_counts(n: int, s: int) -> dict[str, int]:
    """How many values of the copula each formula adds up for one P(S ≤ s)."""
    return {
        "boxes": 2**n * comb(s + n, n),
        "columns": 2 ** (n - 1) * comb(s + n - 1, n - 1),
        "diagonals": comb(s + n, n) - comb(s, n),
    }
