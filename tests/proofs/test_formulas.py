"""The shared formulas mean the same on Z3 terms as on fractions."""

from fractions import Fraction

from copula_lab.formulas import where
from copula_lab.proofs import prove


def test_plain_branches_are_real_numbers():
    def half_an_indicator(let):
        x = let.real("x")
        return where(x > 0, 1, 0) / 2 == where(x > 0, Fraction(1, 2), 0)

    assert prove(half_an_indicator).kind == "proved"
