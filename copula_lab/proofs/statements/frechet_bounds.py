"""Chapter 2: the Fréchet bounds and the dependence that attains them."""

from fractions import Fraction

import numpy as np
from scipy import stats

from ...formulas import Formula, independence, lower_frechet, upper_frechet, volume
from .. import Claim, Let, exact, numerical, symbolic

CHAPTER = 2


@symbolic(
    source="Päivinen, Section 2.1",
    scope="Higher dimensions are left to the written proof.",
    cases={"n": (2, 3, 4)},
    guard=[{"without": "C has no negative box"}, {"lower": independence}],
)
def frechet_bounds(let: Let, n: int, lower: Formula = lower_frechet) -> Claim:
    """Every copula lies between W and M."""
    C, u = let.copula("C", n), let.point("u", n)
    return [lower(u) <= C(u), C(u) <= upper_frechet(u)]


@exact(source="Päivinen, Section 2.1", scope="One box, [a, 1]ⁿ.", holds=False, guard={"n": 2})
def w_is_a_copula_in_three_dimensions(let: Let, n: int = 3, a: Fraction = Fraction(1, 2)) -> Claim:
    """W gives no box a negative volume."""
    let.assume("a lies in [0, 1]", 0 <= a <= 1)
    corner = let.show("lower corner", [a] * n)
    return let.show("volume", volume(lower_frechet, corner, [1] * n)) >= 0


@numerical(
    source="Päivinen 2.13",
    scope="An exponential and a lognormal risk on 999 equally likely scenarios.",
    tolerance=1e-12,
    guard={"direction": -1},
)
def comonotonic_scenarios_add_up(let: Let, direction: int = 1) -> float:
    """Sorting the totals of comonotonic scenarios gives the sums of the quantiles."""
    levels = np.arange(1, 1000) / 1000
    first, second = stats.expon().ppf(levels), stats.lognorm(1).ppf(levels)
    return float(np.max(np.abs(np.sort(first + second[::direction]) - (first + second))))
