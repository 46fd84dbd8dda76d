"""Decide a symbolic statement: a proof by Z3, or the simplest counterexample, confirmed in fractions."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

import z3

from .._progress import Progress
from ..formulas import Term
from .engine import Fractions, Stuck, Symbols, is_nonlinear, nonzero_divisors
from .finite import Finding
from .functions import UnknownFunction
from .let import Let
from .logic import Claim, all_of, conclusion_of, negation
from .statement import Statement
from .verdict import in_words

_MAX_DESCENT = 200
_CONTRADICTION = "The hypotheses contradict each other, so a proof would be empty."
_UNCONFIRMED = "Z3 proposed a counterexample that could not be confirmed in fractions."
_NO_ANSWER = "Z3 found neither a proof nor a counterexample in time."


def decide(statement: Statement, setting: Mapping[str, Any], without: Collection[str]) -> Finding:
    """Show that the hypotheses can be met, then search for a counterexample."""
    with Progress(f"Proving {statement.name}") as progress:
        symbols = Symbols(progress)
        let = Let(symbols)
        try:
            conclusion = conclusion_of(statement.body(let, **setting))
        except z3.Z3Exception as error:
            raise TypeError(
                f"{statement.name} cannot be put to Z3 ({error}). In place of and, or, not, if, min, max and "
                "a <= x <= b, use all_of, any_of, negation, where, minimum and maximum"
            ) from error
        hypotheses = let.hypotheses()
        names = tuple(hypotheses)
        given = all_of(let.ranges, [met for name, met in hypotheses.items() if name not in without])
        failure = all_of(given, negation(conclusion))
        if not let.functions and is_nonlinear(failure):
            symbols.prefer("nlsat")

        with suppress(Stuck):
            possible = symbols.satisfy(given)[0]
            if possible == z3.unsat:
                return Finding(None, names, note=_CONTRADICTION)
            answer, model = symbols.satisfy(failure) if possible == z3.sat else (z3.unknown, None)
            if answer == z3.unsat:
                return Finding(True, names)
            if answer == z3.sat:
                for candidate in (_simplest_model(symbols, let, failure), model):
                    if candidate is None:
                        continue
                    if found := _recheck(statement, setting, without, Fractions(symbols, candidate)):
                        return Finding(False, names, *found)
                return Finding(None, names, note=_UNCONFIRMED)
        return Finding(None, names, note=_NO_ANSWER)


def _recheck(
    statement: Statement, setting: Mapping[str, Any], without: Collection[str], values: Fractions
) -> tuple[dict[str, Any], str] | None:
    """Run the statement's own code on the model's fractions; the witness and a note if it does fail."""
    let = Let(values)
    try:
        conclusion = all_of(statement.body(let, **setting))
        given = all_of(let.ranges, [met for name, met in let.hypotheses().items() if name not in without])
    except ArithmeticError:
        return None
    if conclusion or not given:
        return None
    witness = dict(let.numbers)
    for function in let.functions:
        witness |= {name + in_words(point): value for name, point, value in function.calls}
    return witness | let.shown, _how_to_read(let.functions)


def _how_to_read(functions: Sequence[UnknownFunction]) -> str:
    """Whether a counterexample's few values are known to belong to whole functions of the right kind."""
    for function in functions:
        if not function.in_domain():
            return f"{function.name} is used outside its domain, so this need not belong to a real example."
        if not function.axioms():
            return f"The hypotheses on {function.name} are met at these points, and need not be elsewhere."
    names = ", ".join(function.name for function in functions)
    return f"These values extend to all of {names} by interpolation." if functions else ""


def _simplest_model(symbols: Symbols, let: Let, failure: Claim) -> Any:
    """The model in which each unknown in turn is as simple as it can be, whichever model Z3 finds first."""
    for wish in ([function.in_domain() for function in let.functions], nonzero_divisors(failure)):
        if all_of(wish) is not True and symbols.satisfy(failure, wish)[0] == z3.sat:
            failure = all_of(failure, wish)
    values = [value for function in let.functions for _, _, value in function.calls]
    for term in {term.get_id(): term for term in [*let.numbers.values(), *values]}.values():
        simplest = _simplest_value(symbols, failure, term)
        if simplest is None:
            return None
        failure = all_of(failure, term == simplest)
    return symbols.satisfy(failure)[1]


def _simplest_value(symbols: Symbols, condition: Claim, term: Term) -> Fraction | None:
    """The first possible value on a way down the Stern-Brocot tree: 0, 1, 1/2, then 1/3 or 2/3, and so on."""

    def possible(*extra: Claim) -> bool:
        answer = symbols.satisfy(condition, extra)[0]
        if answer == z3.unknown:
            raise TimeoutError
        return bool(answer == z3.sat)

    try:
        if possible(term == 0):
            return Fraction(0)
        sign = 1 if possible(term > 0) else -1
        size, low, high = sign * term, (0, 1), (1, 0)
        for _ in range(_MAX_DESCENT):
            middle = (low[0] + high[0], low[1] + high[1])
            if possible(size == Fraction(*middle)):
                return sign * Fraction(*middle)
            if possible(size > Fraction(*low), size < Fraction(*middle)):
                high = middle
            else:
                low = middle
    except TimeoutError:
        pass
    return None
