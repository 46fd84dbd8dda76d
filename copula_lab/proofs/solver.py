"""Decide a symbolic statement with Z3. The only module that loads Z3 when it is imported."""

import time
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

import z3

from .._progress import Progress
from ..formulas import Term
from .finite import Finding
from .let import Let
from .logic import Claim, all_of, conclusion_of, negation
from .statement import Statement
from .verdict import in_words

#: Seconds allowed to each of Z3's two engines in turn; the last round suits a slow machine.
ROUNDS = (0.5, 4.0, 60.0)
_MAX_DESCENT = 200


class _StrictContext(z3.Context):
    """A context in whose conditions Python's own `and`, `or` and `if` are errors."""


def _truth(condition: z3.BoolRef) -> bool:
    """Z3 takes ``x == y`` for false when asked, so ``x == y and z > 0`` would lose its second half unseen."""
    answer = bool(z3.AstRef.__bool__(condition))
    if isinstance(condition.ctx, _StrictContext) and not answer and not z3.is_false(condition):
        raise z3.Z3Exception("an equation between unknowns is neither True nor False")
    return answer


z3.BoolRef.__bool__ = _truth  # conditions of any other context behave as before


class _Symbols:
    """Unknowns as Z3 terms, in a context of their own so that threads share nothing."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        # The general engine is incomplete for products of unknowns; nlsat is complete but can be slow.
        self._engines = ["general", "nlsat"]
        self.context = _StrictContext()
        z3.Z3_enable_concurrent_dec_ref(self.context.ref())  # the garbage collector may run in any thread
        self._real = z3.RealSort(self.context)

    def number(self, name: str, whole: bool) -> Term:
        return z3.ToReal(z3.Int(name, self.context)) if whole else z3.Real(name, self.context)

    def value(self, name: str, point: Sequence[Term]) -> Term:
        return z3.Function(name, *[self._real] * (len(point) + 1))(*map(self._real.cast, point))

    def satisfy(self, *conditions: Claim) -> tuple[z3.CheckSatResult, Any]:
        """Z3's answer, with a model if it is sat."""
        goal = z3.BoolSort(self.context).cast(all_of(conditions))
        for seconds, engine in product(ROUNDS, self._engines):
            self._progress.update(f"allowing Z3 another {seconds:g} s")
            if engine == "nlsat":
                solver = z3.Then("simplify", "ackermannize_bv", "qfnra-nlsat", ctx=self.context).solver()
            else:
                solver = z3.SimpleSolver(ctx=self.context)
            solver.set(timeout=max(1, int(1000 * seconds)))
            solver.add(goal)
            start = time.monotonic()
            answer = solver.check()
            if answer != z3.unknown:
                self._engines.sort(key=lambda other: other != engine)  # the next question will be similar
                return answer, solver.model() if answer == z3.sat else None
            # Z3 swallows an interrupt, and may word it like a time-out.
            reason, early = solver.reason_unknown(), time.monotonic() - start < 0.9 * seconds
            if "interrupted" in reason or ("canceled" in reason and early):
                raise KeyboardInterrupt
        return z3.unknown, None


class _Fractions:
    """Unknowns as the fractions of a Z3 model."""

    def __init__(self, symbols: _Symbols, model: Any) -> None:
        self._symbols, self._model = symbols, model

    def number(self, name: str, whole: bool) -> Fraction:
        return self.of(self._symbols.number(name, whole))

    def value(self, name: str, point: Sequence[Term]) -> Fraction:
        return self.of(self._symbols.value(name, point))

    def of(self, term: Term) -> Fraction:
        value = self._model.eval(term, model_completion=True)
        if not z3.is_rational_value(value):
            raise ArithmeticError("an irrational value")
        return Fraction(value.numerator_as_long(), value.denominator_as_long())


def decide(statement: Statement, setting: Mapping[str, Any], without: Collection[str]) -> Finding:
    """Show that the hypotheses can be met, then search for a counterexample."""
    with Progress(f"Proving {statement.name}") as progress:
        return _decide(statement, setting, without, _Symbols(progress))


def _decide(
    statement: Statement, setting: Mapping[str, Any], without: Collection[str], symbols: _Symbols
) -> Finding:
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
    given = all_of(let.ranges, [condition for name, condition in hypotheses.items() if name not in without])
    possible, _ = symbols.satisfy(given)
    if possible == z3.unsat:
        return Finding(None, names, note="The hypotheses contradict each other, so a proof would be empty.")
    if possible == z3.unknown:
        return Finding(None, names, note="Z3 could not tell in time whether the hypotheses can be met.")
    failure = all_of(given, negation(conclusion))
    answer, model = symbols.satisfy(failure)
    if answer == z3.unsat:
        return Finding(True, names)
    if answer == z3.unknown:
        return Finding(None, names, note="Z3 found neither a proof nor a counterexample in time.")
    for candidate in (_simplest_model(symbols, let, failure), model):
        if candidate is not None and (found := _recheck(statement, setting, without, symbols, candidate)):
            return Finding(False, names, *found)
    return Finding(None, names, note="Z3 proposed a counterexample that could not be confirmed in fractions.")


def _recheck(
    statement: Statement, setting: Mapping[str, Any], without: Collection[str], symbols: _Symbols, model: Any
) -> tuple[dict[str, Any], str] | None:
    """Run the statement's own code on the model's fractions; the witness and a note if it does fail."""
    let = Let(_Fractions(symbols, model))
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
    note = ""
    if outside := [function.name for function in let.functions if not function.in_domain()]:
        note = f"{outside[0]} is used outside its domain, so these values need not belong to a real example."
    elif let.functions:
        note = f"These values extend to all of {', '.join(function.name for function in let.functions)}."
    return witness | let.shown, note


def _simplest_model(symbols: _Symbols, let: Let, failure: Claim) -> Any:
    """The model in which each unknown in turn is as simple as it can be, whichever model Z3 finds first."""
    for wish in ([function.in_domain() for function in let.functions], _nonzero_divisors(failure)):
        if all_of(wish) is not True and symbols.satisfy(failure, wish)[0] == z3.sat:
            failure = all_of(failure, wish)
    values = [value for function in let.functions for _, _, value in function.calls]
    for term in {term.get_id(): term for term in [*let.numbers.values(), *values]}.values():
        simplest = _simplest_value(symbols, failure, term)
        if simplest is None:
            return None
        failure = all_of(failure, term == simplest)
    return symbols.satisfy(failure)[1]


def _simplest_value(symbols: _Symbols, condition: Claim, term: Term) -> Fraction | None:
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


def _nonzero_divisors(condition: Claim) -> list[Claim]:
    """Z3 lets x / 0 be any number, which fractions cannot follow."""
    if isinstance(condition, bool) or "(/ " not in condition.sexpr():
        return []
    seen, waiting, found = set(), [condition], []
    while waiting:
        term = waiting.pop()
        if term.get_id() not in seen:
            seen.add(term.get_id())
            waiting += term.children()
            if z3.is_div(term):
                found.append(term.arg(1) != 0)
    return found
