"""Mixtures and Liebscher products against closed forms."""

import numpy as np
import pytest

import copula_lab as cl

PI, M, W = cl.Independence(), cl.Comonotonic(), cl.Countermonotonic()


@pytest.mark.parametrize(("a", "b"), [(0.5, 0.3), (0.2, 0), (0, 1), (0.5, 0.5)])
def test_rank_correlations_of_frechets_family(a, b):
    copula = cl.Mixture([M, W, PI], [a, b, 1 - a - b])
    assert copula.spearman_rho() == pytest.approx(a - b, abs=1e-14)
    assert copula.kendall_tau() == pytest.approx((a - b) * (a + b + 2) / 3, abs=1e-12)


def test_tau_of_a_gaussian_mixture():
    # The difference of points from two normal laws is normal, with the mean of their correlations.
    rhos, weights = np.array([0.8, -0.4]), np.array([0.3, 0.7])
    expected = weights @ (2 / np.pi * np.arcsin((rhos[:, None] + rhos) / 2)) @ weights
    assert cl.Mixture(map(cl.Gaussian, rhos), weights).kendall_tau() == pytest.approx(expected, abs=1e-6)


def test_schmidts_asymmetric_clayton():
    alpha, theta = 2.0, np.array([0.9, 0.4, 0.0])
    u = np.random.default_rng(0).random((50, 3))
    expected = ((u ** (-alpha * theta)).sum(axis=1) - 2) ** (-1 / alpha) * (u ** (1 - theta)).prod(axis=1)
    copula = cl.Liebscher([cl.Clayton(alpha, dim=3), cl.Independence(3)], [theta, 1 - theta])
    assert copula.cdf(u) == pytest.approx(expected, rel=1e-13)


def test_rank_correlations_of_the_marshall_olkin_copula():
    a, b = 0.8, 0.3
    copula = cl.Liebscher([M, PI], [[a, b], [1 - a, 1 - b]])
    assert copula.spearman_rho() == pytest.approx(3 * a * b / (2 * a + 2 * b - a * b), abs=1e-5)
    assert copula.kendall_tau() == pytest.approx(a * b / (a + b - a * b), abs=1e-4)


def test_a_gumbel_copula_is_its_own_product():
    u, gumbel = np.random.default_rng(0).random((30, 3)), cl.Gumbel(2.5, dim=3)
    product = cl.Liebscher([gumbel, gumbel], [[0.3] * 3, [0.7] * 3])
    assert product.cdf(u) == pytest.approx(gumbel.cdf(u), rel=1e-13)
    assert product.pdf(u) == pytest.approx(gumbel.pdf(u), rel=1e-11)


def test_a_users_asymmetric_copula_as_a_part():
    class Tilted(cl.Copula):
        def _cdf(self, u):
            return u.prod(axis=1) * (1 + 0.5 * (1 - u[:, 0] ** 2) * (1 - u[:, 1]))

        def _pdf(self, u):
            return 1 + 0.5 * (1 - 3 * u[:, 0] ** 2) * (1 - 2 * u[:, 1])

    product, a = cl.Liebscher([Tilted(), PI], [[0.9, 0.6], [0.1, 0.4]]), np.array([0.3, 0.8])
    assert product.pdf(a) == pytest.approx(product.volume(a - 5e-5, a + 5e-5) / 1e-8, rel=1e-6)
    assert not hasattr(product, "_uniforms_needed")


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: cl.Mixture([], []), ValueError, "at least one"),
        (lambda: cl.Mixture(M, [1]), TypeError, "sequence of copulas"),
        (lambda: cl.Mixture([M, cl.Gumbel], [0.5, 0.5]), TypeError, r"copulas\[1\]"),
        (lambda: cl.Mixture([M, cl.Independence(3)], [0.5, 0.5]), ValueError, "same dim"),
        (lambda: cl.Mixture([M, W], [0.5, 0.4]), ValueError, "sum to 1"),
        (lambda: cl.Mixture([M, W], [1.5, -0.5]), ValueError, "weights must lie"),
        (lambda: cl.Mixture([M, W], [1]), ValueError, "one for each copula"),
        (lambda: cl.Liebscher([M, PI], [0.5, 0.5]), ValueError, "a row for each copula"),
        (lambda: cl.Liebscher([M, PI], [[0.2, 0.8], [0.3, 0.7]]), ValueError, "each column"),
    ],
)
def test_bad_arguments(call, error, words):
    with pytest.raises(error, match=words):
        call()
