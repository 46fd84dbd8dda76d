"""Speed and accuracy of `aggregate` for integer risks. Times are CPU time, from margins to numbers."""

import time
import tracemalloc
from itertools import product

import numpy as np
from scipy import stats

import copula_lab as cl
from copula_lab.aggregation import schmidt
from copula_lab.explorers import InvalidSetting
from copula_lab.explorers.integer_sums import COPULAS, PORTFOLIOS


def timed(work, repeats=3):
    """The least time of a few runs, and the result. The library caches nothing between calls."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return min(times), result


def whole_law(margins, copula):
    law = cl.aggregate(margins, copula)
    law.expected_shortfall(0.99)
    return law


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def table_4_1():
    """Both sides give P(S = s) for s = 0, …, 20; the baseline evaluates each of its 1,771 points once."""
    s, corr = np.arange(21), 0.5 + 0.5 * np.eye(3)

    def baseline():
        j = np.array([point for point in product(s, repeat=3) if sum(point) <= 20])
        joint = stats.multivariate_normal(cov=corr, seed=0).cdf(stats.norm.ppf(stats.poisson(5).cdf(s))[j])
        return schmidt.pmf_by_differences(np.bincount(j.sum(axis=1), joint), 3)

    def error(pmf):
        reference = [0.0269597093, 0.2106809371, 0.5607015357, 0.8437986276]  # R's mvtnorm, ten decimals
        return np.abs(np.cumsum(pmf)[5::5] - reference).max()

    theirs, their_pmf = timed(baseline)
    ours, pmf = timed(lambda: cl.aggregate([stats.poisson(5)] * 3, cl.Gaussian(0.5, dim=3)).pmf(s), 10)
    row(
        "Schmidt's Table 4.1 case",
        "100 times SciPy, error 1e-9",
        f"{1000 * ours:.1f} ms ({theirs / ours:.0f} times), error {error(pmf):.0e}",
        f"(4.12) with SciPy's cdf: {theirs:.2f} s, error {error(their_pmf):.0e}",
    )


def three_risks():
    results = {False: [], True: []}
    for portfolio, name in product(("3 Poisson", "3 negative binomial"), COPULAS):
        try:
            copula = COPULAS[name](3)
        except InvalidSetting:
            continue
        seconds, law = timed(lambda p=portfolio, c=copula: whole_law(PORTFOLIOS[p], c))
        results[name.startswith("t ")].append((seconds, f"{portfolio}, {name}", law.error))
    for is_t, label, target in ((False, "other than t", "150 ms"), (True, "t copulas", "500 ms")):
        seconds, slowest, _ = max(results[is_t])
        error = max(error for *_, error in results[is_t])
        figure = f"Slowest of {len(results[is_t])} three-risk examples, {label}"
        row(figure, target, f"{1000 * seconds:.0f} ms ({slowest}); stated errors up to {error:.0e}", "")


def families(n):
    return {
        "Gaussian 0.3": cl.Gaussian(0.3, dim=n),
        "Clayton 1.5": cl.Clayton(1.5, dim=n),
        "Gumbel 1.5": cl.Gumbel(1.5, dim=n),
        "Frank 5": cl.Frank(5, dim=n),
        "t 0.3, df 4": cl.StudentT(0.3, 4, dim=n),
    }


def hundred_poissons():
    references = {  # P(S ≤ 100), P(S ≤ 200), P(S ≤ 300) by an independent quadrature, eight decimals
        "Gaussian 0.3": [0.08337888, 0.53237144, 0.89968067],
        "Clayton 1.5": [0.18487115, 0.48226114, 0.82661349],
    }
    for name, copula in families(100).items():
        seconds, law = timed(lambda c=copula: whole_law([stats.poisson(2)] * 100, c))
        measured = f"{seconds:.2f} s, stated error {law.error:.0e}"
        if name in references:
            measured += (
                f", {np.abs(law.cdf([100, 200, 300]) - references[name]).max():.0e} from the reference"
            )
        row(f"100 Poisson(2), {name}", "none" if name.startswith("t ") else "1 s, error 1e-7", measured, "")


def thousand_bernoullis():
    books = {
        "equal": [stats.bernoulli(0.02)] * 1000,
        "different": [stats.bernoulli(p) for p in np.linspace(0.001, 0.05, 1000)],
    }
    for (kind, book), (name, copula) in product(books.items(), families(1000).items()):
        seconds, law = timed(lambda b=book, c=copula: whole_law(b, c), 1)
        tracemalloc.start()
        whole_law(book, copula)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        measured = f"{seconds:.2f} s, {peak:.0f} MB allocated, stated error {law.error:.0e}"
        row(f"1,000 {kind} Bernoulli risks, {name}", "3 s, 500 MB", measured, "")


def sparse_support():
    times = [
        timed(
            lambda top=top: whole_law([{0: 0.9, top: 0.1}, *PORTFOLIOS["3 Poisson"]], cl.Gumbel(2, dim=4)), 10
        )[0]
        for top in (10**6, 1)
    ]
    row("{0, 1000000} beside three Poisson risks", "as {0, 1}", *(f"{1000 * t:.0f} ms" for t in times))


if __name__ == "__main__":
    row("figure", "target", "measured", "peer in the same run")
    row(*["---"] * 4)
    table_4_1()
    three_risks()
    hundred_poissons()
    thousand_bernoullis()
    sparse_support()
