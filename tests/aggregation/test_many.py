"""Three or more risks, some of them continuous, against closed forms."""

import numpy as np
import pytest
from scipy import integrate, special, stats

import copula_lab as cl
from copula_lab import payoffs

LEVELS = np.array([1e-5, 0.01, 0.3, 0.5, 0.77, 0.99, 0.9999, 1 - 1e-8])
COIN = {0: 0.5, 10: 0.5}


def independent(margins, psi=None):
    return cl.aggregate(margins, cl.Independence(len(margins)), psi)


def lockstep(margins, psi=None):
    return cl.aggregate(margins, cl.Comonotonic(len(margins)), psi)


def gamma_premium(shape, d):
    return shape * stats.gamma.sf(d, shape + 1) - d * stats.gamma.sf(d, shape)


STABLE_SUMS = {
    "uniform": ([stats.uniform()] * 3, stats.irwinhall(3)),
    "unbounded density": ([stats.gamma(0.3), stats.gamma(0.2), stats.gamma(0.25)], stats.gamma(0.75)),
    "scales": ([stats.norm(1, 1e-4), stats.norm(-5), stats.norm(0, 1e5)], stats.norm(-4, np.hypot(1e5, 1))),
    "tiny": ([stats.expon(scale=1e-30)] * 3, stats.gamma(3, scale=1e-30)),
    "no mean": ([stats.cauchy(), stats.cauchy(3, 100), stats.cauchy(0, 0.01)], stats.cauchy(3, 101.01)),
    "infinite mean": ([stats.levy()] * 3, stats.levy(scale=9)),
    "many alike": ([stats.expon()] * 1000, stats.gamma(1000)),
    "many different": ([stats.gamma(k) for k in range(1, 21)], stats.gamma(210)),
}


@pytest.mark.parametrize("name", STABLE_SUMS)
def test_independent_sums_within_a_family(name):
    margins, truth = STABLE_SUMS[name]
    law, quantiles = independent(margins), truth.ppf(LEVELS)
    assert law.method == "convolution"
    assert np.abs(law.cdf(quantiles) - LEVELS).max() <= law.error <= 1e-6
    assert law.sf(quantiles) == pytest.approx(1 - LEVELS, rel=1e-6, abs=0)
    assert law.value_at_risk(LEVELS) == pytest.approx(quantiles, rel=1e-6, abs=0)
    assert law.pmf(quantiles[3]) == 0


def test_premiums_of_a_gamma_sum():
    law, d = independent([stats.gamma(0.5), stats.expon(), stats.gamma(2)]), np.array([-3, 0, 1, 5, 20])
    assert law.stop_loss(d) == pytest.approx(gamma_premium(3.5, d), rel=1e-6, abs=0)
    assert law.mean() == pytest.approx(3.5)


@pytest.mark.parametrize("theta", [1.05, 1.5, 3])
def test_a_heavy_tail_keeps_its_mean(theta):
    law = independent([stats.lomax(theta)] * 3)
    assert law.stop_loss(0) == pytest.approx(3 / (theta - 1), rel=1e-6)
    # Far out, one risk alone makes the total large.
    assert law.stop_loss(1e30) == pytest.approx(3 * 1e30 ** (1 - theta) / (theta - 1), rel=1e-4, abs=0)


@pytest.mark.parametrize("build", [independent, lockstep])
def test_infinite_means(build):
    law = build([stats.lomax(1), stats.norm(), stats.expon()])
    assert law.mean() == law.expected_shortfall(0.9) == law.stop_loss(1e80) == np.inf
    with pytest.raises(ValueError, match="does not exist"):
        build([stats.cauchy(), stats.norm(), COIN]).mean()


def test_a_margin_whose_tail_is_rounding_noise():
    class Plain(stats.rv_continuous):
        def _cdf(self, x):
            return 1 - np.exp(-x)

        def _ppf(self, p):
            return -np.log(1 - p)

    law, s = independent([Plain(a=0)()] * 3), np.array([0.1, 2, 9])
    assert law.cdf(s) == pytest.approx(stats.gamma.cdf(s, 3), abs=1e-8)
    assert law.stop_loss(s) == pytest.approx(gamma_premium(3, s), rel=1e-6)


