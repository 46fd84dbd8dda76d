"""The dual bound against R's qrmtools, closed forms and plain quadrature."""

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import copula_lab as cl

LOGNORMAL = stats.lognorm(1, scale=np.exp(-0.2))


@pytest.mark.parametrize(
    ("margin", "s", "bound"),  # qrmtools 0.0-17
    [(stats.lomax(1.5), 10, 0.700936), (LOGNORMAL, 10, 0.790099), (stats.gamma(3), 15, 0.690863)],
)
def test_three_risks_against_qrmtools(margin, s, bound):
    assert cl.dual_bound([margin] * 3, s) == pytest.approx(bound, abs=5e-7)


@pytest.mark.parametrize("n", [2, 3, 8, 56, 648, 20_000])
@pytest.mark.parametrize("level", [0.5, 0.99])
def test_pareto_closed_form(n, level):
    worst = 2 * np.sqrt(n * (n - 1) / (1 - level)) - n
    risks = [stats.lomax(2)] * n
    assert cl.dual_bound(risks, worst) == pytest.approx(level, abs=1e-10)
    assert cl.dual_var(risks, level) == pytest.approx(worst, rel=1e-9)


@pytest.mark.parametrize("n", [3, 10])
def test_uniform_risks(n):
    s = np.linspace(-1, n + 1, 41)
    assert cl.dual_bound([stats.uniform()] * n, s) == pytest.approx(np.clip(2 * s / n - 1, 0, 1), abs=1e-9)


@pytest.mark.parametrize(("margin", "n", "s"), [(stats.weibull_min(0.6), 5, 40), (stats.lomax(0.7), 4, 900)])
def test_against_quadrature(margin, n, s):
    def mean_tail(r):
        return integrate.quad(margin.sf, r, s - (n - 1) * r, epsabs=1e-12)[0] / (s - n * r)

    best = optimize.minimize_scalar(mean_tail, bounds=(0, s / n), method="bounded").fun
    assert cl.dual_bound([margin] * n, s) == pytest.approx(1 - n * best, abs=1e-9)


def test_equals_the_standard_bound_for_two_risks():
    s = np.linspace(1, 30, 30)
    for margin in (LOGNORMAL, stats.gamma(3)):
        assert cl.dual_bound([margin] * 2, s) == pytest.approx(cl.standard_bound([margin] * 2, s), abs=1e-8)


def test_one_law_spelt_in_two_ways():
    assert cl.dual_bound([stats.lomax(1.5), stats.lomax(c=1.5), stats.pareto(1.5, -1)], 10) == pytest.approx(
        0.700936
    )


@pytest.mark.parametrize(
    ("margins", "reason"),
    [
        ([stats.lomax(2), stats.lomax(3)], "identical"),
        ([stats.poisson(2)] * 3, "continuous"),
        ([stats.norm()] * 3, "non-negative"),
    ],
)
def test_margins_outside_the_theorem_are_refused(margins, reason):
    with pytest.raises(ValueError, match=reason):
        cl.dual_bound(margins, 5)
