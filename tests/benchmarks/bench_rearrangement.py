"""Worst-VaR brackets for many risks, beside the PyPI package rearrangement-algorithm."""

import resource
import sys
import time

import numpy as np
from rearrangement_algorithm import bounds_VaR
from scipy import stats

import copula_lab as cl


def timed(call, repeats=3):
    """The result, and the median CPU seconds."""
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        result = call()
        seconds.append(time.process_time() - start)
    return result, float(np.median(seconds))


def measure(margins, repeats=3, **options):
    bracket, seconds = timed(lambda: cl.worst_var(margins, 0.99, **options), repeats)
    return f"width {bracket.width / bracket.high:.1e} in {seconds:.3f} s", seconds


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def samples(size):
    rng = np.random.default_rng(1)
    return [
        rng.lognormal(size=size),
        rng.pareto(2.5, size),
        rng.normal(0, 3, size),
        rng.gamma(2, 3, size) * (rng.random(size) < 0.3),
        rng.gamma(2, 2, size).round(1),
    ]


def main():
    eight, many = ([stats.lomax(theta) for theta in np.linspace(2, 3, n)] for n in (8, 648))
    print("| worst VaR at 0.99 | target | measured | peer |\n|---|---|---|---|")
    ours, seconds = measure(eight)
    quantiles = [margin.ppf for margin in eight]
    ((low, _), (high, _)), peer = timed(
        lambda: bounds_VaR(0.99, quantiles, num_steps=100_000, method="upper")
    )
    theirs = f"unproved range {(high - low) / high:.1e} in {peer:.2f} s"
    print(f"| 8 different Paretos | 1e-4, 10 times faster | {ours}, {peer / seconds:.0f} times | {theirs} |")
    for label, options in (("rtol=0.01", {"rtol": 0.01}), ("default rtol", {})):
        ours, _ = measure(many, 1, **options)
        print(f"| 648 different Paretos, {label} | 1% in 5 s, 500 MB | {ours}, {peak_megabytes():.0f} MB | |")
    print(f"| 648 identical Paretos | 1e-8 in 50 ms | {measure([stats.lomax(2)] * 648)[0]} | |")
    print(f"| 5 samples of 10,000 | 2 s | {measure(samples(10_000))[0]} | |")


if __name__ == "__main__":
    main()
