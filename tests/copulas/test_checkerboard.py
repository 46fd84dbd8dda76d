"""Checkerboard copulas against sums over their cells, closed forms and samples."""

import itertools
import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays
from scipy import stats

import copula_lab as cl

UNEVEN = np.array([[3, 0, 1, 1], [0, 6, 0, 2], [1, 1, 5, 0]]) / 20
TABLES = arrays.arrays(
    int, arrays.array_shapes(min_dims=2, max_dims=4, max_side=3), elements=st.integers(0, 5)
)


def cell_by_cell(copula, u):
    total = 0.0
    for cell in np.ndindex(copula.masses.shape):
        sides = [edges[i : i + 2] for edges, i in zip(copula.knots, cell, strict=True)]
        covered = [np.interp(x, side, [0, 1]) for x, side in zip(u, sides, strict=True)]
        total += copula.masses[cell] * np.prod(covered)
    return total


@settings(max_examples=30)
@given(TABLES.filter(np.any))
def test_the_cdf_adds_up_the_covered_part_of_each_cell(counts):
    copula = cl.Checkerboard.from_pmf(counts / counts.sum())
    for u in np.random.default_rng(1).random((3, counts.ndim)):
        assert copula.cdf(u) == pytest.approx(cell_by_cell(copula, u), abs=1e-14)


def test_it_joins_the_margins_of_a_table_into_that_table():
    pmf = np.array([[0.2, 0, 0.1], [0, 0, 0], [0.3, 0, 0.4]])
    levels = list(itertools.product(np.cumsum(pmf.sum(axis=1)), np.cumsum(pmf.sum(axis=0))))
    joint = cl.Checkerboard.from_pmf(pmf).cdf(np.minimum(levels, 1))
    assert joint == pytest.approx(pmf.cumsum(axis=0).cumsum(axis=1).ravel())


@pytest.mark.parametrize("cells", [1, 2, 7])
def test_a_diagonal_has_the_rank_correlations_of_an_ordinal_sum(cells):
    for sign, masses in ((1, np.eye(cells)), (-1, np.eye(cells)[::-1])):
        copula = cl.Checkerboard(masses / cells)
        assert copula.kendall_tau() == pytest.approx(sign * (1 - 1 / cells))
        assert copula.spearman_rho() == pytest.approx(sign * (1 - 1 / cells**2))


def test_samples_have_the_masses_and_the_rank_correlations():
    copula = cl.Checkerboard.from_pmf(UNEVEN)
    sample = copula.rvs(40_000, rng=1)
    assert np.histogramdd(sample, copula.knots)[0] / len(sample) == pytest.approx(UNEVEN, abs=0.008)
    assert stats.kstest(sample[:, 1], "uniform").pvalue > 0.001
    assert stats.kendalltau(*sample.T).statistic == pytest.approx(copula.kendall_tau(), abs=0.012)
    assert stats.spearmanr(*sample.T).statistic == pytest.approx(copula.spearman_rho(), abs=0.015)
    assert copula.rvs(0).shape == (0, 2)


def test_density_and_conditional_are_derivatives_of_the_cdf():
    copula = cl.Checkerboard.from_pmf(UNEVEN)
    u, h = np.random.default_rng(2).random((50, 2)) * 0.99, 1e-5
    assert copula.pdf(u) == pytest.approx(copula.volume(u, u + h) / h**2, abs=1e-4)
    slope = (copula.cdf(u + [h, 0]) - copula.cdf(u)) / h
    assert copula._conditional(*u.T) == pytest.approx(slope, abs=1e-9)


def test_three_risks_can_be_independent_in_pairs_only():
    even = np.indices((2, 2, 2)).sum(axis=0) % 2 == 0
    copula = cl.Checkerboard(even / 4)
    assert copula.cdf([[0.3, 0.8, 1], [0.5, 0.5, 0.5]]) == pytest.approx([0.24, 0.25])
    assert copula.pdf([[0.2, 0.2, 0.2], [0.2, 0.2, 0.7]]) == pytest.approx([2, 0])
    assert np.all((copula.rvs(200, rng=0) > 0.5).sum(axis=1) % 2 == 0)


def test_fractions_and_one_list_of_knots_for_all_axes():
    third = Fraction(1, 3)
    assert cl.Checkerboard([[0, third], [third, third]], [0, third, 1]).cdf([2 / 3, 1 / 3]) == pytest.approx(
        1 / 6
    )


def test_it_keeps_its_own_read_only_copy():
    masses, knots = np.eye(2) / 2, np.array([0, 0.5, 1])
    copula = cl.Checkerboard(masses, knots)
    masses[0, 0] = knots[1] = 0
    assert pickle.loads(pickle.dumps(copula)).pdf([0.2, 0.2]) == 2
    for array in (copula.masses, copula.knots[0]):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1


@pytest.mark.parametrize(
    ("masses", "knots", "message"),
    [
        ([0.5, 0.5], None, "an axis for each"),
        ([[]], None, "an axis for each"),
        ([[0.6, -0.1], [-0.1, 0.6]], None, "negative"),
        ([[1, 0], [0, 1]], None, "add up to 1"),
        ([[np.nan, 0], [0, 0.5]], None, "finite"),
        ([[0.5, 0.2], [0.1, 0.2]], None, "from_pmf"),
        ([[0.5, 0], [0, 0.5]], [0, 0.4, 1], "width"),
        ([[0.5, 0], [0, 0.5]], [[0, 0.5, 1]], "2 lists"),
        ([[0.5, 0], [0, 0.5]], [1, 0.5, 0], "rise from 0 to 1"),
        ([[0.5, 0], [0, 0.5]], 3, "list of numbers"),
        (np.ones((1,) * 30), None, "limit"),
    ],
)
def test_bad_input_is_named(masses, knots, message):
    with pytest.raises((ValueError, TypeError), match=message):
        cl.Checkerboard(masses, knots)
