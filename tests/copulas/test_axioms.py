"""check_copula on functions whose status is known."""

import numpy as np
import pytest

import copula_lab as cl
from copula_lab import formulas


def farlie(theta):
    """A copula exactly for |θ| ≤ 1."""
    return lambda u, v: u * v * (1 + theta * (1 - u) * (1 - v))


def on_arrays(formula):
    return lambda u: formula(list(u.T))


@pytest.mark.parametrize(
    ("f", "dim"),
    [
        (farlie(1), 2),
        (farlie(-1), 2),
        (min, 3),
        (np.prod, 4),
        (lambda *u: min(u), 3),
        (lambda u: u[0] * u[1], 2),
        (lambda u: u[:, 0] * u[:, 1], 2),
        (lambda u: u.prod(axis=-1), 12),
        (lambda u, v: max(u + v - 1, 0), 2),
        (lambda u, v: (u**-2 + v**-2 - 1) ** -0.5, 2),
        (cl.Comonotonic(5), None),
        (cl.Countermonotonic().cdf, 2),
    ],
)
def test_copulas_pass_however_they_are_written(f, dim):
    found = cl.check_copula(f, dim, points=5000)
    assert found
    assert found.box is None
    assert "not a proof" in repr(found)


@pytest.mark.parametrize("dim", [3, 4, 7, 10, 16])
def test_w_fails_with_volume_one_minus_half_the_dimension(dim):
    found = cl.check_copula(on_arrays(formulas.lower_frechet), dim)
    assert not found
    assert found.box == ((0.5,) * dim, (1.0,) * dim)
    assert found.volume == pytest.approx(1 - dim / 2)


def dented(u, v):
    """Π with a dent of radius 0.004 at a place that no round number hits."""
    return u * v - 1e-4 * np.maximum(1 - np.hypot(u - 0.6137, v - 0.2871) / 0.004, 0)


@pytest.mark.parametrize(
    ("formula", "dim"),
    [
        (lambda u: farlie(1.01)(*u), 2),
        (lambda u: farlie(-1.01)(*u), 2),
        (lambda u: dented(*u), 2),
        (lambda u: formulas.worst_case(u, 9 / 16, formulas.independence), 3),
        (lambda u: np.maximum(sum(x**0.6 for x in u) - 2, 0) ** (1 / 0.6), 3),  # Clayton below -1/2
    ],
)
def test_the_box_reported_does_have_that_negative_volume(formula, dim):
    found = cl.check_copula(on_arrays(formula), dim)
    assert found.axiom == "volume"
    assert formulas.volume(formula, *found.box) == pytest.approx(found.volume, rel=1e-4)
    assert found.volume < 0


@pytest.mark.parametrize(
    ("f", "axiom", "words"),
    [
        (lambda u, v: (u + v) / 2, "grounded", "at (0, 0.5) is 0.25, not 0."),
        (lambda u, v: u * v**2, "margins", "at (1, 0.5) is 0.25, not 0.5."),
        (lambda u, v: u * v / (u + v - u * v), "finite", "at (0, 0) is nan."),
    ],
)
def test_a_wrong_boundary_value_is_located(f, axiom, words):
    found = cl.check_copula(f, 2)
    assert found.axiom == axiom
    assert repr(found).endswith(words)


def test_a_subclass_cannot_hide_behind_the_inherited_boundary():
    class Half(cl.Copula):
        def _cdf(self, u):
            return u.prod(axis=-1) / 2

    assert cl.check_copula(Half()).axiom == "volume"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("min", 2), "f must be a function"),
        ((cl.Independence, 2), "f must be a function"),
        ((min,), "dim must be a whole number"),
        ((min, 1), "dim must be at least 2"),
        ((min, 40), "at most 16"),
        ((cl.Independence(3), 2), "dim must be 3"),
        ((farlie(0), 3), "3 coordinates"),
        ((lambda u: u, 2), "one number for each point"),
        ((lambda u: None, 2), "real numbers"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        cl.check_copula(*arguments)
