"""Chapter 4's explorers against closed forms and grids."""

import numpy as np
import pytest
from scipy import stats

from copula_lab.exercises import check
from copula_lab.explorers import standard_bound as chapter

GAMMA = stats.gamma(3)


@pytest.mark.parametrize("portfolio", chapter.PORTFOLIOS)
@pytest.mark.parametrize(("corner", "s"), [(0.0, 4.0), (5.0, 12.0), (20.0, 20.0)])
def test_rectangle(portfolio, corner, s):
    first, second = chapter.PORTFOLIOS[portfolio]
    numbers = chapter.rectangle_view(corner, s, portfolio, reveal=True).numbers
    x = np.arange(-2000, 22_000) / 1000
    assert numbers["mass"] == pytest.approx(max(first.cdf(corner) + second.cdf(s - corner) - 1, 0))
    assert numbers["best"] == pytest.approx(max((first.cdf(x) + second.cdf(s - x) - 1).max(), 0), abs=1e-6)


@pytest.mark.parametrize("level", [0.05, 0.99])
def test_band_for_exponentials(level):
    numbers = chapter.band_view(level, "exponential, means 1 and 3").numbers
    assert numbers["worst"] == pytest.approx(np.log(4 / (1 - level)) + 3 * np.log(4 / 3 / (1 - level)))
    assert numbers["best"] == pytest.approx(-3 * np.log(1 - level))


@pytest.mark.parametrize(
    ("floor", "each"),  # the u with C(u, u) = 0.99
    [
        ("Π", 0.99**0.5),
        ("M", 0.99),
        ("Gumbel(2)", 0.99 ** (2**-0.5)),
        ("Clayton(2)", ((0.99**-2 + 1) / 2) ** -0.5),
    ],
)
def test_floors_split_the_tail_evenly(floor, each):
    for contract, psi in chapter.CONTRACTS.items():
        numbers = chapter.floor_view(0.99, floor, contract).numbers
        assert numbers["floored"] == pytest.approx(psi([GAMMA.ppf(each)] * 2))
        assert numbers["free"] == pytest.approx(psi([GAMMA.ppf(0.995)] * 2))


def test_exercises_explain_mistakes():
    assert "independence" in check("4.1", 0.9215).message
    assert "evenly" in check("4.2", 21.193).message
    assert not check("4.3", lambda first, second, s: 0)


def test_strict_bound_must_cope_when_no_corner_fits():
    def masses(first, second, s):
        def cdf(risk, x):
            return sum(p for value, p in risk.items() if value <= x)

        return [max(cdf(first, x) + cdf(second, y) - 1, 0) for x in first for y in second if x + y < s]

    assert check("4.3", lambda *case: max(masses(*case), default=0))
    assert not check("4.3", lambda *case: max(masses(*case)))