def test_histograms_are_mixtures_of_uniform_risks():
    weights = np.random.default_rng(1).integers(0, 9, 12) + np.eye(12)[0] + np.eye(12)[-1]
    law = independent([stats.rv_histogram((weights, np.arange(13.0)))] * 3)
    masses, s = np.convolve(np.convolve(weights, weights), weights), np.linspace(0, 36, 38)
    truth = stats.irwinhall(3).cdf(s[:, None] - np.arange(34)) @ masses / masses.sum()
    assert np.abs(law.cdf(s) - truth).max() <= law.error <= 1e-6


def test_counts_beside_a_narrow_continuous_risk():
    law, s = independent([stats.poisson(300), stats.norm(0, 0.01), stats.poisson(200)]), 490.004
    counts = np.arange(1000)
    z, masses = (s - counts) / 0.01, stats.poisson.pmf(counts, 500)
    assert law.cdf(s) == pytest.approx(stats.norm.cdf(z) @ masses, abs=1e-9)
    assert law.stop_loss(s) == pytest.approx(0.01 * (stats.norm.pdf(z) - z * stats.norm.sf(z)) @ masses)


def test_a_level_on_a_flat_stretch_gives_its_left_end():
    law = independent([COIN, COIN, stats.uniform()])
    assert law.value_at_risk([0.25, 0.75, 0.750001]) == pytest.approx([1, 11, 20.000004])


def test_samples_with_too_many_sums_to_list():
    first, second = np.random.default_rng(2).lognormal(size=(2, 200))
    law, s = independent([first, stats.norm(), second]), np.array([0.0, 3, 12])
    truth = stats.norm.cdf(s[:, None, None] - first[:, None] - second).mean(axis=(1, 2))
    assert law.cdf(s) == pytest.approx(truth, abs=1e-7)


def test_a_count_with_a_tail_too_long_to_list():
    law, counts = independent([stats.zipf(2.2), stats.expon(), stats.expon()]), np.arange(1, 51)
    truth = stats.gamma.cdf(50 - counts, 2) @ stats.zipf.pmf(counts, 2.2)
    assert abs(law.cdf(50) - truth) <= law.error <= 1e-6
    assert law.stop_loss(0) == pytest.approx(2 + special.zeta(1.2) / special.zeta(2.2), rel=1e-6)


def test_comonotonic_quantiles_and_shortfalls_add_up():
    margins = [stats.lomax(1.1), stats.norm(-3, 1e3), stats.poisson(4), stats.gamma(0.1)]
    law = lockstep(margins)
    quantiles = sum(margin.ppf(LEVELS) for margin in margins)
    assert law.value_at_risk(LEVELS) == pytest.approx(quantiles, rel=1e-9)
    assert law.sf(quantiles) == pytest.approx(1 - LEVELS, rel=1e-7, abs=0)
    shortfall = 11 * 0.01 ** (-1 / 1.1) - 1 + 2 * stats.norm.pdf(stats.norm.ppf(0.99)) / 0.01
    three = lockstep([stats.lomax(1.1), stats.norm(), stats.norm()])
    assert three.expected_shortfall(0.99) == pytest.approx(shortfall, rel=1e-7)


def test_a_comonotonic_sum_has_gaps_but_no_atoms():
    law = lockstep([COIN, stats.uniform(), stats.uniform()])
    assert law.cdf([-1, 0, 1, 5, 11.5, 12]) == pytest.approx([0, 0, 0.5, 0.5, 0.75, 1], abs=1e-12)
    assert law.value_at_risk(0.5) == 1
    assert law.stop_loss([-1, 5, 13]) == pytest.approx([7, 3.25, 0])
    assert law.pmf(1) == 0


def test_a_comonotonic_layer_has_an_atom_at_each_end():
    law = lockstep([stats.expon()] * 3, lambda x: np.clip(x.sum(axis=-1) - 3, 0, 6))
    assert law.pmf([0, 2, 6]) == pytest.approx([1 - np.exp(-1), 0, np.exp(-3)], abs=1e-10)
    assert law.value_at_risk([0.5, 0.99]).tolist() == [0, 6]
    assert law.mean() == pytest.approx(3 * (np.exp(-1) - np.exp(-3)), rel=1e-8)


def test_a_comonotonic_payoff_with_steps():
    law = lockstep([stats.uniform()] * 4, lambda x: np.floor(x.sum(axis=-1)))
    assert law.pmf([0, 1, 2, 3, 1.5]) == pytest.approx([0.25] * 4 + [0], abs=1e-10)
    assert law.value_at_risk([0.5, 0.51]).tolist() == [1, 2]
    assert law.expected_shortfall(0.5) == pytest.approx(2.5, rel=1e-8)


