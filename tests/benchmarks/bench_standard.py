"""Time the standard bound's curve for two risks, beside one SciPy optimisation for each point."""

import timeit

import numpy as np
from scipy import optimize, stats

import copula_lab as cl

S = np.linspace(0.5, 30, 200)
CASES = {
    "two Γ(3,1)": ([stats.gamma(3)] * 2, {}),
    "N(0,1), N(1, sd 2)": ([stats.norm(), stats.norm(1, 2)], {}),
    "Pareto(2), LN(0,1)": ([stats.lomax(2), stats.lognorm(1)], {}),
    "Poisson(5), Γ(3,1)": ([stats.poisson(5), stats.gamma(3)], {}),
    "two Γ(3,1), floor Π": ([stats.gamma(3)] * 2, {"floor": cl.Independence()}),
    "two Γ(3,1), ψ = stop-loss on each": ([stats.gamma(3)] * 2, {"psi": cl.payoffs.stop_loss_each(2)}),
}


def milliseconds(call):
    return 1e3 * np.median(timeit.repeat(call, number=1, repeat=5))


def local_search(first, second):
    for s in S:
        optimize.minimize_scalar(lambda x, s=s: first.sf(x) + second.sf(s - x), bounds=(0, s))


if __name__ == "__main__":
    print("| 200-point curve | target | measured | a local SciPy search at each point |\n|---|---|---|---|")
    for name, (risks, options) in CASES.items():
        ours = milliseconds(lambda risks=risks, options=options: cl.standard_bound(risks, S, **options))
        peer = "" if options else f"{milliseconds(lambda risks=risks: local_search(*risks)):.0f} ms"
        print(f"| {name} | 50 ms | {ours:.0f} ms | {peer} |")
