"""One face for SciPy's two generations of distribution objects."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from .._types import Array

Function = Callable[[Any], Array]


@dataclass(frozen=True)
class ScipyLaw:
    """The functions of a SciPy distribution under their classic names."""

    cdf: Function
    sf: Function
    ppf: Function
    isf: Function
    density: Function
    mean: Callable[[], Any]
    lower: float
    upper: float
    key: Hashable
    is_discrete: bool
    #: Mixtures, histograms and users' own classes can have flat stretches in their cdf.
    may_have_gaps: bool
    #: SciPy's fallback for a discrete cdf adds up every atom below the argument.
    has_fast_cdf: bool = True


def _quiet(function: Function) -> Function:
    """Far tails overflow to the right limits, and SciPy's formulas warn on the way."""

    def call(x: Any) -> Array:
        with np.errstate(all="ignore"):
            return np.asarray(function(np.asarray(x, dtype=float)), dtype=float)

    return call


def _support(law: Any, name: str) -> tuple[float, float]:
    with np.errstate(all="ignore"):
        lower, upper = law.support()
    if np.size(lower) != 1 or np.size(upper) != 1 or np.ndim(lower):
        raise ValueError(f"{name} has array parameters; give one distribution for each risk")
    if np.isnan(lower) or np.isnan(upper):
        raise ValueError(f"{name} has parameters outside its family's range: {_parameters(law)}")
    return float(lower), float(upper)


def _parameters(law: Any) -> str:
    if not hasattr(law, "dist"):
        return repr(law)
    words = [*map(str, law.args), *(f"{key}={value}" for key, value in law.kwds.items())]
    return f"{law.dist.name}({', '.join(words)})"


def is_classic(law: Any) -> bool:
    """Whether this is a frozen `rv_continuous` or `rv_discrete`."""
    return isinstance(getattr(law, "dist", None), stats.rv_continuous | stats.rv_discrete)


def is_new_style(law: Any) -> bool:
    """Whether this is one of SciPy's random variables, whose base class is private."""
    return not isinstance(law, type) and all(hasattr(law, name) for name in ("icdf", "iccdf", "support"))


def from_classic(law: Any, name: str) -> ScipyLaw:
    """Wrap a frozen distribution."""
    lower, upper = _support(law, name)
    if not all(np.isfinite(law.kwds.get(word, 0.0)) for word in ("loc", "scale")) or np.inf in (
        lower,
        -upper,
    ):
        raise ValueError(f"{name} needs finite parameters, got {_parameters(law)}")
    family = type(law.dist)
    is_discrete = isinstance(law.dist, stats.rv_discrete)
    built_in = type(getattr(stats, str(law.dist.name), None)) is family
    parameters = [
        (k, tuple(np.ravel(v).tolist())) for k, v in (*enumerate(law.args), *sorted(law.kwds.items()))
    ]
    return ScipyLaw(
        cdf=_quiet(law.cdf),
        sf=_quiet(law.sf),
        ppf=_quiet(law.ppf),
        isf=_quiet(law.isf),
        density=_quiet(law.pmf if is_discrete else law.pdf),
        mean=law.mean,
        lower=lower,
        upper=upper,
        key=(family, *parameters) if built_in else law,
        is_discrete=is_discrete,
        may_have_gaps=not built_in,
        has_fast_cdf=getattr(family, "_cdf", None) is not stats.rv_discrete._cdf,
    )


def from_new_style(law: Any, name: str) -> ScipyLaw:
    """Wrap a random variable such as ``stats.Normal()``."""
    lower, upper = _support(law, name)
    is_discrete = any(base.__name__ == "DiscreteDistribution" for base in type(law).__mro__)
    return ScipyLaw(
        cdf=_quiet(law.cdf),
        sf=_quiet(law.ccdf),
        ppf=_quiet(law.icdf),
        isf=_quiet(law.iccdf),
        density=_quiet(law.pmf if is_discrete else law.pdf),
        mean=law.mean,
        lower=lower,
        upper=upper,
        key=law,
        is_discrete=is_discrete,
        may_have_gaps=isinstance(law, stats.Mixture),
    )
