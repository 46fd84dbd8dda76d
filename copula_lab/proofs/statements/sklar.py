"""Chapter 1: Sklar's theorem and its examples."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, pairwise, permutations, product

from ...copulas.checkerboard import multilinear
from ...formulas import (
    Formula,
    Term,
    independence,
    lower_frechet,
    maximum,
    minimum,
    upper_frechet,
    volume,
    where,
)
from .. import Claim, Let, all_of, copula_axioms, exact, iff, implies, symbolic

CHAPTER = 1

#: The joint probabilities of Schmidt's Example 2.24: a row for each X = 0, 1, a column for each Y = 0, 1, 2.
TABLE = [[Fraction(sixths, 6) for sixths in row] for row in ((1, 2, 1), (0, 1, 1))]
KNOTS: list[list[Term]] = [
    [Fraction(0), *accumulate(map(sum, lines))] for lines in (TABLE, zip(*TABLE, strict=True))
]


def patchwork(filling: Formula) -> Formula:
    """The function that lays a shrunken copy of `filling` into each cell of the table."""

    def cdf(u: Sequence[Term]) -> Term:
        across, up = (
            [minimum(maximum((x - low) / (high - low), 0), 1) for low, high in pairwise(knots)]
            for x, knots in zip(u, KNOTS, strict=True)
        )
        return sum(TABLE[i][j] * filling([x, y]) for i, x in enumerate(across) for j, y in enumerate(up))

    return cdf


def logistic_copula(u: Sequence[Term]) -> Term:
    """uv / (u + v - uv), and 0 at the origin."""
    either = u[0] + u[1] - u[0] * u[1]
    return u[0] * u[1] / where(either > 0, either, 1)


@symbolic(
    source="Päivinen 2006, Theorem 2.2; Schmidt 2019, Theorem 2.13",
    scope="Limits, right-continuity and higher dimensions are left to the written proof.",
    cases={"n": (2, 3)},
    guard=[{"without": "C has no negative box"}, {"without": "C has uniform margins"}],
)
def sklar_builds_a_joint_law(let: Let, n: int) -> Claim:
    """For every copula and any margins, C(F₁, …, Fₙ) has those margins and no box of negative probability."""
    C, cdfs = let.copula("C", n), [let.cdf(f"F{i + 1}") for i in range(n)]
    x, y = let.reals("x", n), let.reals("y", n)
    let.assume("x is below y", [low <= high for low, high in zip(x, y, strict=True)])
    margins = [C([F(x[i]) if j == i else 1 for j in range(n)]) == F(x[i]) for i, F in enumerate(cdfs)]
    return [margins, volume(lambda z: C([F(t) for F, t in zip(cdfs, z, strict=True)]), x, y) >= 0]


@symbolic(
    source="Päivinen 2006, Proposition 2.18; Schmidt 2019, Corollary 2.15",
    scope="Two dimensions.",
    guard={"without": "F is continuous"},
)
def continuous_margins_fix_the_copula(let: Let) -> Claim:
    """Two copulas that give continuous margins the same joint cdf are equal."""
    C, D, (u, v) = let.copula("C"), let.copula("D"), let.level("u v")
    F, G = let.cdf("F", continuous=True), let.cdf("G", continuous=True)
    x, y = F.quantile(u), G.quantile(v)
    let.assume("the joint cdfs agree at the quantiles", C(F(x), G(y)) == D(F(x), G(y)))
    return C(u, v) == D(u, v)


@symbolic(
    source="Päivinen 2006, Lemmas 2.5 and 2.6",
    scope="Two dimensions, with the line squeezed into [0, 1] so that 0 and 1 stand for -∞ and ∞.",
    guard={"without": "H has no negative box"},
)
def joint_cdf_defines_a_subcopula(let: Let) -> Claim:
    """A joint cdf takes the same value at any two points where its margins do."""
    H, x, y = let.function("H", 2), let.point("x"), let.point("y")
    across, up = ([0, x[i], y[i], 1] for i in range(2))
    let.assume("H is grounded", [H(s, 0) == 0 for s in across], [H(0, t) == 0 for t in up])
    for (a, b), (c, d) in product(permutations(across, 2), permutations(up, 2)):
        let.assume("H has no negative box", implies([a <= b, c <= d], volume(H, [a, c], [b, d]) >= 0))
    let.assume("the margins agree", H(x[0], 1) == H(y[0], 1), H(1, x[1]) == H(1, y[1]))
    return H(x) == H(y)


@symbolic(
    source="Päivinen 2006, Lemma 2.9",
    scope="Inside one cell. Cutting a larger box into cells is left to the written proof.",
    cases={"n": (2, 3)},
    guard={"share": upper_frechet},
)
def bilinear_extension(let: Let, n: int, share: Formula = independence) -> Claim:
    """Interpolation gives each box inside a cell its share, by area, of the cell's mass."""
    corner = dict(zip(product((0, 1), repeat=n), let.reals("corner", 2**n), strict=True))
    (a, b), start, end = let.box(n), [0] * n, [1] * n

    def known(at: Sequence[Term]) -> Term:
        return corner[tuple(at)]

    inside = volume(lambda u: multilinear(known, start, end, u), a, b)
    return inside == share([y - x for x, y in zip(a, b, strict=True)]) * volume(known, start, end)


