"""No joint law of small discrete risks lies outside any bound. The laws are evaluated here, in fractions."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, permutations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import copula_lab as cl

SLACK = 1e-9
PSIS = {
    "sum": None,
    "maximum": cl.payoffs.maximum,
    "stop-loss": cl.payoffs.stop_loss(2),
    "each": cl.payoffs.stop_loss_each(1),
    "weighted": lambda x: x @ np.arange(1.0, x.shape[-1] + 1),
    "all above 0": lambda x: 1.0 * (x.min(axis=-1) > 0),
    "total at least 2": lambda x: 1.0 * (x.sum(axis=-1) >= 2),
}
# Halves add up exactly in floating point, so a total that ties with the threshold does so here too.
losses = st.integers(-4, 10).map(lambda k: k / 2)
psis = st.sampled_from(list(PSIS))
levels = st.sampled_from([Fraction(k, 12) for k in range(1, 12)] + [Fraction(1, 100), Fraction(99, 100)])
every_size = pytest.mark.parametrize("n", [2, 3, 4])


@dataclass
class Coupling:
    """Pairs of an outcome and its probability."""

    masses: list

    def law(self, function):
        law = Counter()
        for outcome, mass in self.masses:
            law[float(function(np.array(outcome)))] += mass
        return {value: mass for value, mass in sorted(law.items()) if mass}

    def margins(self):
        return [self.law(lambda x, i=i: x[i]) for i in range(len(self.masses[0][0]))]

    def total(self, psi=None):
        return self.law(psi or np.sum)


def probability(law, s, strict):
    return sum(mass for value, mass in law.items() if value < s or (value == s and not strict))


def value_at_risk(law, level):
    return next(value for value, cdf in zip(law, accumulate(law.values()), strict=True) if cdf >= level)


def expected_shortfall(law, level):
    ends = zip(law.items(), accumulate(law.values()), strict=True)
    return sum(value * max(min(mass, cdf - level), 0) for (value, mass), cdf in ends) / (1 - level)


def thresholds(laws):
    """The values that the total takes, and points between them."""
    return sorted({value + shift for law in laws for value in law for shift in (-0.25, 0, 0.25)})


def draw_columns(data, n, rows):
    return [sorted(data.draw(st.lists(losses, min_size=rows, max_size=rows))) for _ in range(n)]


def draw_coupling(data, n):
    rows = data.draw(st.lists(st.tuples(st.tuples(*[losses] * n), st.integers(1, 5)), min_size=2, max_size=5))
    weight = sum(w for _, w in rows)
    return Coupling([(outcome, Fraction(w, weight)) for outcome, w in rows])


def draw_cells(data, n, rows):
    """The masses of a checkerboard copula that has one full cell in each slice."""
    cells = np.full((rows,) * n, Fraction(0))
    cells[tuple(data.draw(st.permutations(range(rows))) for _ in range(n))] = Fraction(1, rows)
    return cells


def cumulated(cells):
    for axis in range(cells.ndim):
        cells = cells.cumsum(axis)
    return cells.ravel()


def lifted_to(floor, cells):
    """`cells` mixed with just enough of lockstep to be at least `floor`, so that the floor binds."""
    lockstep = np.full(cells.shape, Fraction(0))
    np.fill_diagonal(lockstep, Fraction(1, len(cells)))
    corners = zip(*map(cumulated, (cells, floor, lockstep)), strict=True)
    share = max([(needed - has) / (most - has) for has, needed, most in corners if has < needed], default=0)
    return (1 - share) * cells + share * lockstep


def draw_events(data, laws):
    """Pairs (s, strict): an atom, where < and ≤ differ, in both forms, and one more anywhere."""
    atom = data.draw(st.sampled_from(sorted({value for law in laws for value in law})))
    return [
        (atom, False),
        (atom, True),
        (data.draw(st.sampled_from(thresholds(laws))), data.draw(st.booleans())),
    ]


def draw_levels(data, laws):
    """A level at which a cdf is flat, so that the lower and the upper quantile differ, and one more."""
    flat = sorted({cdf for law in laws for cdf in accumulate(law.values())} - {1})
    return [data.draw(st.sampled_from(flat) if flat else levels), data.draw(levels)]


def assert_lower_cdf_bounds_hold(data, margins, laws, **options):
    """`standard_bound`, `min_cdf` and `worst_var`: the three that take a floor."""

    def least(s, strict):
        return min(probability(law, s, strict) for law in laws) + SLACK

    grid = thresholds(laws)
    for strict in False, True:
        bounds = cl.standard_bound(margins, grid, strict=strict, **options)
        assert all(bound <= least(s, strict) for s, bound in zip(grid, bounds, strict=True))
    for s, strict in draw_events(data, laws):
        assert cl.min_cdf(margins, s, strict=strict, **options).low <= least(s, strict)
    for level in draw_levels(data, laws):
        greatest = max(value_at_risk(law, level) for law in laws)
        assert cl.worst_var(margins, float(level), **options).high >= greatest - SLACK


def assert_upper_cdf_bounds_hold(data, margins, laws, **options):
    for s, strict in draw_events(data, laws):
        greatest = max(probability(law, s, strict) for law in laws)
        assert cl.max_cdf(margins, s, strict=strict, **options).high >= greatest - SLACK
    for level in draw_levels(data, laws):
        least = min(value_at_risk(law, level) for law in laws)
        assert cl.best_var(margins, float(level), **options).low <= least + SLACK


def assert_shortfall_bounds_hold(data, margins, laws):
    level = data.draw(levels)
    shortfalls = [expected_shortfall(law, level) for law in laws]
    assert cl.best_es(margins, float(level)).low <= min(shortfalls) + SLACK
    assert cl.worst_es(margins, float(level)).high >= max(shortfalls) - SLACK


@every_size
@settings(max_examples=10)
@given(data=st.data(), name=psis)
def test_a_random_coupling_breaks_no_bound(n, data, name):
    coupling, psi = draw_coupling(data, n), PSIS[name]
    margins = coupling.margins()
    assert_lower_cdf_bounds_hold(data, margins, [coupling.total(psi)], psi=psi)
    assert_upper_cdf_bounds_hold(data, margins, [coupling.total(psi)], psi=psi)
    assert_shortfall_bounds_hold(data, margins, [coupling.total()])


@pytest.mark.parametrize(("n", "rows"), [(2, 4), (3, 3), (4, 3)])
@settings(max_examples=12)
@given(data=st.data(), name=psis)
def test_the_most_extreme_pairing_breaks_no_bound(n, rows, data, name):
    """A random coupling seldom comes near a bound; the best of all pairings usually meets it."""
    (first, *others), psi = draw_columns(data, n, rows), PSIS[name]
    pairings = [
        Coupling([(outcome, Fraction(1, rows)) for outcome in zip(first, *columns, strict=True)])
        for columns in product(*(sorted(set(permutations(column))) for column in others))
    ]
    margins, laws = pairings[0].margins(), [pairing.total(psi) for pairing in pairings]
    assert_lower_cdf_bounds_hold(data, margins, laws, psi=psi)
    assert_upper_cdf_bounds_hold(data, margins, laws, psi=psi)
    assert_shortfall_bounds_hold(data, margins, [pairing.total() for pairing in pairings])


@every_size
@settings(max_examples=10)
@given(data=st.data(), name=psis, rows=st.integers(2, 3), independent=st.booleans())
def test_a_coupling_above_the_floor_breaks_no_bound(n, data, name, rows, independent):
    """Both are checkerboards on one grid, so their order at its corners is their order everywhere."""
    columns, psi = draw_columns(data, n, rows), PSIS[name]
    floor_cells = np.full((rows,) * n, Fraction(1, rows**n)) if independent else draw_cells(data, n, rows)
    floor = cl.Independence(n) if independent else cl.Checkerboard(floor_cells.astype(float))
    couplings = [
        Coupling(list(zip(product(*columns), cells.ravel(), strict=True)))
        for cells in (floor_cells, lifted_to(floor_cells, draw_cells(data, n, rows)))
    ]
    laws = [coupling.total(psi) for coupling in couplings]
    assert_lower_cdf_bounds_hold(data, couplings[0].margins(), laws, psi=psi, floor=floor)


@pytest.mark.parametrize(("method", "n"), [("two_risks", 2), ("rearrangement", 3), ("convolution", 4)])
@settings(max_examples=6)
@given(data=st.data())
def test_the_methods_for_continuous_risks_also_hold_on_atoms(method, n, data):
    """Left to itself the library answers such small problems by a linear program."""
    coupling = draw_coupling(data, n)
    margins, law, level = coupling.margins(), coupling.total(), data.draw(levels)
    s, strict = data.draw(st.sampled_from(thresholds([law]))), data.draw(st.booleans())
    least, greatest = (bound(margins, s, strict=strict, method=method) for bound in (cl.min_cdf, cl.max_cdf))
    assert least.low - SLACK <= probability(law, s, strict) <= greatest.high + SLACK
    best, worst = (bound(margins, float(level), method=method) for bound in (cl.best_var, cl.worst_var))
    assert best.low - SLACK <= value_at_risk(law, level) <= worst.high + SLACK
