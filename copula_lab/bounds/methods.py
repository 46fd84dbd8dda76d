"""The methods behind the six bound functions, in order of preference."""

import math
from importlib import import_module
from importlib.util import find_spec

from .. import _checks
from .bracket import Bracket
from .problem import Method, Problem

_MODULES = ("expected_shortfall", "flow", "plain_program", "two_risks", "closed_form", "many_risks")


def _methods() -> dict[str, Method]:
    found: dict[str, Method] = {}
    for name in _MODULES:
        if find_spec(f"{__package__}.{name}"):
            found |= getattr(import_module(f"{__package__}.{name}"), "METHODS", {})
    return found


def solve(problem: Problem, method: str) -> Bracket:
    """Answer by the named method, or for ``"auto"`` by the first that applies."""
    methods = _methods()
    _checks.choice("method", method, ("auto", *methods))
    if math.isinf(problem.at):
        return Bracket(float(problem.at > 0), float(problem.at > 0), "exact")
    reasons = []
    for name in methods if method == "auto" else [method]:
        reason = methods[name].refusal(problem)
        if reason is None:
            return methods[name].solve(problem)
        reasons.append(f"method={name!r} does not apply: {reason}")
    raise ValueError("; ".join(reasons))