@exact(
    source="Päivinen 2006, proof of Lemma 2.9 (the lemma itself is true)",
    scope="The box [a, b]² for the subcopula on {0, 1}², whose one cell is the whole square.",
    holds=False,
    guard={"b": Fraction(1, 4)},
)
def boxes_inside_a_cell_are_empty(
    let: Let, a: Fraction = Fraction(1, 4), b: Fraction = Fraction(3, 4)
) -> Claim:
    """The bilinear extension gives volume 0 to a box that no grid line crosses."""
    let.assume("0 < a ≤ b < 1", 0 < let.show("a", a) <= let.show("b", b) < 1)
    mass = volume(lambda u: multilinear(upper_frechet, [0, 0], [1, 1], u), [a, a], [b, b])
    return let.show("volume", mass) == 0


@symbolic(
    source="Schmidt 2019, Example 2.24",
    scope="Filling the cells with Π gives the checkerboard, which bilinear_extension covers.",
    cases={"filling": (upper_frechet, lower_frechet)},
    guard={"filling": lambda u: maximum(*u)},
)
def patchworks_are_copulas(let: Let, filling: Formula) -> Claim:
    """Laying the mass of each cell of the table along one of its diagonals gives a copula."""
    return copula_axioms(let, patchwork(filling))


@exact(
    source="Schmidt 2019, Example 2.24",
    scope="All six probabilities of the table, and one point (u, v) at which the copulas differ.",
    guard=[{"second": independence}, {"u": Fraction(2, 3), "v": Fraction(2, 3)}],
)
def two_copulas_one_law(
    let: Let, u: Fraction = Fraction(1, 3), v: Fraction = Fraction(5, 12), second: Formula = upper_frechet
) -> Claim:
    """The checkerboard and the copula on the cells' diagonals differ, yet give the same joint law."""
    let.assume("(u, v) lies in the square", 0 <= u <= 1, 0 <= v <= 1)
    copulas = {"checkerboard": patchwork(independence), "diagonals": patchwork(second)}
    values = [let.show(f"{name}({u}, {v})", C([u, v])) for name, C in copulas.items()]
    rows, columns = (list(pairwise(knots)) for knots in KNOTS)
    laws = [[[volume(C, [a, c], [b, d]) for c, d in columns] for a, b in rows] for C in copulas.values()]
    return [values[0] != values[1], let.show("joint law", laws[0]) == laws[1] == TABLE]


@symbolic(
    source="Schmidt 2019, Example 2.16",
    scope="With p = exp(-ax) and q = exp(-by) as arbitrary numbers in [0, 1].",
    guard={"copula": upper_frechet},
)
def independent_exponentials(let: Let, copula: Formula = independence) -> Claim:
    """Exponential margins joined by Π have P(X > x, Y > y) = exp(-ax) exp(-by)."""
    p, q = let.unit("p q")
    return volume(copula, [1 - p, 1 - q], [1, 1]) == p * q


@symbolic(
    source="Schmidt 2019, Example 2.17",
    scope="With p = exp(-x) and q = exp(-y) as arbitrary positive numbers.",
    guard={"copula": independence},
)
def copula_of_the_logistic_law(let: Let, copula: Formula = logistic_copula) -> Claim:
    """uv / (u + v - uv) is a copula, and joins two logistic margins into 1 / (1 + exp(-x) + exp(-y))."""
    p, q = let.real("p q")
    let.assume("p and q are positive", p > 0, q > 0)
    return all_of(copula([1 / (1 + p), 1 / (1 + q)]) == 1 / (1 + p + q), copula_axioms(let, copula))


@symbolic(
    source="Schmidt 2019, Remark 2.18",
    scope="An identity between events; taking probabilities is left to the written proof.",
    cases={"n": (2, 3)},
    guard={"without": "g1 is never flat"},
)
def increasing_maps_keep_the_copula(let: Let, n: int) -> Claim:
    """For strictly increasing gᵢ, all gᵢ(Xᵢ) ≤ gᵢ(xᵢ) exactly when all Xᵢ ≤ xᵢ."""
    maps = [let.increasing(f"g{i + 1}", strict=True) for i in range(n)]
    triples = list(zip(maps, let.reals("X", n), let.reals("x", n), strict=True))
    return iff([g(risk) <= g(x) for g, risk, x in triples], [risk <= x for _, risk, x in triples])
