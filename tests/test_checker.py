"""The exercise checker: kind to blanks, exact about mistakes, and never in the way of "Run All"."""

import math
from fractions import Fraction

import numpy as np
import pytest

from copula_lab.exercises import check, checker, folded


@pytest.fixture
def judged(monkeypatch):
    def judge(exercise, answer):
        monkeypatch.setattr(checker, "catalogue", lambda: {"1.1": exercise})
        return check("1.1", answer)

    return judge


THIRD = checker.numeric(lambda: 1 / 3, "Well done.", [(2 / 3, "That is the complement.")])
PAIR = checker.numeric([1, math.inf], "Both.")
LEAST = checker.function(min, [([3, 1],), ([2, 5],)], "The least.", [(max, "That is the greatest.")])


@pytest.mark.parametrize("answer", [1 / 3, 0.3333, Fraction(1, 3), np.float32(1 / 3), np.array(1 / 3)])
def test_a_right_number_in_any_form(judged, answer):
    feedback = judged(THIRD, answer)
    assert feedback and repr(feedback) == "Correct. Well done."


@pytest.mark.parametrize(
    ("exercise", "answer", "explanation"),
    [
        (THIRD, 2 / 3, "complement"),
        (THIRD, 0.332, "more digits"),
        (THIRD, 5, "hint"),
        (THIRD, math.inf, "hint"),
        (THIRD, math.nan, "got nan"),
        (THIRD, "a third", "the answer"),
        (THIRD, [1 / 3, 1 / 3], "one number"),
        (PAIR, 1, "2 numbers"),
        (PAIR, [1, 1e300], "hint"),
        (LEAST, 1, "without calling it"),
        (LEAST, max, "the greatest"),
        (LEAST, lambda values: values[0], "For ([3, 1]) it gives 3.0, not 1.0."),
        (LEAST, lambda values: 1 / 0, "ZeroDivisionError"),
        (LEAST, lambda: 1, "TypeError"),
    ],
)
def test_a_wrong_answer_is_explained_and_raises_nothing(judged, exercise, answer, explanation):
    feedback = judged(exercise, answer)
    assert not feedback and feedback.status == "wrong"
    assert explanation in feedback.message


@pytest.mark.parametrize(
    ("exercise", "answer"),
    [(THIRD, ...), (THIRD, None), (PAIR, [1, ...]), (PAIR, (..., ...)), (LEAST, lambda values: ...)],
)
def test_a_blank_is_still_to_do(judged, exercise, answer):
    feedback = judged(exercise, answer)
    assert not feedback and repr(feedback).startswith("To do.")


def test_a_function_that_changes_its_argument_does_not_spoil_the_exercise(judged):
    assert not judged(LEAST, lambda values: values.pop())
    assert judged(LEAST, lambda values: sorted(values)[0])
    assert "[3, 1]" in judged(LEAST, lambda values: 0).message


def test_a_learners_text_stays_text(judged):
    def shouts(values):
        raise ValueError("<script>")

    assert "<script>" not in judged(LEAST, shouts)._repr_html_()


def test_an_unknown_exercise_is_an_error():
    with pytest.raises(ValueError, match="99.9"):
        check("99.9", 1)


@pytest.mark.parametrize("number", checker.catalogue())
def test_no_exercise_of_the_course_accepts_nonsense(number):
    assert check(number).status == "blank"
    for nonsense in ("nonsense", -123.456, math.nan, [], object()):
        assert check(number, nonsense).status == "wrong", nonsense


def test_what_a_solution_prints_is_folded_and_stays_text(monkeypatch, capsys):
    shown = []
    monkeypatch.setattr("IPython.display.display", lambda bundle, raw: shown.append(bundle))
    with folded():
        print("P(S <s) = 1")
    assert capsys.readouterr().out == ""
    assert shown[0]["text/plain"] == "P(S <s) = 1"
    assert shown[0]["text/html"].startswith("<details>") and "P(S &lt;s)" in shown[0]["text/html"]
