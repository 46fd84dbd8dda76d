"""Chapter 11: exact bounds for integer risks."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from .. import _checks
from .checker import Feedback, Judge, correct, function, numeric, wrong

_FACES = range(1, 7)
_ROUNDING = 1e-3


def _dice_certificate(answer: Any) -> Feedback:
    heights = _checks.array("the answer", answer, finite=True)
    if heights.shape != (6,):
        return wrong("The answer should be six numbers, f(1) to f(6).")
    for roll in product(_FACES, repeat=3):
        covered, needed = heights[np.subtract(roll, 1)].sum(), int(sum(roll) >= 15)
        if covered < needed - _ROUNDING:
            return wrong(f"For the roll {roll} the three values add up to {covered:.3g}, less than {needed}.")
    price = 3 * heights.mean()
    if price > 1 / 2 + _ROUNDING:
        return wrong(f"That is a valid certificate, but it proves only P(S ≥ 15) ≤ {price:.4g}. Aim for 1/2.")
    return correct("It proves P(S ≥ 15) ≤ 1/2, and the top halves of the dice can be mixed to reach that.")


def _cheapest(counts: Callable[[int, int], bool]) -> Callable[..., float]:
    def by_enumeration(functions: Sequence[Mapping[int, float]], s: int) -> float:
        routes = (x for x in product(*functions) if counts(sum(x), s))
        return min((sum(f[v] for f, v in zip(functions, x, strict=True)) for x in routes), default=math.inf)

    return by_enumeration


_shortest_path = function(
    _cheapest(lambda total, s: total > s),
    [
        ([{0: 0, 1: 2}, {0: 0, 1: 3}, {0: 0, 1: 4}], 1),
        ([{0: 0, 1: 1, 3: 2, 5: 3}, {0: 0, 2: 1, 4: 3}, {0: 0, 1: 0, 2: 1, 6: 3}], 4),
        ([{0: 1, 7: 2}, {0: 0, 1: 5, 2: 3}], 1),
        ([{0: 0, 2: 4, 3: 1}, {1: 2, 2: 2}, {0: 0, 1: 7}], 3),
    ],
    "That is the check that verify() runs, and it needs no solver.",
    [
        (_cheapest(lambda total, s: total >= s), "A total of exactly s is not in the event S > s."),
        (_cheapest(lambda total, s: total == s + 1), "Totals beyond s + 1 count too: cap them at s + 1."),
    ],
)


def _additions(answer: Callable[..., Any], risks: int) -> int:
    """How often the learner's function adds a height, for this many risks with two values each."""
    count = 0

    class Height(float):
        def __add__(self, other: float) -> float:
            nonlocal count
            count += 1
            return float(self) + other

        __radd__ = __add__

    answer([{0: Height(0), 1: Height(i + 1)} for i in range(risks)], risks // 2)
    return count


def _verifier(answer: Any) -> Feedback:
    # Counting, since a portfolio too large to list would hang the notebook of a learner who lists it.
    verdict, risks = _shortest_path(answer), 12
    if verdict and (count := _additions(answer, risks)) > 2**risks:
        return wrong(
            f"The values are right, but {risks} risks with two values each took {count:,} additions, and a "
            "hundred would never finish. Keep one distance for each state, not one for each scenario."
        )
    return verdict


EXERCISES: dict[str, Judge] = {
    "11.1": numeric(
        5 * 0.1 / 3,
        "Markov's inequality is sharp here: the loans default in threes or not at all.",
        [
            (0.1, "That is lockstep, which spends five defaults where three would do."),
            (sum(math.comb(5, k) * 0.1**k * 0.9 ** (5 - k) for k in (3, 4, 5)), "That is independence."),
            (1 - 5 * 0.1 / 3, "That is the least P(S ≤ 2). The question asks for its complement."),
            (5 * 0.1 / 4, "That is the greatest P(S > 3). Exactly three defaults count too."),
        ],
        rtol=3e-3,
    ),
    "11.2": numeric(
        [1, 2, 3],
        "VaR is the lower quantile, so a level that the least cdf just reaches is enough.",
        [
            ([2, 3, 3], "Two of the levels sit on a jump. VaR asks for P(S ≤ s) ≥ α, and equality counts."),
            ([0, 0, 3], "Those are the VaRs under M, which is not the worst case."),
            ([0, 0, 1], "Those are the best VaRs. The worst ones come from the lower edge of the band."),
        ],
    ),
    "11.3": _dice_certificate,
    "11.4": _verifier,
}
