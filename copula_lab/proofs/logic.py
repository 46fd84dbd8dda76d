"""Connectives that work on plain truth values and on Z3 conditions alike."""

from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

import numpy as np

from .. import _checks

#: A truth value, a Z3 condition, or an iterable of these that stands for all of them.
Claim: TypeAlias = Any


def is_symbolic(value: Any) -> bool:
    """Whether the value is a Z3 term, found out without loading Z3."""
    return type(value).__module__.startswith("z3.")


def _conditions(claims: Iterable[Claim]) -> Iterator[Claim]:
    for claim in claims:
        if isinstance(claim, bool | np.bool_):
            yield bool(claim)
        elif is_symbolic(claim) and type(claim).__name__ == "BoolRef":
            yield claim
        elif isinstance(claim, Iterable) and not isinstance(claim, str | bytes | dict):
            yield from _conditions(claim)
        else:
            raise TypeError(
                f"expected a condition such as x <= y, or a list of them, got {_checks.brief(claim)}"
            )


def _join(claims: Iterable[Claim], *, decisive: bool) -> Claim:
    conditions = list(_conditions(claims))
    if any(condition is decisive for condition in conditions):
        return decisive
    undecided = [condition for condition in conditions if not isinstance(condition, bool)]
    if len(undecided) <= 1:
        return undecided[0] if undecided else not decisive
    import z3

    return z3.Or(undecided) if decisive else z3.And(undecided)


def all_of(*claims: Claim) -> Claim:
    """Every one of the conditions, given one by one or in lists.

    >>> all_of(1 < 2, [2 < 3, 3 < 3])
    False
    """
    return _join(claims, decisive=False)


def conclusion_of(result: Claim) -> Claim:
    """What a statement returned, as one condition. An empty list would be true for no reason."""
    conditions = list(_conditions([result]))
    if not conditions:
        raise ValueError("a statement must return at least one condition, got an empty list")
    return all_of(conditions)


def any_of(*claims: Claim) -> Claim:
    """At least one of the conditions, given one by one or in lists.

    >>> any_of(2 < 1, [2 < 3, 3 < 3])
    True
    """
    return _join(claims, decisive=True)


def negation(claim: Claim) -> Claim:
    """The opposite of the claim.

    >>> negation(2 < 1)
    True
    """
    condition = all_of(claim)
    if isinstance(condition, bool):
        return not condition
    import z3

    return z3.Not(condition)


def implies(premise: Claim, conclusion: Claim) -> Claim:
    """If the premise holds, so does the conclusion.

    >>> implies(2 < 1, 3 < 1)
    True
    """
    return any_of(negation(premise), all_of(conclusion))


def iff(first: Claim, second: Claim) -> Claim:
    """Both hold or neither does.

    >>> iff(2 < 1, 1 < 3)
    False
    """
    first, second = all_of(first), all_of(second)
    return all_of(implies(first, second), implies(second, first))
