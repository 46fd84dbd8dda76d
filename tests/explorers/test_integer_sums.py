"""Chapter 10's explorers and exercises, against numbers found in other ways."""

from math import comb

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import integrate, special, stats

from copula_lab.exercises import check
from copula_lab.explorers import InvalidSetting, integer_sums

MEANS = {
    "2 Bernoulli": 0.9,
    "4 binomial": 5,
    "3 Poisson": 16,
    "3 negative binomial": 5 / 9 + 15 / 7 + 35 / 3,
    "4 policies": 0.24 + 0.48 + 0.7 + 0.85,
}


@pytest.fixture(scope="module")
def figure():
    return Figure()


def is_valid(name, n):
    if name.endswith("V"):
        return n == 3
    most = {"W": 2, "-1": 2, "-2/3": 2, "-1/2": 3}
    return n <= most.get(name.split()[-1], 4)


@pytest.mark.parametrize("portfolio", integer_sums.PORTFOLIOS)
def test_every_preset_has_the_right_mean_and_first_atom_or_is_explained(portfolio):
    risks = integer_sums.PORTFOLIOS[portfolio]
    at_zero = [risk[0] if isinstance(risk, dict) else risk.cdf(0) for risk in risks]
    for name, make in integer_sums.COPULAS.items():
        if not is_valid(name, len(risks)):
            with pytest.raises(InvalidSetting):
                integer_sums.portfolios_view(portfolio, name)
            continue
        law = integer_sums._portfolio_law(portfolio, name)
        assert law.sf(np.arange(400)).sum() == pytest.approx(MEANS[portfolio], abs=1e-7), name
        assert law.cdf(0) == pytest.approx(make(len(risks)).cdf(at_zero), abs=1e-7), name


@pytest.mark.parametrize("level", [0.5, 0.999])
def test_the_portfolio_view_reports_poisson_quantiles(level, figure):
    numbers = integer_sums.portfolios_view("3 Poisson", "Gumbel 1", level, figure=figure).numbers
    assert numbers["var"] == numbers["var_independent"] == stats.poisson.ppf(level, 16)
    assert numbers["var_comonotonic"] == stats.poisson.ppf(level, [3, 5, 8]).sum()
    tail = stats.poisson.sf(np.arange(numbers["var"], 200), 16).sum()
    assert numbers["es"] == pytest.approx(numbers["var"] + tail / (1 - level))


def test_the_portfolio_view_shows_the_chosen_copula(figure):
    """From R's mvtnorm."""
    cdf = integer_sums.portfolios_view("3 Poisson", "t (df 3) V", figure=figure).numbers["cdf"]
    assert cdf[[16, 22]] == pytest.approx([0.8224533578, 0.9984021910], abs=1e-9)


@pytest.mark.parametrize(("n", "digits"), [(2, 4), (2, 16), (10, 16), (15, 4), (15, 16)])
def test_cancellation(n, digits, figure):
    numbers = integer_sums.cancellation_view(n, digits, figure=figure).numbers
    c = sum(comb(k + n - 1, n - 1) * stats.poisson.pmf(60 - k, 3 * n) for k in range(61))
    assert numbers["c"] == pytest.approx(c)
    assert numbers["bound"] == pytest.approx(2**n * c / 10**digits)
    assert numbers["convolution"].max() < 1e-14
    for formula in ("differences", "recursion"):
        assert numbers["bound"] / 100 < numbers[formula][55:66].max() < numbers["bound"] * 100


def no_default(family, tau, loans, chance):
    """C(1 - chance, …, 1 - chance) from each family's textbook formula."""
    u, rho = 1 - chance, np.sin(np.pi * tau / 2)
    if family == "Gumbel":
        return u ** (loans ** (1 - tau))
    if family == "Clayton":
        theta = 2 * tau / (1 - tau)
        return (loans * (u**-theta - 1) + 1) ** (-1 / theta) if tau else u**loans
    if family == "Frank":
        theta = integer_sums.FAMILIES[family](tau, 2).theta
        return (
            -np.log1p(np.expm1(-theta) * (np.expm1(-theta * u) / np.expm1(-theta)) ** loans) / theta
            if tau
            else u**loans
        )
    z = np.linspace(-9, 9, 2001)

    def given(threshold):
        inner = special.ndtr((threshold - rho**0.5 * z) / (1 - rho) ** 0.5) ** loans
        return np.trapezoid(inner * np.exp(-z * z / 2), z) / (2 * np.pi) ** 0.5

    if family == "Gaussian":
        return given(stats.norm.ppf(u))
    t = stats.t.ppf(u, 4)
    return integrate.quad(lambda x: given(t * (x / 4) ** 0.5) * x * np.exp(-x / 2) / 4, 0, 90)[0]


@pytest.mark.parametrize("family", integer_sums.FAMILIES)
@pytest.mark.parametrize(("tau", "loans", "chance"), [(0.0, 400, 0.005), (0.6, 10, 0.2), (0.1, 100, 0.02)])
def test_credit(family, tau, loans, chance, figure):
    numbers = integer_sums.credit_view(family, tau, loans, chance, figure=figure).numbers
    assert numbers["no_default"] == pytest.approx(no_default(family, tau, loans, chance), abs=1e-7)
    assert numbers["mean"] == pytest.approx(loans * chance)
    assert (numbers["var"] == numbers["var_independent"]) == (tau == 0 and family != "t (df 4)")


@pytest.mark.parametrize(
    ("exercise", "answer", "words"),
    [
        ("10.1", [0.29268, 0.51464, 0.19268], "Correct"),
        ("10.1", [0.24, 0.62, 0.14], "independence"),
        ("10.2", lambda c, n: np.diff([0] * (n - 1) + c, n - 1), "Correct"),
        ("10.2", lambda c, n: np.diff([0] * n + c, n), "pmf"),
        ("10.2", lambda c, n: np.diff(c, n - 1), "too short"),
        ("10.3", 0.0547, "Correct"),
        ("10.3", 5.646e-6, "averaged"),
        (
            "10.4",
            lambda p, r, a: stats.norm.sf(stats.norm.isf(p), r**0.5 * stats.norm.ppf(a), (1 - r) ** 0.5),
            "Correct",
        ),
        ("10.4", lambda p, r, a: p, "Not yet"),
    ],
)
def test_exercises(exercise, answer, words):
    assert words in repr(check(exercise, answer))
