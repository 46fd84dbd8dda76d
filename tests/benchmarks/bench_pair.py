"""Time `aggregate` for two risks: a new law, a 150-point cdf curve and one VaR."""

import time

import numpy as np
from scipy import integrate, stats

import copula_lab as cl

RISK, THRESHOLDS = stats.lomax(2), np.linspace(0.1, 40, 150)
CASES = {
    "Π": (cl.Independence(), None),
    "Gaussian(0.5)": (cl.Gaussian(0.5), None),
    "Gumbel(2)": (cl.Gumbel(2), None),
    "StudentT(0.5, 4)": (cl.StudentT(0.5, 4), None),
    "W": (cl.Countermonotonic(), None),
    "C_t": (cl.WorstCase(0.95), None),
    "C_t above Π": (cl.WorstCase(0.95, cl.Independence()), None),
    "Gumbel(2), stop-loss on each risk": (cl.Gumbel(2), cl.payoffs.stop_loss_each(1)),
}


def milliseconds(work, repeats=5):
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return 1000 * np.median(times)


def curve_and_var(copula, psi):
    law = cl.aggregate([RISK, RISK], copula, psi)
    return law.cdf(THRESHOLDS), law.value_at_risk(0.99)


def curve_by_quad():
    return [
        integrate.quad(lambda x, s=s: RISK.pdf(x) * RISK.cdf(s - x), 0, s, epsabs=1e-7)[0] for s in THRESHOLDS
    ]


if __name__ == "__main__":
    print("| two Pareto(2) risks: curve and VaR | target | measured | scipy.integrate.quad, curve only |")
    print("|---|---|---|---|")
    for name, case in CASES.items():
        peer = f"{milliseconds(curve_by_quad, 1):.0f} ms" if name == "Π" else ""
        print(f"| {name} | 50 ms | {milliseconds(lambda case=case: curve_and_var(*case)):.0f} ms | {peer} |")
