"""Copulas and payoffs compare by value and survive pickling."""

import copy
import pickle

import pytest

import copula_lab as cl
from copula_lab import payoffs


def copulas():
    pi, gumbel = cl.Independence(), cl.Gumbel(2)
    return [
        *(pi, cl.Independence(3), cl.Comonotonic(), cl.Countermonotonic(), gumbel, cl.Gumbel(3), cl.Frank(2)),
        *(cl.Clayton(2), cl.Gaussian(0.5), cl.Gaussian(0.4), cl.StudentT(0.5, 3), cl.StudentT(0.5, 4)),
        *(cl.Mixture([pi, gumbel], [0.3, 0.7]), cl.Mixture([gumbel, pi], [0.3, 0.7])),
        *(cl.Liebscher([pi, gumbel], [[0.3, 0.6], [0.7, 0.4]]), cl.WorstCase(0.5), cl.WorstCase(0.5, pi)),
        *(cl.Checkerboard([[0.5, 0], [0, 0.5]]), cl.Checkerboard([[0, 0.5], [0.5, 0]])),
    ]


def test_copulas_are_equal_when_family_and_parameters_are():
    for i, first in enumerate(copulas()):
        assert [first == second for second in copulas()] == [j == i for j in range(len(copulas()))]
    assert len({*copulas(), *copulas()}) == len(copulas())
    assert cl.Gaussian([[1, 0.5], [0.5, 1]]) == cl.Gaussian(0.5)


def test_a_users_copula_may_hide_its_parameters_so_equals_only_itself():
    class Hidden(cl.Copula):
        def __init__(self, theta):
            self._theta = theta

    one = Hidden(1)
    assert len({one, one, Hidden(2)}) == 2


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_copies_are_equal_and_still_immutable(clone):
    for copula in copulas():
        point = [0.6] * copula.dim
        assert clone(copula) == copula
        assert clone(copula).cdf(point) == copula.cdf(point)
    with pytest.raises(ValueError, match="read-only"):
        clone(cl.Gaussian(0.5)).corr[0, 1] = 0.9
    covers = [payoffs.stop_loss(2), payoffs.stop_loss_each([1, 3]), payoffs.stop_loss_max(2)]
    assert clone(covers) == covers
    assert [clone(psi)([3, 4]) for psi in (payoffs.total, payoffs.product, *covers)] == [7, 12, 5, 3, 2]
