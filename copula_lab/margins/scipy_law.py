"""One face for SciPy's two generations of distribution objects."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import stats

from .._types import Array
from .numerical import Accumulated, Function, inverses

#: SciPy finds the cdf of these families by one quadrature for each point.
_SLOW_CDF = ("genhyperbolic", "geninvgauss")
#: Far in a tail SciPy's quantiles of these are wild: 1e48 in place of 0.007.
_WILD_QUANTILES = ("invgauss", "wald")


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
    #: A discrete law's atoms are whole numbers plus this; its functions may be asked only about those.
    shift: float = 0.0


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
    if not (lower < np.inf and upper > -np.inf):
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


def _split_parameters(law: Any) -> tuple[list[Any], float, float]:
    """The shapes, `loc` and `scale` of a frozen distribution, whether given by place or by name."""
    shapes = (law.dist.shapes or "").replace(",", " ").split()
    given = dict(zip([*shapes, "loc", "scale"], law.args, strict=False)) | law.kwds
    return [given[shape] for shape in shapes], float(given.get("loc", 0)), float(given.get("scale", 1))


def _refuse_infinite_parameters(law: Any, name: str) -> None:
    """An infinite shape passes if it leaves a distribution, as in ``truncnorm(0, inf)``."""
    shapes, loc, scale = _split_parameters(law)
    is_proper = np.isfinite(loc) and np.isfinite(scale)
    if is_proper and any(np.isinf(np.asarray(shape, dtype=float)).any() for shape in shapes):
        median = _quiet(law.ppf)(0.5)
        is_proper = np.isfinite(median) and _quiet(law.cdf)(median) > 0.49
    if not is_proper:
        raise ValueError(f"{name} needs finite parameters, got {_parameters(law)}")


def _with_own_quantiles(law: ScipyLaw) -> ScipyLaw:
    ppf, isf = inverses(law.cdf, law.sf, law.lower, law.upper)
    return replace(law, ppf=_quiet(ppf), isf=_quiet(isf))


def _on_whole_numbers(law: ScipyLaw, unshifted: Any, shift: float) -> ScipyLaw:
    """SciPy subtracts `loc` in floats, and so loses atoms: ``poisson(3, loc=0.1).pmf(4.1)`` is 0."""

    def moved(function: Function) -> Function:
        return _quiet(lambda atom: function(np.rint(atom - shift)))

    cdf, sf, density = moved(unshifted.cdf), moved(unshifted.sf), moved(unshifted.pmf)
    return replace(law, cdf=cdf, sf=sf, density=density, shift=shift)


def from_classic(law: Any, name: str) -> ScipyLaw:
    """Wrap a frozen distribution."""
    if any(np.asarray(value).dtype.kind not in "biuf" for value in (*law.args, *law.kwds.values())):
        raise TypeError(f"{name} needs floats or whole numbers as SciPy's parameters, got {_parameters(law)}")
    lower, upper = _support(law, name)
    _refuse_infinite_parameters(law, name)
    family = type(law.dist)
    is_discrete = isinstance(law.dist, stats.rv_discrete)
    built_in = type(getattr(stats, str(law.dist.name), None)) is family
    parameters = [
        (k, tuple(np.ravel(v).tolist())) for k, v in (*enumerate(law.args), *sorted(law.kwds.items()))
    ]
    wrapped = ScipyLaw(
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
    shapes, loc, _ = _split_parameters(law)
    if is_discrete:
        return _on_whole_numbers(wrapped, law.dist(*shapes), loc) if loc % 1 else wrapped
    known_as = law.dist.name if built_in else None
    if family._cdf is stats.rv_continuous._cdf or known_as in _SLOW_CDF:
        table = Accumulated(wrapped.density, lower, upper, loc, name)
        return _with_own_quantiles(replace(wrapped, cdf=_quiet(table.cdf), sf=_quiet(table.sf)))
    if family._ppf is stats.rv_continuous._ppf or known_as in _WILD_QUANTILES:
        return _with_own_quantiles(wrapped)
    return wrapped


def from_new_style(law: Any, name: str) -> ScipyLaw:
    """Wrap a random variable such as ``stats.Normal()``."""
    lower, upper = _support(law, name)
    is_discrete = any(base.__name__ == "DiscreteDistribution" for base in type(law).__mro__)
    wrapped = ScipyLaw(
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
    return _with_own_quantiles(wrapped) if isinstance(law, stats.Mixture) else wrapped
