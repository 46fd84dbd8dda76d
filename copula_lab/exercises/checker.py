"""Judge a learner's answer and explain the usual mistakes."""

import copy
import html
import pkgutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, Literal, TypeAlias

import numpy as np

from .. import _checks

_LOOKS = {"correct": ("Correct", "#009E73"), "wrong": ("Not yet", "#D55E00"), "blank": ("To do", "#888888")}


@dataclass(frozen=True, repr=False)
class Feedback:
    """The verdict on one answer; true only if the answer is correct."""

    status: Literal["correct", "wrong", "blank"]
    message: str

    def __bool__(self) -> bool:
        return self.status == "correct"

    def __repr__(self) -> str:
        return f"{_LOOKS[self.status][0]}. {self.message}"

    def _repr_html_(self) -> str:
        word, colour = _LOOKS[self.status]
        look = f"border-left: 4px solid {colour}; padding: 4px 10px; text-align: left"
        words = f"<b>{word}.</b> {html.escape(self.message)}"
        return f'<div class="tex2jax_ignore mathjax_ignore" style="{look}">{words}</div>'


#: An exercise is a function that judges an answer that is not blank.
Judge: TypeAlias = Callable[[Any], Feedback]
BLANK = Feedback(
    "blank", "Replace the ... with your answer and run the cell again. The rest runs without it."
)
_TRY_AGAIN = "The hint below may help."


def correct(message: str) -> Feedback:
    """Accept an answer, saying what it shows."""
    return Feedback("correct", message)


def wrong(message: str) -> Feedback:
    """Turn an answer down, saying why."""
    return Feedback("wrong", message)


def is_blank(answer: Any) -> bool:
    """Whether the learner left ``...`` or None, alone or in a list."""
    if isinstance(answer, list | tuple):
        return any(map(is_blank, answer))
    return answer is None or answer is Ellipsis


def _close(answer: Any, target: Any, rtol: float, atol: float) -> bool:
    target = np.asarray(target, dtype=float)
    return answer.shape == target.shape and bool(np.allclose(answer, target, rtol=rtol, atol=atol))


def numeric(
    expected: Any,
    praise: str,
    mistakes: Sequence[tuple[Any, str]] = (),
    *,
    rtol: float = 1e-3,
    atol: float = 1e-9,
) -> Judge:
    """An answer that is a number or several.

    `expected`, and each wrong value in `mistakes` beside its explanation, may be a function without
    arguments, so that nothing is computed before it is needed.
    """

    def judge(answer: Any) -> Feedback:
        target = expected() if callable(expected) else expected
        given = _checks.array("the answer", answer)
        if given.shape != np.shape(target):
            wanted = (
                f"{np.size(target)} numbers in shape {np.shape(target)}" if np.ndim(target) else "one number"
            )
            return wrong(f"The answer should be {wanted}.")
        if _close(given, target, rtol, atol):
            return correct(praise)
        for value, explanation in mistakes:
            if _close(given, value() if callable(value) else value, rtol, atol):
                return wrong(explanation)
        if rtol and _close(given, target, 10 * rtol, atol):
            return wrong("That is close. If you rounded, keep more digits.")
        return wrong(_TRY_AGAIN)

    return judge


def function(
    reference: Callable[..., Any],
    cases: Sequence[tuple[Any, ...]],
    praise: str,
    mistakes: Sequence[tuple[Callable[..., Any], str]] = (),
    *,
    rtol: float = 1e-6,
    atol: float = 1e-9,
) -> Judge:
    """An answer that is a function, compared with `reference` on each tuple of arguments in `cases`."""

    def judge(answer: Any) -> Feedback:
        if not callable(answer):
            return wrong("Hand in the function itself, without calling it.")
        results = [answer(*copy.deepcopy(case)) for case in cases]
        if any(map(is_blank, results)):
            return BLANK
        pairs = [(case, _checks.array("the result", got)) for case, got in zip(cases, results, strict=True)]
        misses = [(case, got) for case, got in pairs if not _close(got, reference(*case), rtol, atol)]
        if not misses:
            return correct(praise)
        for mistaken, explanation in mistakes:
            if all(_close(got, mistaken(*case), rtol, atol) for case, got in pairs):
                return wrong(explanation)
        case, got = misses[0]
        shown = [
            _checks.brief(np.round(np.asarray(x, dtype=float), 6).tolist()) for x in (got, reference(*case))
        ]
        return wrong(f"For ({', '.join(map(_checks.brief, case))}) it gives {shown[0]}, not {shown[1]}.")

    return judge


@cache
def catalogue() -> dict[str, Judge]:
    """Every exercise by its number, from each chapter module's `EXERCISES`."""
    judges: dict[str, Judge] = {}
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        judges |= getattr(import_module(f"{__package__}.{module.name}"), "EXERCISES", {})
    return dict(sorted(judges.items(), key=lambda item: tuple(map(int, item[0].split(".")))))


def check(exercise: str, answer: Any = ...) -> Feedback:
    """Judge an answer to the exercise with this number. A blank or wrong answer raises nothing.

    Examples
    --------
    >>> check("0.1", ...).status
    'blank'
    """
    judge = catalogue()[_checks.choice("exercise", exercise, catalogue())]
    if is_blank(answer):
        return BLANK
    try:
        return judge(answer)
    except Exception as error:  # the learner's own code ran in there, and "Run All" must go on
        return wrong(f"Checking the answer raised {type(error).__name__}: {error}")
