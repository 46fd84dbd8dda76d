"""Chapter 2's explorers and exercises, against closed forms."""

from math import comb

import numpy as np
import pytest
from scipy import integrate, stats

from copula_lab.exercises import check
from copula_lab.explorers import frechet_bounds


@pytest.mark.parametrize(
    ("u", "v", "least", "most"),
    [(0.7, 0.6, 0.3, 0.6), (0.05, 0.95, 0, 0.05), (0.95, 0.95, 0.9, 0.95), (0.05, 0.05, 0, 0.05)],
)
def test_the_overlap_runs_from_m_to_w(u, v, least, most):
    for slide, both in ((0, most), (1, least)):
        numbers = frechet_bounds.overlap_view(u, v, slide).numbers
        assert numbers == pytest.approx({"both": both, "least": least, "most": most})


@pytest.mark.parametrize("n", [2, 3, 6])
@pytest.mark.parametrize("u", [0.05, 0.5, 0.95])
def test_the_arcs_leave_w_uncovered(n, u):
    outcomes = (np.arange(1000) + 0.5) / 1000
    covered = [(outcomes - i * (1 - u)) % 1 < 1 - u for i in range(n)]
    binomial = sum((-1) ** k * comb(n, k) * max(1 - k * (1 - u), 0) for k in range(n + 1))
    expected = {"clear": 1 - np.any(covered, axis=0).mean(), "volume": binomial}
    assert frechet_bounds.arcs_view(n, u).numbers == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("level", [0.05, 0.95, 0.99])
def test_the_ratio_in_paivinens_example(level):
    p = 1 - level  # the example's risks are ours plus 1
    expected = (2 * (1 + np.sqrt(1 - p * p)) / p**2 - 2) / (2 / p**2 - 2)
    assert frechet_bounds.additivity_view(0.5, level).numbers["ratio"] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("tail_index", frechet_bounds.TAIL_INDICES)
def test_the_var_shown_has_its_level_by_quadrature(tail_index):
    risk, s = stats.lomax(tail_index), frechet_bounds.additivity_view(tail_index, 0.9).numbers["independent"]
    one_small = integrate.quad(lambda p: risk.sf(s - risk.ppf(p)), 0, risk.cdf(s / 2))[0]
    assert risk.sf(s / 2) ** 2 + 2 * one_small == pytest.approx(0.1, abs=1e-6)


@pytest.mark.parametrize(
    ("exercise", "right", "mistake", "words"),
    [
        ("2.1", [0.83, 0.9], [0.8379, 0.9], "Independence is not"),
        ("2.2", 3.605, 13.605, "above 10"),
        ("2.3", [0, 0, 100, 100], [0, 0, 100, 0], "8%"),
        ("2.4", [[[0, 0.3], [0.2, 0]], [[0.3, 0], [0.2, 0]]], np.full((2, 2, 2), 1 / 8), "Policy 2"),
        (
            "2.4",
            [[[0, 0.1], [0.4, 0]], [[0.3, 0.2], [0, 0]]],
            [[[0.5, 0], [0, 0]], [[0.1, 0], [0.1, 0.3]]],
            "free",
        ),
    ],
)
def test_exercises(exercise, right, mistake, words):
    assert check(exercise, right)
    assert not check(exercise, mistake)
    assert words in check(exercise, mistake).message
