"""Chapter 1's explorers and exercises, against values worked by hand."""

from fractions import Fraction
from math import exp

import pytest

from copula_lab.exercises import check
from copula_lab.explorers import sklar


@pytest.mark.parametrize(
    ("function", "volume"),
    [  # the box [0.2, 0.7] × [0.35, 0.75], by the length or area that lies in it
        ("Π: independent", 0.5 * 0.4),
        ("M: lockstep", 0.7 - 0.35),
        ("W: opposite", 0.65 - 0.25),
        ("two blocks", 2 * (0.3 * 0.15 + 0.2 * 0.25)),
        ("a V shape", 4 * (0.05 * 0.25 + 0.125 * 0.15 + 0.075 * 0.15)),
        ("an impostor", 3 * (19 / 60 * (2 / 15 + 1 / 30 - 1 / 3) + 1 / 3 * 1 / 12)),
    ],
)
def test_the_box_holds_the_mass_inside_it(function, volume):
    assert sklar.box_view(function).numbers["volume"] == pytest.approx(volume)
    assert sklar.box_view(function, 0, 0, 1, 1).numbers["volume"] == pytest.approx(1)


def test_a_box_stops_at_the_edge_and_the_impostor_is_exposed():
    assert sklar.box_view("Π: independent", 0.95, 0.95, 1, 1).numbers["volume"] == pytest.approx(0.05**2)
    view = sklar.box_view("an impostor", 0.4, 0.4, 0.05, 0.05)
    assert view.numbers["volume"] == pytest.approx(-3 * 0.05**2)
    assert "not a copula" in view.sentence


@pytest.mark.parametrize(("copula", "both"), list(zip(sklar.COPULAS, [0.25, 0.5, 0, 0.5, 0.25], strict=True)))
def test_continuous_margins_do_not_move_the_probability(copula, both):
    for first, second in (("uniform", "Pareto(3)"), ("exponential", "normal")):
        assert sklar.assemble_view(copula, first, second).numbers["both"] == pytest.approx(both, abs=1e-12)


def test_an_atom_moves_the_level():
    counts = "Poisson(2): has atoms"
    assert sklar.assemble_view("Π: independent", counts, counts).numbers["both"] == pytest.approx(
        25 * exp(-4)
    )


@pytest.mark.parametrize(("filling", "twelfths"), list(zip(sklar.FILLINGS, [2, 3, 1], strict=True)))
def test_the_three_copulas_agree_on_the_grid_only(filling, twelfths):
    assert sklar.one_law_view(filling).numbers["value"] == Fraction(twelfths, 12)
    for u, v, value in (("2/3", "2/3", "1/2"), ("2/3", "1/6", "1/6"), ("0", "1", "0"), ("1", "1/4", "1/4")):
        assert sklar.one_law_view(filling, u, v).numbers["values"] == [Fraction(value)] * 3


@pytest.mark.parametrize(
    ("exercise", "right", "mistake", "words"),
    [
        ("1.1", 1 / 55, 2 / 11, "at least one"),
        ("1.2", [1, 1, 5], [1, 5, 5], "lower quantile"),
        ("1.3", lambda u, v: u * u * v / (1 - v + u * v), lambda u, v: u * v / (u + v - u * v), "increasing"),
        ("1.4", [0, Fraction(1, 3)], [1 / 12, 1 / 4], "more extreme"),
    ],
)
def test_exercises(exercise, right, mistake, words):
    assert check(exercise, right)
    assert not check(exercise, mistake)
    assert words in check(exercise, mistake).message
