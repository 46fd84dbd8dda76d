"""How long the exact bounds for integer risks take, beside the textbook programs in SciPy's `linprog`."""

import time
from itertools import product
from statistics import median

import numpy as np
from scipy import optimize, sparse, stats

import copula_lab as cl

THREE = [stats.poisson(mean) for mean in (3, 5, 8)]
TEN = [stats.poisson(5)] * 10


def timed(work, repeats=3):
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return median(times), result


def textbook_flow(risks, s, sign, method):
    """The least (sign 1) or greatest (sign -1) P(S ≤ s), with every arc and the default tolerances."""
    size, n = s + 2, len(risks)
    layer, state, value = np.array(list(product(range(n), range(size), range(size)))).T
    end, arcs = np.minimum(state + value, s + 1), np.arange(len(layer))
    rows = np.concatenate([layer * size + value, (n + layer) * size + state, (n + layer + 1) * size + end])
    matrix = sparse.csr_array((np.repeat([1, 1, -1], len(arcs)), (rows, np.tile(arcs, 3))))[: 2 * n * size]
    masses = [np.append(risk.pmf(np.arange(s + 1)), risk.sf(s)) for risk in risks]
    supply = np.concatenate([*masses, np.arange(n * size) == 0])
    cost = sign * ((layer == n - 1) & (end <= s))
    result = optimize.linprog(cost, A_eq=matrix, b_eq=supply, method=method)
    return sign * result.fun if result.success else np.nan


def main():
    print("| figure | target | measured | widest bracket | textbook flow program | its largest miss |")
    print("|---|---|---|---|---|---|")
    cases = [
        ("Poisson(3), (5), (8): both bounds, s = 0..40", "1 s", THREE, range(41), (1, -1), "highs"),
        ("ten Poisson(5): least cdf, s = 70", "2 s", TEN, [70], (1,), "highs-ipm"),
        ("ten Poisson(5): both bounds, s = 70", "2 s", TEN, [70], (1, -1), "highs-ipm"),
    ]
    for figure, target, risks, thresholds, signs, method in cases:
        questions = [(risks, s, sign) for s in thresholds for sign in signs]
        ours, brackets = timed(
            lambda q=questions: [(cl.min_cdf if sign > 0 else cl.max_cdf)(r, s) for r, s, sign in q]
        )
        theirs, values = timed(lambda q=questions, m=method: [textbook_flow(*one, m) for one in q], 1)
        misses = np.abs(np.subtract(values, [bracket.low for bracket in brackets]))
        failed = f", and {np.isnan(misses).sum()} unsolved" if np.isnan(misses).any() else ""
        width, miss = max(bracket.width for bracket in brackets), np.nan_to_num(misses).max()
        print(f"| {figure} | {target} | {ours:.2f} s | {width:.0e} | {theirs:.2f} s | {miss:.0e}{failed} |")
    for bound in (cl.worst_var, cl.best_var, cl.best_es):
        ours, bracket = timed(lambda bound=bound: bound(THREE, 0.99))
        print(
            f"| Poisson(3), (5), (8): `{bound.__name__}` at 0.99 | | {ours:.3f} s | {bracket.width:.0e} | | |"
        )


if __name__ == "__main__":
    main()
