"""C_t and shuffles of M against their definitions."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import copula_lab as cl
from copula_lab.copulas import generic
from copula_lab.copulas.shuffle import Shuffle

W, PI, M = cl.Countermonotonic(), cl.Independence(), cl.Comonotonic()
GRID = np.stack(np.meshgrid(*[np.linspace(0, 1, 21)] * 2), axis=-1).reshape(-1, 2)


class Farlie(cl.Copula):
    def __init__(self, theta=1.0):
        self.theta = theta

    def _cdf(self, u):
        return u.prod(axis=-1) * (1 + self.theta * (1 - u).prod(axis=-1))


SHUFFLE = Shuffle([2, 0, 3, 1], [0.1, 0.3, 0.35, 0.25], [True, False, True, True])
CASES = {
    "W": cl.WorstCase(0.4),
    "independent body": cl.WorstCase(0.7, body=PI),
    "Pi": cl.WorstCase(0.3, PI),
    "Clayton": cl.WorstCase(0.5, cl.Clayton(2), cl.Clayton(9)),
    "user": cl.WorstCase(0.45, Farlie()),
    "shuffled floor": cl.WorstCase(0.25, SHUFFLE),
    "shuffled body": cl.WorstCase(0.8, body=SHUFFLE),
    "nested": cl.WorstCase(0.2, cl.WorstCase(0.6)),
    "shuffle": SHUFFLE,
}


@pytest.mark.parametrize("copula", CASES.values(), ids=CASES)
def test_samples_follow_the_cdf(copula):
    sample = copula.rvs(20_000, rng=1)
    empirical = (sample[:, None] <= GRID[::3]).all(axis=-1).mean(axis=0)
    assert_allclose(empirical, copula.cdf(GRID[::3]), atol=0.015)
    assert copula.rvs(0).shape == (0, 2)


@pytest.mark.parametrize("copula", CASES.values(), ids=CASES)
def test_rank_correlations_match_those_of_the_bare_cdf(copula):
    assert copula.kendall_tau() == pytest.approx(generic.kendall_tau(copula), abs=3e-3)
    assert copula.spearman_rho() == pytest.approx(generic.spearman_rho(copula), abs=1e-4)


@pytest.mark.parametrize("copula", CASES.values(), ids=CASES)
def test_the_conditional_is_the_slope_of_the_cdf(copula):
    u, v = np.random.default_rng(2).random((2, 300))
    assert_allclose(copula._conditional(u, v), generic.conditional(copula, u, v), atol=1e-6)


@settings(max_examples=25)
@given(st.floats(0, 1), st.sampled_from([W, PI, M, cl.Frank(-6), cl.Gumbel(3), SHUFFLE]))
def test_it_is_a_copula_above_its_floor(t, floor):
    copula = cl.WorstCase(t, floor)
    values = copula.cdf(GRID).reshape(21, 21)
    assert np.diff(np.diff(values, axis=0), axis=1).min() > -1e-14
    assert np.all(values.ravel() >= floor.cdf(GRID) - 1e-15)


def test_formula_on_each_region():
    copula = cl.WorstCase(0.5, PI, PI)
    points = [[0.2, 0.4], [0.2, 0.9], [0.9, 0.3], [0.6, 0.7], [0.8, 0.9]]
    assert_allclose(copula.cdf(points), [0.2 * 0.4 / 0.5, 0.2, 0.3, 0.5, 0.72])


def test_the_ends_give_the_floor_and_the_body():
    assert_allclose(cl.WorstCase(0, cl.Frank(3)).cdf(GRID), cl.Frank(3).cdf(GRID))
    assert_allclose(cl.WorstCase(1, body=cl.Frank(3)).cdf(GRID), cl.Frank(3).cdf(GRID))


def test_the_level_curve_gets_the_mass_that_independence_had_under_it():
    products = cl.WorstCase(0.25, PI).rvs(40_000, rng=0).prod(axis=1)
    assert np.mean(np.abs(products - 0.25) < 1e-12) == pytest.approx(0.25 * np.log(4), abs=0.01)


def test_a_floor_of_three_dimensions_is_explained():
    with pytest.raises(ValueError, match=r"dim=3.*no copula.*-1/8"):
        cl.WorstCase(0.5, cl.Independence(3))


@pytest.mark.parametrize(("floor", "body"), [(PI, W), (cl.WorstCase(0.5), cl.WorstCase(0.5))])
def test_a_body_that_dips_under_the_floor_is_refused(floor, body):
    """In the second case the body is at least the floor until it is shrunk."""
    with pytest.raises(ValueError, match="body must keep C_t at least the floor"):
        cl.WorstCase(0.8, floor, body)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: cl.WorstCase(99), "t must lie in"),
        (lambda: cl.WorstCase(np.nan), "t must be a finite"),
        (lambda: cl.WorstCase([0.5]), "t must be one real"),
        (lambda: cl.WorstCase(0.5, "W"), "floor must be a copula"),
        (lambda: cl.WorstCase(0.5, body=cl.Comonotonic(3)), "body must have dim=2"),
        (lambda: cl.WorstCase(0.2, Farlie(-3)), "floor must be a copula, but"),
        (lambda: cl.WorstCase(0.9, body=Farlie(3)), "body must be a copula, but"),
        (lambda: Shuffle([1, 2]), "order must be a permutation"),
        (lambda: Shuffle([]), "order must be a permutation"),
        (lambda: Shuffle([1, 0], [0.5, 0.6]), "widths must be 2 numbers"),
        (lambda: Shuffle([1, 0], flipped=[True]), "flipped must be 2"),
    ],
)
def test_bad_arguments(make, message):
    with pytest.raises((TypeError, ValueError), match=message):
        make()


def test_simple_shuffles_are_m_w_and_the_worst_case():
    pairs = [
        (Shuffle([0]), M),
        (Shuffle([0], flipped=[True]), W),
        (Shuffle([0, 2, 1], [0.3, 0.0, 0.7], [False, False, True]), cl.WorstCase(0.3)),
    ]
    for shuffle, copula in pairs:
        assert_allclose(shuffle.cdf(GRID), copula.cdf(GRID), atol=1e-15)
        assert shuffle.kendall_tau() == pytest.approx(copula.kendall_tau())
        assert shuffle.spearman_rho() == pytest.approx(copula.spearman_rho())
