"""Pseudo-observations and fitting by Kendall's tau."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import copula_lab as cl

MIXED = np.array([[1, 0.7, -0.2], [0.7, 1, 0.3], [-0.2, 0.3, 1]])
TIED = {"a": [0, 0, 0, 5], "b": [4, 1, 1, 9]}


def test_ranks_with_each_rule_for_ties():
    for ties, ranks in [("average", [2, 2, 2, 4]), ("max", [3, 3, 3, 4]), ("min", [1, 1, 1, 4])]:
        assert (5 * cl.pseudo_observations(pd.DataFrame(TIED), ties=ties)[:, 0]).tolist() == ranks
    shuffled = 5 * cl.pseudo_observations(TIED, ties="random")
    assert np.sort(shuffled, axis=0).T.tolist() == [[1, 2, 3, 4]] * 2
    assert (shuffled[3].tolist(), shuffled[0, 1]) == ([4, 4], 3)


def test_one_risk_alone():
    assert cl.pseudo_observations([3, 1, 2]).tolist() == [0.75, 0.25, 0.5]


def test_random_ties_are_broken_independently_and_repeatably():
    ranks = cl.pseudo_observations(np.zeros((4000, 2)), ties="random")
    assert abs(np.corrcoef(ranks.T)[0, 1]) < 0.06
    assert np.array_equal(ranks, cl.pseudo_observations(np.zeros((4000, 2)), ties="random"))


@pytest.mark.parametrize(
    "truth", [cl.Clayton(2, 3), cl.Clayton(-0.5), cl.Gumbel(1.7, 4), cl.Frank(-5)], ids=repr
)
@pytest.mark.parametrize("ties", ["tau-b", "match"])
def test_the_parameter_is_recovered_whatever_the_margins(truth, ties):
    u = truth.rvs(6000, rng=0)
    fit = cl.fit_copula(stats.lomax(0.5).ppf(u), type(truth), ties=ties)
    assert (fit.theta, fit.dim) == (pytest.approx(truth.theta, rel=0.06), truth.dim)
    assert fit.theta == cl.fit_copula(cl.pseudo_observations(u), type(truth).__name__, ties=ties).theta


def test_elliptical_families_match_each_pair():
    fit = cl.fit_copula(cl.StudentT(MIXED, 3).rvs(60_000, rng=0), cl.StudentT, df=3)
    assert fit.corr == pytest.approx(MIXED, abs=0.015)
    assert cl.fit_copula([[1, 9], [2, 8], [3, 7]], "gaussian").corr[0, 1] == -1


def test_taus_that_no_matrix_has_are_repaired():
    data = np.array([[0, 1, 0, 1], [1, 0, 2, 2], [2, 3, 3, 0], [3, 2, 1, 3], [4, 4, 4, 4]])
    raw = np.sin(np.pi / 2 * pd.DataFrame(data).corr("kendall").to_numpy())
    assert np.linalg.eigvalsh(raw)[0] < -0.01
    assert cl.fit_copula(data, cl.Gaussian).corr == pytest.approx(raw, abs=0.15)


def test_tau_b_by_hand():
    # Three concordant pairs, none discordant; three pairs are untied in a and five in b.
    assert cl.fit_copula(TIED, cl.Frank).kendall_tau() == pytest.approx(3 / np.sqrt(15))


def test_matching_removes_the_bias_of_ties():
    u = cl.Clayton(3).rvs(30_000, rng=0)
    data = np.column_stack([stats.poisson(0.3).ppf(u[:, 0]), np.maximum(u[:, 1], 0.6)])
    assert cl.fit_copula(data, cl.Clayton, ties="match").theta == pytest.approx(3, rel=0.06)
    assert cl.fit_copula(data, cl.Clayton).theta < 2


def test_matching_two_coins_gives_the_tetrachoric_correlation():
    data = np.repeat([[0, 0], [0, 1], [1, 0], [1, 1]], [2, 1, 1, 2], axis=0)
    assert cl.fit_copula(data, cl.Gaussian, ties="match").corr[0, 1] == pytest.approx(0.5, abs=1e-8)


@pytest.mark.parametrize(
    ("data", "family", "options", "error", "words"),
    [
        ([[1, 3], [2, 1], [3, 2]], cl.Gumbel, {}, ValueError, "no Gumbel copula.*at least 0.*-0.333"),
        ([[1, 3], [2, 1], [3, 2]], cl.Gumbel, {"ties": "match"}, ValueError, "no Gumbel copula"),
        ([[1, 1], [2, 2], [3, 3]], cl.Clayton, {}, ValueError, "Comonotonic"),
        ({"a": [1, 2], "b": [7, 7]}, cl.Frank, {}, ValueError, "column 'b' is always 7"),
        ({"a": [1, 2], "b": [7]}, cl.Frank, {}, ValueError, "one length"),
        ({"a": {0: 1.0}, "b": {1: 1.0}}, cl.Frank, {}, TypeError, "table of probabilities"),
        (pd.DataFrame({"a": [1, None], "b": [1, 2]}), cl.Frank, {}, ValueError, "dropna"),
        ([[1, np.nan], [2, 3]], cl.Frank, {}, ValueError, "complete rows"),
        ([[1, 2, 3], [2, 1, 3]], cl.Frank, {}, ValueError, "column_stack"),
        ([], cl.Frank, {}, ValueError, "shape"),
        (TIED, cl.Frank(2), {}, TypeError, "family"),
        (TIED, "joe", {}, ValueError, "family"),
        (TIED, cl.StudentT, {}, ValueError, "df must be given"),
        (TIED, cl.Frank, {"df": 3}, ValueError, "no other family"),
    ],
)
def test_bad_arguments(data, family, options, error, words):
    with pytest.raises(error, match=words):
        cl.fit_copula(data, family, **options)
