"""Dynamic programming over partial sums: the check on dual functions that needs no solver."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._types import Array


def visiting_order(values: Sequence[Array]) -> list[int]:
    """The two risks with most values go first and last, where a value costs one arc and not one per state."""
    *middle, first, last = sorted(range(len(values)), key=lambda risk: len(values[risk]))
    return [first, *middle, last]


def still_to_come(values: Sequence[Array], order: Sequence[int]) -> list[tuple[int, int, int]]:
    """Each risk but the last, with the least and the greatest sum of the risks after it."""
    least, greatest = (sum(int(column[end]) for column in values) for end in (0, -1))
    steps = []
    for risk in order[:-1]:
        least, greatest = least - int(values[risk][0]), greatest - int(values[risk][-1])
        steps.append((risk, least, greatest))
    return steps


def _undominated(values: Array, costs: Array) -> tuple[Array, Array]:
    """Of increasing values, those that are cheaper than every larger one."""
    cheapest_onward = np.minimum.accumulate(costs[::-1])[::-1]
    kept = np.append(costs[:-1] < cheapest_onward[1:], True)[: len(costs)]
    return values[kept], costs[kept]


def _cheapest_states(
    values: Sequence[Array], heights: Sequence[Array], target: int, *, drop_hopeless: bool
) -> tuple[Array, Array, Array, Array]:
    """The partial sums before the last risk with the least Σ fᵢ on the way, then that risk's values and f.

    Both kinds of cost come out increasing.
    """
    values, heights = zip(*map(_undominated, values, heights), strict=True)
    order = visiting_order(values)
    states, costs = np.zeros(1, dtype=values[0].dtype), np.zeros(1, dtype=object)
    for risk, least, greatest in still_to_come(values, order):
        sums = np.minimum(np.add.outer(states, values[risk]), target - least)
        state, atom = np.nonzero(sums + greatest >= target if drop_hopeless else np.ones(sums.shape, bool))
        by_sum = np.argsort(sums[state, atom], kind="stable")
        state, atom = state[by_sum], atom[by_sum]
        states, starts = np.unique(sums[state, atom], return_index=True)
        states, costs = _undominated(states, np.minimum.reduceat(costs[state] + heights[risk][atom], starts))
    return states, costs, values[order[-1]], heights[order[-1]]


def cheapest_route(values: Sequence[Array], heights: Sequence[Array], target: int) -> Any:
    """The least Σ fᵢ(xᵢ) subject to Σ xᵢ ≥ `target`; None if no such x exists."""
    if sum(int(column[-1]) for column in values) < target:
        return None
    states, costs, last_values, last_heights = _cheapest_states(values, heights, target, drop_hopeless=True)
    return (costs + last_heights[np.searchsorted(last_values, target - states)]).min()


def least_headroom(values: Sequence[Array], heights: Sequence[Array], cap: int, factor: int) -> Any:
    """The least of Σ fᵢ(xᵢ) - `factor` · min(Σ xᵢ, `cap`) over all x."""
    states, costs, last_values, last_heights = _cheapest_states(values, heights, cap, drop_hopeless=False)
    # -min(S, cap) is -cap where the last value reaches the cap, and -S where it falls short.
    first = np.searchsorted(last_values, cap - states)
    reaches, falls_short = first < len(last_values), first > 0
    capped = costs[reaches] + last_heights[first[reaches]] - factor * cap
    net = np.minimum.accumulate(last_heights - factor * last_values.astype(object))
    short = (costs - factor * states.astype(object))[falls_short] + net[first[falls_short] - 1]
    return np.concatenate([capped, short]).min()
