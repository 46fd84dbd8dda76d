"""A linear program in whole numbers, solved in floating point and then made exact."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize

from ..._types import Array
from .elimination import solve_exactly
from .table import over_one_denominator

#: HiGHS's tolerances are absolute, so it sees the probabilities magnified to this size.
_MAGNIFIED = 2**16
_TOLERANCE = 1e-9
_LARGEST_GAIN = 2**10
_INTERIOR_POINT_FROM = 2500
_CORRECTIONS = 3
_DUAL_GRID = 2**44


@dataclass(frozen=True)
class Program:
    """Maximise ``gain @ x`` over x ≥ 0 with ``matrix @ x == supply``; the matrix is sparse, of 0 and ±1."""

    matrix: Any
    supply: Array
    gain: Array


class Solution(NamedTuple):
    """The positive entries of x, and a dual price for each row. Either may be slightly infeasible."""

    x: dict[int, Fraction]
    prices: list[Fraction]


def solutions(program: Program) -> Iterator[Solution]:
    """Ever better solutions: HiGHS's own, its vertex in fractions, then vertices after corrections.

    A correction solves the same program for the magnified residual, which gains about nine digits.
    """
    gain_unit = Fraction(max(int(np.abs(program.gain).max()), _LARGEST_GAIN), _LARGEST_GAIN)
    gain = np.asarray(program.gain / float(gain_unit), dtype=float)
    x: dict[int, Fraction] = {}
    for correction in range(_CORRECTIONS + 1):
        residual, denominator = _residual(program, x)
        largest = np.abs(residual).max()
        if not largest:
            return
        size = 1 if correction else _MAGNIFIED
        unit = Fraction(largest, denominator * size)
        least = np.zeros(len(gain))
        least[list(x)] = [-float(min(value / unit, _MAGNIFIED)) for value in x.values()]
        result = _highs(program.matrix, (residual * size / largest).astype(float), gain, least)
        if result is None:
            return
        emptied = (result.x <= least + (_TOLERANCE if correction else 0)) & (least > -_MAGNIFIED)
        x = {j: x.get(j, 0) + unit * Fraction(result.x[j]) for j in np.flatnonzero(~emptied).tolist()}
        duals = -result.eqlin.marginals
        prices = [Fraction(round(y * _DUAL_GRID), _DUAL_GRID) for y in duals.tolist()]
        yield Solution(x, prices if gain_unit == 1 else [price * gain_unit for price in prices])
        tight = np.flatnonzero(np.abs(program.matrix.T @ duals - gain) < _TOLERANCE)
        yield Solution(_exact_primal(program, x), _exact_dual(program, tight, duals * float(gain_unit)))


def _highs(matrix: Any, supply: Array, gain: Array, least: Array) -> Any:
    """HiGHS's optimum, by its other algorithm if the first fails; None if both do."""
    methods = ["highs-ds", "highs-ipm"][:: 1 if len(gain) < _INTERIOR_POINT_FROM else -1]
    bounds = np.column_stack([least, np.full(len(least), np.inf)])
    for method, presolve in zip(methods, (False, True), strict=True):
        options = {
            "presolve": presolve,
            "primal_feasibility_tolerance": _TOLERANCE,
            "dual_feasibility_tolerance": _TOLERANCE,
        }
        result = optimize.linprog(
            -gain, A_eq=matrix, b_eq=supply, bounds=bounds, method=method, options=options
        )
        if result.status == 0:
            return result
    return None


def _columns(matrix: Any, chosen: list[int]) -> list[dict[int, int]]:
    part = matrix[:, chosen]
    rows, entries, starts = part.indices.tolist(), part.data.astype(int).tolist(), part.indptr.tolist()
    return [dict(zip(rows[a:b], entries[a:b], strict=True)) for a, b in zip(starts, starts[1:], strict=False)]


def _residual(program: Program, x: dict[int, Fraction]) -> tuple[Array, int]:
    if not x:
        return program.supply, 1
    numerators, denominator = over_one_denominator(x.values())
    residual = program.supply * denominator
    for column, value in zip(_columns(program.matrix, list(x)), numerators, strict=True):
        for row, entry in column.items():
            residual[row] -= entry * value
    return residual, denominator


def _exact_primal(program: Program, x: dict[int, Fraction]) -> dict[int, Fraction]:
    equations: list[dict[int, Any]] = [{} for _ in program.supply]
    for j, column in zip(x, _columns(program.matrix, list(x)), strict=True):
        for row, entry in column.items():
            equations[row][j] = entry
    exact = solve_exactly(equations, program.supply.tolist(), x) or x
    return {j: value for j, value in exact.items() if value > 0}


def _exact_dual(program: Program, tight: Array, duals: Array) -> list[Fraction]:
    simple = {y: Fraction(y).limit_denominator(10**5) for y in set(duals.tolist())}
    guess = dict(enumerate(simple[y] for y in duals.tolist()))
    if all(abs(float(fraction) - y) < 1e-12 for y, fraction in simple.items()) and np.abs(duals).max() < 1e3:
        return list(guess.values())
    exact = solve_exactly(_columns(program.matrix, tight.tolist()), program.gain[tight].tolist(), guess)
    return list(exact.values()) if exact else [Fraction(y) for y in duals.tolist()]
