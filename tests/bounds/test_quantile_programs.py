"""The collapsed programs against reference values and against the programs as printed."""

from itertools import product

import numpy as np
import pytest
from scipy import optimize, stats

import copula_lab as cl
from copula_lab.bounds.quantile_programs import minimal_tuples, program_range

PARETO, LOGNORMAL, GAMMA = stats.lomax(1.5), stats.lognorm(1, scale=np.exp(-0.2)), stats.gamma(3)


def as_printed(values, s):
    """The least P(S < s), with one mass for each index tuple."""
    n, steps = values.shape
    cells = np.array(list(product(range(steps), repeat=n)))
    below = values[np.arange(n), cells].sum(axis=1) < s
    rows = [cells[:, risk] == index for risk in range(n) for index in range(steps)]
    return optimize.linprog(below, A_eq=rows, b_eq=np.full(n * steps, 1 / steps)).fun


@pytest.mark.parametrize(
    ("margin", "s", "ends"),  # an independent HiGHS model with N = 180
    [(PARETO, 10, (0.693333, 0.71)), (LOGNORMAL, 10, (0.782915, 0.799582)), (GAMMA, 15, (0.683123, 0.69979))],
)
def test_reference_ranges_hold_the_dual_bound(margin, s, ends):
    found = program_range([margin] * 3, s)
    assert (found.low, found.high) == pytest.approx(ends, abs=5e-7)
    assert cl.dual_bound([margin] * 3, s) in found


@pytest.mark.parametrize(
    "margins",
    [
        [GAMMA] * 2,
        [GAMMA] * 4,
        [PARETO, GAMMA, PARETO],
        [stats.norm(2, 3), GAMMA, LOGNORMAL],
        [PARETO, GAMMA] * 2,
    ],
)
@pytest.mark.parametrize("s", [-1, 4.1, 9.3, 14, 1e6])
def test_collapsing_changes_no_optimum(margins, s):
    values = np.array([margin.ppf(np.arange(7) / 6) for margin in margins])
    found = program_range(margins, s, 6)
    expected = as_printed(values[:, 1:], s), as_printed(values[:, :-1], s)
    assert (found.low, found.high) == pytest.approx(expected, abs=1e-9)
    assert found.width <= len(margins) / 6 + 1e-9


def test_minimal_tuples_of_three_dice():
    found = minimal_tuples(np.arange(1.0, 7)[None], [3], 15) + 1
    assert found.tolist() == [[3, 6, 6], [4, 5, 6], [5, 5, 5]]


def test_atoms_on_the_grid_are_not_rounded():
    found = program_range([{0: 0.5, 0.1: 0.5}, {0: 0.5, 0.7: 0.5}], 0.8, 10)  # 0.1 + 0.7 < 0.8 in floats
    assert (found.low, found.high) == pytest.approx((0.5, 0.5))


@pytest.mark.parametrize(("n", "s"), [(3, 2.5), (4, 2.7), (6, 5)])
def test_uniform_risks(n, s):
    assert 2 * s / n - 1 in program_range([stats.uniform()] * n, s, 16)


@pytest.mark.parametrize(
    ("n", "steps", "words"),
    [(4, 180, r"988,260 index tuples.*steps=113"), (648, 180, r"about 10\^"), (2, 10**9, "steps=2000")],
)
def test_too_large_a_program_is_refused_with_its_size(n, steps, words):
    with pytest.raises(ValueError, match=words):
        program_range([GAMMA] * n, 10, steps)


@pytest.mark.parametrize(("s", "steps", "name"), [(np.nan, 5, "s must"), (1, 0, "steps"), (1, 2.5, "steps")])
def test_bad_input(s, steps, name):
    with pytest.raises((ValueError, TypeError), match=name):
        program_range([GAMMA] * 3, s, steps)
