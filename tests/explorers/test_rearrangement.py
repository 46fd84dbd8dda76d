"""The numbers of chapter 8's explorers and exercises, against values found by other means."""

import numpy as np
import pytest
from scipy import optimize

import copula_lab as cl
from copula_lab.exercises import check
from copula_lab.explorers import rearrangement as chapter


@pytest.mark.parametrize(
    ("start", "first", "last", "optimum"),
    [
        ("lockstep", 5, 16, 16),
        ("shuffled", 13, 15, 16),
        ("1 to 5, three times", 3, 7, 9),
        ("stalled 3 × 3", 5, 5, 6),
    ],
)
def test_steps(start, first, last, optimum):
    assert optimum == int(np.sum(chapter.STARTS[start], axis=0).mean())
    view = chapter.steps_view(start, 0)
    assert view.numbers["least"] == first
    view = chapter.steps_view(start, chapter.LAST_TURN, figure=view.figure)
    assert view.numbers == {"least": last, "optimum": optimum, "fixed": True}
    assert ("stalled" in view.sentence) == (last < optimum)


def test_closing_runs_from_the_standard_bound_to_the_sum_of_shortfalls():
    laws = list(chapter.PORTFOLIO.values())
    shortfalls = sum(law.expect(lb=law.ppf(0.95), conditional=True) for law in laws)
    standard = optimize.brentq(lambda s: cl.standard_bound(laws, s) - 0.95, 15, 18, xtol=1e-3)
    assert chapter.closing_view(1.0, 4).numbers["high"] == pytest.approx(shortfalls, rel=1e-6)
    assert chapter.closing_view(0.02, 4).numbers["high"] == pytest.approx(standard, rel=5e-3)


def test_closing_closes():
    lockstep = sum(law.ppf(0.95) for law in chapter.PORTFOLIO.values())
    coarse, fine = (chapter.closing_view(0.62, rows).numbers for rows in (4, 1024))
    assert lockstep < coarse["low"] < fine["low"] < fine["high"] < 1.001 * fine["low"]


@pytest.mark.parametrize(("n", "level"), [(3, 0.5), (3, 0.999), (1000, 0.5), (1000, 0.999)])
def test_spreads_of_paretos_match_the_closed_forms(n, level):
    numbers, root = chapter.spreads_view("Pareto(2)", n, level).numbers, np.sqrt(1 - level)
    worst_es = n * (2 / root - 1)
    assert numbers["worst_var"] * worst_es == pytest.approx(2 * np.sqrt(n * (n - 1)) / root - n)
    assert numbers["best_var"] * worst_es == pytest.approx(max(1 / root - 1, n * (1 - root) ** 2 / level))


@pytest.mark.parametrize("family", chapter.FAMILIES)
def test_the_ratio_of_spreads_tends_to_one_over_the_level(family):
    assert chapter.spreads_view(family, 1000, 0.5).numbers["ratio"] == pytest.approx(2, rel=0.01)


@pytest.mark.parametrize(
    ("exercise", "answer", "words"),
    [
        ("8.1", [6, 1, 9, 4], "same order"),
        ("8.2", [0, 100, 100, 103.2], "not all default"),
        ("8.2", [0, 100, 4, 102.04], "at or above the VaR"),
        ("8.2", [0, 100, 100, 200], "Fill the worst 5%"),
        ("8.3", [[3, 3, 3]] * 5, "margin has changed"),
        ("8.3", [[k, k, 6 - k] for k in range(1, 6)], "least row sum is 7"),
        ("8.4", [0, 76], "shortfalls"),
    ],
)
def test_usual_mistakes_are_explained(exercise, answer, words):
    feedback = check(exercise, answer)
    assert not feedback
    assert words in feedback.message