@pytest.mark.parametrize(("theta", "mean"), [(3.05, 61), (6, 2), (3, np.inf), (0.5, np.inf)])
def test_a_comonotonic_product_of_pareto_risks_is_pareto(theta, mean):
    assert lockstep([stats.pareto(theta)] * 3, payoffs.product).mean() == pytest.approx(mean, rel=1e-7)


def test_the_comonotonic_maximum_with_gains():
    def largest(z):
        return max(z, 2 * z - 1, -0.5 + z / 2) * stats.norm.pdf(z)

    law = lockstep([stats.norm(), stats.norm(-1, 2), stats.norm(-0.5, 0.5)], payoffs.maximum)
    assert law.mean() == pytest.approx(integrate.quad(largest, -12, 12, points=[-1, 1])[0], abs=1e-8)


def test_mixtures_and_covers_keep_the_accuracy_of_their_parts():
    copula = cl.Mixture([cl.Independence(3), cl.Comonotonic(3)], [0.7, 0.3])
    law = cl.aggregate([stats.expon()] * 3, copula, payoffs.stop_loss(2))
    assert law.error <= 1e-6
    assert law.pmf(0) == pytest.approx(0.7 * stats.gamma.cdf(2, 3) + 0.3 * stats.expon.cdf(2 / 3), abs=1e-8)
    assert law.mean() == pytest.approx(0.7 * gamma_premium(3, 2) + 0.9 * np.exp(-2 / 3), rel=1e-7)
    assert law.cdf(law.value_at_risk(0.9)) == pytest.approx(0.9, abs=1e-8)


@pytest.mark.parametrize(
    ("copula", "method"),
    [
        (cl.Gaussian(0, dim=3), "convolution"),
        (cl.Gumbel(1, dim=3), "convolution"),
        (cl.Gaussian(1, dim=3), "lockstep"),
    ],
)
def test_the_ends_of_a_family_are_recognised(copula, method):
    assert cl.aggregate([stats.uniform()] * 3, copula).method == method


@pytest.mark.parametrize(("n", "method"), [(2, "qmc"), (5, "auto")])
def test_the_error_of_a_simulation_covers_the_truth(n, method):
    law = cl.aggregate([stats.norm()] * n, cl.Gaussian(0.4, dim=n), method=method)
    s = stats.norm.ppf(np.linspace(0.001, 0.999, 500)) * np.sqrt(n + 0.4 * n * (n - 1))
    assert law.method == "qmc"
    assert np.abs(law.cdf(s) - np.linspace(0.001, 0.999, 500)).max() <= law.error < 3e-3


@pytest.mark.parametrize(
    ("copula", "psi", "method", "words"),
    [
        (cl.Comonotonic(3), None, "convolution", "needs the Independence"),
        (cl.Independence(3), payoffs.maximum, "convolution", "for the sum"),
        (cl.Independence(3), None, "lockstep", "needs the Comonotonic"),
    ],
)
def test_a_method_outside_its_scope_is_refused(copula, psi, method, words):
    with pytest.raises(ValueError, match=words):
        cl.aggregate([stats.uniform()] * 3, copula, psi, method=method)


def test_a_density_that_blows_up_away_from_zero():
    law, s = (
        independent([stats.gamma(0.2, loc=1), stats.gamma(0.3, loc=-4), stats.gamma(2)]),
        np.arange(-3, 9.0),
    )
    assert np.abs(law.cdf(s) - stats.gamma.cdf(s + 3, 2.5)).max() <= law.error <= 1e-6


def test_long_counts_beside_a_short_continuous_risk():
    law = independent([stats.geom(0.001), stats.uniform(), stats.geom(0.001)])
    truth = stats.nbinom.cdf([1497, 1498], 2, 0.001) @ [0.75, 0.25]
    assert abs(law.cdf(1500.25) - truth) <= law.error <= 1e-6


def test_a_count_without_a_mean_keeps_its_far_quantiles():
    law = independent([stats.zipf(1.5), stats.uniform(), COIN])
    assert law.error <= 1e-6
    assert law.sf(1e8) == pytest.approx(special.zeta(1.5, 1e8) / special.zeta(1.5), abs=law.error)
