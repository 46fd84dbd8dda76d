"""Chapter 4: the standard bound."""

from fractions import Fraction
from itertools import product

from ...formulas import Formula, independence, lower_frechet, maximum, worst_case
from .. import Claim, Let, any_of, exact, implies, symbolic

CHAPTER = 4
HALF = Fraction(1, 2)


@symbolic(
    source="Päivinen (2006), Theorem 3.1; Embrechts and Puccetti, Theorem 3.1",
    scope="One box at a time. Other n, and taking the supremum over boxes, are left to the written proof.",
    cases={"n": (2, 3)},
    guard=[{"without": "ψ increases"}, {"floor": independence}],
)
def box_under_the_curve(let: Let, n: int, floor: Formula = lower_frechet) -> Claim:
    """A box whose corner x has ψ(x) ≤ s lies wholly in {ψ ≤ s}, and every copula gives it at least W."""
    psi, s, x, y = let.increasing("ψ", n), let.real("s"), let.reals("x", n), let.reals("y", n)
    C, u = let.copula("C", n), let.point("u", n)  # u stands for F₁(x₁), …, Fₙ(xₙ)
    let.assume("the corner is under the curve", psi(x) <= s)
    let.assume("y is in the box", [a <= b for a, b in zip(y, x, strict=True)])
    return [psi(y) <= s, C(u) >= floor(u)]


@exact(source="This course", scope="Two fair coins that always disagree.", holds=False, guard={"s": "3/2"})
def weak_bound_holds_for_strict_event(let: Let, s: Fraction = Fraction(1)) -> Claim:
    """The bound σ(s) on P(S ≤ s) also bounds P(S < s)."""
    cdf, outcomes = {0: HALF, 1: Fraction(1)}, [(0, 1), (1, 0)]
    bound = max([0, *(lower_frechet([cdf[x], cdf[y]]) for x, y in product(cdf, cdf) if x + y <= s)])
    return let.show("P(S < s)", sum(HALF for x, y in outcomes if x + y < s)) >= let.show("σ(s)", bound)


@exact(
    source="Päivinen (2006), Remark 3.2",
    scope="Two risks uniform on {1, 2, 3, 4}. On or between atoms, every corner is covered.",
    guard={"s": "1/2"},
)
def weak_form_can_be_stronger(let: Let, a: int = 3, s: Fraction = Fraction(0)) -> Claim:
    """For a contract that pays 1 if both risks exceed a, σ(s) is larger than σ(s-) at s = 0."""
    boxes = [
        (int(x > a and y > a), lower_frechet([Fraction(x, 4), Fraction(y, 4)]))
        for x, y in product(range(5), repeat=2)
    ]
    weak = max([0, *(mass for payoff, mass in boxes if payoff <= s)])
    strict = max([0, *(mass for payoff, mass in boxes if payoff < s)])
    return let.show("σ(s)", weak) > let.show("σ(s-)", strict)


@symbolic(
    source="Makarov (1981), as quoted by Embrechts and Puccetti, Remark 3.1(i)",
    scope="One x at a time. The infimum over x is left to the written proof.",
    guard=[{"without": "the outcome has a total of at most s"}, {"without": "C has no negative box"}],
)
def makarov_upper_edge(let: Let) -> Claim:
    """If X₁ + X₂ ≤ s then X₁ ≤ x or X₂ < s - x, which has probability at most F₁(x) + F₂((s - x)-)."""
    s, x, first, second = let.real("s x X1 X2")
    C, (u, v) = let.copula("C"), let.point("u")  # F₁(x) and F₂((s - x)-)
    let.assume("the outcome has a total of at most s", first + second <= s)
    return [any_of(first <= x, second < s - x), u + v - C([u, v]) <= u + v]


@symbolic(
    source="Embrechts, Höing and Puccetti, Proposition 20",
    scope="The two inequalities behind the limits 0 and 1, for n = 2. The written proof does the rest.",
    guard=[{"without": "ψ increases"}, {"without": "F1 is a cdf"}],
)
def standard_bound_runs_from_0_to_1(let: Let) -> Claim:
    """A corner far out has mass near 1, and a box with a smaller ψ than a corner far in has mass near 0."""
    psi, C, x, y = let.increasing("ψ", 2), let.copula("C"), let.reals("x", 2), let.reals("y", 2)
    F1, F2 = let.cdf("F1"), let.cdf("F2")
    at_x, at_y = [F1(x[0]), F2(x[1])], [F1(y[0]), F2(y[1])]
    return [C(at_x) >= 1 - sum(1 - u for u in at_x), implies(psi(y) < psi(x), C(at_y) <= maximum(*at_x))]


@symbolic(
    source="Embrechts, Höing and Puccetti, Theorem 5",
    scope="Two risks with any margins and any ψ. Other n and floors are left to the written proof.",
    guard={"without": "the levels leave at least α"},
)
def var_bound(let: Let) -> Claim:
    """If W(u, v) ≥ α, the VaR of ψ(X) at level α is at most ψ(F₁⁻¹(u), F₂⁻¹(v))."""
    F1, F2, G, psi = let.cdf("F1"), let.cdf("F2"), let.cdf("G"), let.increasing("ψ", 2)
    u, v, level = let.level("u v α")
    x, y = F1.quantile(u), F2.quantile(v)
    let.assume("G obeys the standard bound", G(psi([x, y])) >= lower_frechet([F1(x), F2(y)]))
    let.assume("the levels leave at least α", lower_frechet([u, v]) >= level)
    return G.quantile(level) <= psi([x, y])


@symbolic(
    source="This course",
    scope="Two risks; r stands for √α.",
    guard={"without": "Π gives the box at least r²"},
)
def independence_floor_buys_little(let: Let) -> Claim:
    """A box that has mass α or more under Π has at least 2√α - 1 under W."""
    u, r = let.point("u"), let.unit("r")
    let.assume("Π gives the box at least r²", independence(u) >= r * r)
    return lower_frechet(u) >= 2 * r - 1


@symbolic(
    source="Embrechts, Höing and Puccetti, section 5",
    scope="Two risks, every t strictly between 0 and 1.",
    guard={"without": "t is not 0 or 1"},
)
def worst_case_crosses_independence(let: Let) -> Claim:
    """C_t lies above Π at (t, t) and below it midway from there to (1, 1), so C ≥ Π rules it out."""
    t = let.unit("t")
    let.assume("t is not 0 or 1", t > 0, t < 1)
    low, high = [t, t], [(1 + t) / 2] * 2
    return [worst_case(low, t) > independence(low), worst_case(high, t) < independence(high)]
