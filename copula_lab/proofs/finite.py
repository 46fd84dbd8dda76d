"""One run of an exact or a numerical statement, and what any run reports."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .let import Let
from .logic import conclusion_of
from .statement import Statement


@dataclass(frozen=True)
class Finding:
    """The result for one setting of the parameters; `hypotheses` includes those switched off."""

    holds: bool | None
    hypotheses: tuple[str, ...]
    witness: Mapping[str, Any] = field(default_factory=dict)
    note: str = ""


def has_float(value: Any) -> bool:
    """Whether a finite float hides in the value. Infinity is exact."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, Mapping):
        value = list(value.items())
    if isinstance(value, list | tuple | set | frozenset):
        return any(map(has_float, value))
    return isinstance(value, float | np.floating) and not math.isinf(value)


def compute(statement: Statement, setting: Mapping[str, Any], without: Collection[str]) -> Finding:
    """Run the body once, on plain numbers."""
    let = Let()
    result = statement.body(let, **setting)
    hypotheses = let.hypotheses()
    names = tuple(hypotheses)
    if failed := [name for name, met in hypotheses.items() if not met and name not in without]:
        return Finding(None, names, let.shown, f"These values do not meet the hypothesis: {failed[0]}.")
    if statement.tolerance is None:
        if inexact := [label for label, value in let.shown.items() if has_float(value)]:
            raise TypeError(f"an exact statement computes with fractions, but {inexact[0]!r} holds a float")
        return Finding(conclusion_of(result), names, let.shown)
    if np.asarray(result).dtype == bool:
        raise TypeError(f"a numerical statement returns its discrepancy, but {statement.name} gave a bool")
    discrepancy = float(np.max(np.abs(result)))
    if math.isnan(discrepancy):
        return Finding(None, names, let.shown, "The computation gave NaN.")
    if discrepancy <= statement.tolerance:
        return Finding(True, names, let.shown)
    return Finding(False, names, let.shown | {"discrepancy": float(f"{discrepancy:.2g}")})
