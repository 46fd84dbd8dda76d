"""Chapter 0's explorers and exercises against closed forms."""

import numpy as np
import pytest

from copula_lab.exercises import check
from copula_lab.explorers import start_here


@pytest.mark.parametrize(
    ("reversed_years", "level", "var"), [(0, 0.8, 14), (3, 0.8, 20), (10, 0.8, 11), (0, 0.5, 6), (2, 0.9, 25)]
)
def test_pairing_counted_by_hand(reversed_years, level, var):
    explorer = start_here.pairing()
    explorer.set(reversed_years=reversed_years, level=level)
    assert explorer.numbers["var"] == var


@pytest.mark.parametrize("level", [0.5, 0.995])
def test_pareto_landmarks(level):
    """For Pareto(1/2), P(X + Y > s) = 2 √(s + 1) / (s + 2) under independence (Päivinen, Example 2.15)."""
    numbers = start_here.var_range_view(level).numbers
    one = (1 - level) ** -2
    assert [numbers[key] for key in ("best", "lockstep", "worst")] == pytest.approx(
        [one - 1, 2 * one - 2, 8 * one - 2]
    )
    s = numbers["independent"]
    assert 2 * np.sqrt(s + 1) / (s + 2) == pytest.approx(1 - level, abs=1e-7)


@pytest.mark.parametrize("margin", start_here.MARGINS)
def test_the_hostile_copula_nearly_reaches_the_worst_case(margin):
    numbers = start_here.var_range_view(0.9, margin, start_here.HOSTILE).numbers
    assert numbers["model"] <= numbers["worst"] * (1 + 1e-9)
    assert numbers["model"] == pytest.approx(2 * start_here.MARGINS[margin].ppf(0.95), rel=3e-3)


@pytest.mark.parametrize("family", start_here.FAMILIES)
@pytest.mark.parametrize("strength", [0.05, 0.95])
def test_models_against_simulation(family, strength):
    var = start_here.var_range_view(0.9, "uniform: no tail", family, strength).numbers["model"]
    sample = start_here.FAMILIES[family].from_tau(strength).rvs(40_000, rng=0)
    assert np.mean(sample.sum(axis=1) <= var) == pytest.approx(0.9, abs=0.006)


def test_exercises_explain_mistakes():
    assert "lockstep" in check("0.2", 18).message
    assert "exactly once" in check("0.3", [1] * 10).message
    assert not check("0.3", [15, 10, 7, 5, 4, 3, 2, 2, 1, 1])
    assert check("0.3", [7, 5, 4, 3, 2, 2, 1, 1, 15, 10])
