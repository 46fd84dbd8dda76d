"""Chapter 3's explorers against closed forms."""

import math

import numpy as np
import pytest

from copula_lab.explorers.families_and_correlation import asymmetry_view, attainable_view, gallery_view


@pytest.mark.parametrize(("a", "b"), [(0.1, 0.1), (0.1, 4.0), (1.0, 2.0), (4.0, 4.0)])
def test_the_lognormal_range(a, b):
    scale = math.sqrt(math.expm1(a**2) * math.expm1(b**2))
    expected = {"least": math.expm1(-a * b) / scale, "greatest": math.expm1(a * b) / scale}
    assert attainable_view(a, b).numbers == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("normal", [False, True])
def test_joint_extremes_at_tau_one_half(normal):
    numbers = gallery_view(0.5, normal=normal).numbers
    assert numbers["Gumbel"] == pytest.approx(100 * (0.99 ** math.sqrt(2) - 0.98))
    assert numbers["Clayton"] == pytest.approx(100 * ((2 / 0.99**2 - 1) ** -0.5 - 0.98))
    assert numbers["M and W mixed"] == pytest.approx(0.75)


def test_the_limiting_cases():
    assert list(gallery_view(1.0).numbers.values()) == pytest.approx([1] * 6)
    assert list(gallery_view(-1.0).numbers.values()) == pytest.approx([0] * 5, abs=1e-12)
    at_zero = gallery_view(0.0).numbers
    assert [at_zero[name] for name in ("Gaussian", "Clayton", "Gumbel", "Frank")] == pytest.approx([0.01] * 4)
    assert "Gumbel" not in gallery_view(-0.05).numbers


def test_fewer_degrees_of_freedom_bring_extremes_together():
    chances = [gallery_view(0.0, df).numbers["t"] for df in (0.5, 1, 2, 3, 5, 10, 30, 100)]
    assert np.all(np.diff([0.5, *chances, 0.01]) < 0)
    assert chances[1] == pytest.approx(1 - math.sqrt(0.5), abs=1e-3)  # the Cauchy tail coefficient


@pytest.mark.parametrize(
    ("theta", "a", "b"), [(30, 1, 0.5), (0.5, 0.05, 1), (12, 0.4, 0.4), (12, 0, 1), (12, 1, 0)]
)
def test_asymmetry_against_schmidts_formula(theta, a, b):
    u, v = np.ix_(*[np.linspace(0.01, 1, 100)] * 2)
    values = (u ** (-theta * a) + v ** (-theta * b) - 1) ** (-1 / theta) * u ** (1 - a) * v ** (1 - b)
    view = asymmetry_view(theta, a, b)
    assert view.numbers["asymmetry"] == pytest.approx((values - values.T).max(), abs=1e-12)
    assert ("symmetric" in view.sentence) == (a == b or a * b == 0)
