"""How long `expectation_bounds` takes, beside the paper's route: simulating each bound."""

import time
from statistics import median

import numpy as np
from scipy import stats

import copula_lab as cl
from copula_lab.explorers.partial_information import centre, corners

RISKS = [stats.lognorm(1, scale=np.exp(2))] * 2
PAYOFFS = [cl.payoffs.stop_loss_max(5), cl.payoffs.stop_loss(40), cl.payoffs.product]
SETS = {"centre": centre(0.05), "corners": corners(0.05), "two tails": corners(0.2)[::3]}
MODELS = [cl.Independence(), cl.Gumbel(2), cl.Gaussian(0.5), cl.StudentT(0.5, 4)]
DRAWS = 10_000


def milliseconds(work, *arguments):
    times = []
    for _ in range(3):
        start = time.process_time()
        work(*arguments)
        times.append(1e3 * (time.process_time() - start))
    return median(times)


def simulate(payoff, model):
    """The relative standard error of the worse end."""
    samples = [
        payoff(RISKS[0].ppf(bound.rvs(DRAWS, 0))) for bound in cl.improved_frechet(SETS["centre"], model)
    ]
    return max(sample.std() / sample.mean() for sample in samples) / DRAWS**0.5


def main():
    print(f"| payoff | copula | target | {' | '.join(SETS)} | {DRAWS:,} draws, centre |")
    print("|---" * (4 + len(SETS)) + "|")
    for payoff in PAYOFFS:
        for model in MODELS:
            times = [
                milliseconds(cl.expectation_bounds, payoff, RISKS, known, model) for known in SETS.values()
            ]
            peer = f"{milliseconds(simulate, payoff, model):.0f} ms, error {simulate(payoff, model):.0e}"
            name = type(model).__name__
            print(
                f"| {payoff} | {name} | 100 ms, 1e-4 | {' | '.join(f'{t:.0f} ms' for t in times)} | {peer} |"
            )
    print("\n| the product of two t(2.5) risks | " + " | ".join(SETS) + " |\n" + "|---" * 4 + "|")
    for model in MODELS:
        times = [
            milliseconds(cl.expectation_bounds, cl.payoffs.product, [stats.t(2.5)] * 2, known, model)
            for known in SETS.values()
        ]
        print(f"| {type(model).__name__} | {' | '.join(f'{t:.0f} ms' for t in times)} |")


if __name__ == "__main__":
    main()
