"""From a file to the bounds: the survey's known values, and the data's own total as a witness."""

import io
import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import copula_lab as cl
from copula_lab.tables import NMES


def var(totals, level):
    return np.sort(totals)[math.ceil(Fraction(str(level)) * len(totals)) - 1]


def es(totals, level):
    return var(totals, level) + np.maximum(totals - var(totals, level), 0).mean() / (1 - level)


def test_the_survey_is_shipped_whole_with_its_credit():
    survey = cl.read_losses(NMES)
    assert list(survey) == ["visits", "nvisits", "emergency", "hospital"] and len(survey) == 4406
    np.testing.assert_array_equal(survey, np.loadtxt(NMES, delimiter=",", skiprows=1))
    assert "Deb" in NMES.with_suffix(".md").read_text(encoding="utf-8")


def test_the_surveys_var_at_99_per_cent():
    """Reference values, computed before this library was written."""
    survey = cl.read_losses(NMES)
    best, worst = cl.best_var(survey, 0.99), cl.worst_var(survey, 0.99)
    assert (best.low, best.high, worst.low, worst.high) == (31, 31, 89, 89)
    assert var(survey.sum(axis=1), 0.99) == 46
    assert cl.aggregate(survey, cl.Comonotonic(4)).value_at_risk(0.99) == 63


def assert_within_bounds(margins, totals, level, rtol):
    slack = 1e-9 * (1 + np.abs(totals).max())
    low, high = cl.best_var(margins, level, rtol=rtol).low, cl.worst_var(margins, level, rtol=rtol).high
    assert low - slack <= var(totals, level) <= high + slack
    low, high = cl.best_es(margins, level, rtol=rtol).low, cl.worst_es(margins, level).high
    assert low - slack <= es(totals, level) <= high + slack


LOSS = st.one_of(st.just(0), st.integers(-3, 6), st.integers(-5000, 90_000).map(lambda cents: cents / 100))
TABLES = st.integers(2, 5).flatmap(lambda n: st.lists(st.tuples(*[LOSS] * n), min_size=1, max_size=20))


@given(TABLES, st.sampled_from([0.05, 0.25, 0.5, 0.6, 0.75, 0.8, 0.9, 0.99]))
def test_observed_var_and_es_of_a_complete_table_lie_within_the_bounds_from_its_margins(rows, level):
    frame = pd.DataFrame(rows).add_prefix("risk ")
    margins = cl.read_losses(io.StringIO(frame.to_csv(index=False)), list(frame), quiet=True)
    assert_within_bounds(margins, np.sum(rows, axis=1), level, rtol=0.01)


@pytest.mark.parametrize("risks", [2, 5])
def test_all_six_bounds_hold_at_a_real_size_with_ties_zeros_gains_and_unequal_lengths(risks):
    rng = np.random.default_rng(1)
    kinds = [(6000, 0, 0), (3000, 0.6, 0), (6000, 0, 30), (2000, 0.9, 0), (1500, 0.3, 5)][:risks]
    columns = [(rng.lognormal(3, 1, m) * (rng.random(m) > zeros) - gain).round(2) for m, zeros, gain in kinds]
    text = pd.DataFrame(dict(zip("abcde", map(pd.Series, columns), strict=False))).to_csv(index=False)
    margins = cl.read_losses(io.StringIO(text), quiet=True)
    totals = sum(np.resize(column, 6000) for column in columns)  # whole repeats keep each margin
    assert_within_bounds(margins, totals, 0.99, rtol=0.02)
    s = 150.005
    assert (
        cl.min_cdf(margins, s, rtol=0.02).low
        <= np.mean(totals <= s)
        <= cl.max_cdf(margins, s, rtol=0.02).high
    )
