"""The law of each risk is known, their dependence is not: how large can the total be?"""

from importlib import import_module
from typing import Any

_HOMES = {
    "copulas.base": "Copula",
    "copulas.fundamental": "Independence Comonotonic Countermonotonic",
    "copulas.elliptical": "Gaussian StudentT",
    "copulas.archimedean": "Clayton Gumbel Frank",
    "copulas.mixture": "Mixture",
    "copulas.liebscher": "Liebscher",
    "copulas.checkerboard": "Checkerboard",
    "copulas.axioms": "check_copula",
    "copulas.worst_case": "WorstCase",
    "law": "Law",
    "aggregation.api": "aggregate",
    "bounds.bracket": "Bracket",
    "bounds.api": "min_cdf max_cdf worst_var best_var worst_es best_es",
    "bounds.standard": "standard_bound",
    "bounds.dual": "dual_bound dual_var",
    "bounds.rearrangement": "rearrange",
    "bounds.improved_frechet": "improved_frechet",
    "bounds.nearest_copula": "nearest_copula",
    "bounds.expectation": "expectation_bounds",
    "correlation": "attainable_correlations",
    "copulas.fitting": "pseudo_observations fit_copula",
    "proofs": "prove Verdict",
    "tables": "read_losses",
}


def __getattr__(name: str) -> Any:
    if name == "payoffs":
        return import_module("copula_lab.payoffs")
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"copula_lab.{module}"), name)
    raise AttributeError(f"module 'copula_lab' has no attribute {name!r}")
