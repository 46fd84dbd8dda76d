"""The dual bound as n grows, the two quantile programs, and totals of many continuous risks."""

import time
from functools import partial

import numpy as np
from scipy import stats

import copula_lab as cl
from copula_lab.bounds.quantile_programs import program_range


def timed(call, repeats=3):
    """The result, and the median CPU seconds."""
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        result = call()
        seconds.append(time.process_time() - start)
    return result, float(np.median(seconds))


def dual_rows():
    for n in (3, 100, 10_000):
        risks, worst = [stats.lomax(2)] * n, 2 * np.sqrt(100 * n * (n - 1)) - n
        bound, seconds = timed(partial(cl.dual_bound, risks, worst))
        yield (
            f"dual_bound, {n:,} Paretos",
            "1e-7, cost flat in n",
            f"{abs(bound - 0.99):.0e} in {seconds:.3f} s",
        )
        var, seconds = timed(partial(cl.dual_var, risks, 0.99))
        yield f"dual_var, {n:,} Paretos", "1e-7", f"{abs(var / worst - 1):.0e} in {seconds:.3f} s"


def program_rows():
    pareto, lognormal, gamma = stats.lomax(1.5), stats.lognorm(1, scale=np.exp(-0.2)), stats.gamma(3)
    for name, risks, s, steps, target in (
        ("3 Paretos", [pareto] * 3, 10, 180, "1 s"),
        ("3 gammas", [gamma] * 3, 10, 180, "1 s"),
        ("3 different risks", [pareto, lognormal, gamma], 8, 180, "1 s"),
        ("4 gammas", [gamma] * 4, 16, 100, ""),
    ):
        found, seconds = timed(partial(program_range, risks, s, steps))
        yield f"both programs, {name}, N = {steps}", target, f"width {found.width:.4f} in {seconds:.3f} s"


def convolution_rows():
    levels = np.linspace(0.001, 0.999, 500)
    for name, risks, truth in (
        ("3 uniforms", [stats.uniform()] * 3, stats.irwinhall(3)),
        ("3 gammas of shape 0.2", [stats.gamma(0.2)] * 3, stats.gamma(0.6)),
        ("3 Cauchy risks", [stats.cauchy(0, scale) for scale in (0.01, 1, 100)], stats.cauchy(0, 101.01)),
        ("1,000 exponentials", [stats.expon()] * 1000, stats.gamma(1000)),
        ("100 different gammas", [stats.gamma(k) for k in range(1, 101)], stats.gamma(5050)),
    ):
        law, seconds = timed(partial(cl.aggregate, risks, cl.Independence(len(risks))), 1)
        error = np.abs(law.cdf(truth.ppf(levels)) - levels).max()
        yield f"independent sum, {name}", "1e-6", f"{error:.0e} (stated {law.error:.0e}) in {seconds:.2f} s"


def main():
    print("| figure | target | measured |\n|---|---|---|")
    for rows in (dual_rows, program_rows, convolution_rows):
        for row in rows():
            print("| " + " | ".join(row) + " |")


if __name__ == "__main__":
    main()
