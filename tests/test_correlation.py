"""Attainable correlations against closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

import copula_lab as cl


@pytest.mark.parametrize(("a", "b"), [(1, 1), (0.01, 0.3), (1, 3), (2, 5), (8, 9)])
def test_lognormals(a, b):
    scale = math.sqrt(math.expm1(a**2) * math.expm1(b**2))
    found = cl.attainable_correlations([stats.lognorm(a), stats.lognorm(b, scale=1e6)])
    assert found == pytest.approx(
        (math.expm1(-a * b) / scale, math.expm1(a * b) / scale), rel=1e-9, abs=1e-30
    )


@pytest.mark.parametrize(("a", "b"), [(2.05, 2.05), (2.1, 7), (3, 4)])
def test_paretos(a, b):
    means = a / (a - 1) * b / (b - 1)
    scale = math.sqrt(a / (a - 2) * b / (b - 2)) / ((a - 1) * (b - 1))
    moments = special.beta(1 - 1 / a, 1 - 1 / b), 1 / (1 - 1 / a - 1 / b)
    expected = [(moment - means) / scale for moment in moments]
    assert cl.attainable_correlations([stats.lomax(a), stats.pareto(b)]) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("margins", "expected"),
    [
        ([stats.expon(), stats.expon(5, 3)], (1 - math.pi**2 / 6, 1)),
        ([stats.Normal(mu=1e6, sigma=2), stats.norm()], (-1, 1)),
        ([stats.uniform(), stats.norm()], (-math.sqrt(3 / math.pi), math.sqrt(3 / math.pi))),
        ([stats.norm(), {0: 0.5, 1: 0.5}], (-math.sqrt(2 / math.pi), math.sqrt(2 / math.pi))),
        ([stats.bernoulli(0.1), stats.expon()], (3 * math.log(0.9), math.log(10) / 3)),
        ([{0: 0.99, 1: 0.01}, {0: 0.8, 5: 0.2}], (-math.sqrt(1 / 396), math.sqrt(4 / 99))),
        ([stats.geom(0.5), {0: 0.5, 1: 0.5}], (-math.sqrt(0.5), math.sqrt(0.5))),
    ],
)
def test_closed_forms_for_every_kind_of_margin(margins, expected):
    assert cl.attainable_correlations(margins) == pytest.approx(expected, abs=1e-9)
    assert cl.attainable_correlations(margins[::-1]) == pytest.approx(expected, abs=1e-9)


def test_two_unbounded_counts_against_a_fine_grid_of_levels():
    risks, levels = [stats.poisson(3), stats.nbinom(2, 0.3)], (np.arange(400_000) + 0.5) / 400_000
    x, y = (np.searchsorted(risk.cdf(np.arange(200)), levels) for risk in risks)
    expected = np.corrcoef(x, y[::-1])[0, 1], np.corrcoef(x, y)[0, 1]
    assert cl.attainable_correlations(risks) == pytest.approx(expected, abs=2e-5)


def test_a_count_with_a_power_tail():
    risk = stats.zipf(3.5)
    p = risk.sf(1)
    expected = (risk.mean() - 1) * (1 - p) / (risk.std() * math.sqrt(p * (1 - p)))
    assert cl.attainable_correlations([risk, {0: 1 - p, 1: p}]).greatest == pytest.approx(expected, abs=1e-5)


@given(st.lists(st.tuples(st.integers(-5, 5), st.integers(0, 30)), min_size=2, max_size=12))
def test_observations_are_extreme_when_sorted(rows):
    x, y = np.sort(np.array([*rows, (6, -1)]), axis=0).T
    expected = np.corrcoef(x, y[::-1])[0, 1], np.corrcoef(x, y)[0, 1]
    assert cl.attainable_correlations([x, y]) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    "risk", [stats.lomax(2), stats.lomax(1.5), stats.cauchy(), stats.t(2), stats.zipf(3), stats.lomax(0.5)]
)
def test_an_infinite_variance_is_an_error(risk):
    with pytest.raises(ValueError, match="finite variance, but that of the second"):
        cl.attainable_correlations([stats.norm(), risk])


def test_a_constant_and_a_third_risk_are_errors():
    with pytest.raises(ValueError, match="the first is always 3"):
        cl.attainable_correlations([[3, 3], stats.norm()])
    with pytest.raises(ValueError, match="the second is always 0"):
        cl.attainable_correlations([stats.norm(), stats.poisson(0)])
    with pytest.raises(ValueError, match="exactly 2 risks"):
        cl.attainable_correlations([stats.norm()] * 3)
