"""Frozen SciPy distributions as the keys of a model file. Only their conventions are translated here."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from typing import Any

from .errors import InputError

Keys = dict[str, Any]

MOST_VALUES = 1000


def _shifted(dist: str, loc: float, **keys: Any) -> Keys:
    return {"dist": dist, **keys, **({"shift": loc} if loc else {})}


def _located(dist: str, loc: float, scale: float, **keys: Any) -> Keys:
    return {"dist": dist, "location": loc, "scale": scale, **keys}


def _bounded(dist: str, loc: float, scale: float, **keys: Any) -> Keys:
    return {"dist": dist, "lower": loc, "upper": loc + scale, **keys}


def _normal(loc: float, scale: float) -> Keys:
    return {"dist": "normal", "mean": loc, "sd": scale}


def _loguniform(a: float, b: float, loc: float, scale: float) -> Keys:
    if loc:
        raise InputError("scipy.stats.loguniform cannot be converted with a loc; add that in a formula")
    return {"dist": "loguniform", "lower": a * scale, "upper": b * scale}


# Each takes SciPy's own arguments. A family that is truncated there also gets its support, as `truncate`.
CONTINUOUS: dict[str, Callable[..., Keys]] = {
    "norm": _normal,
    "truncnorm": lambda a, b, loc, scale: _normal(loc, scale),
    "halfnorm": _normal,
    "lognorm": lambda s, loc, scale: _shifted("lognormal", loc, log_mean=math.log(scale), log_sd=s),
    "gumbel_r": lambda loc, scale: _located("gumbel", loc, scale),
    "gumbel_l": lambda loc, scale: _located("gumbel_min", loc, scale),
    "invweibull": lambda c, loc, scale: _shifted("frechet", loc, shape=c, scale=scale),
    "weibull_min": lambda c, loc, scale: _shifted("weibull", loc, shape=c, scale=scale),
    "truncweibull_min": lambda c, a, b, loc, scale: _shifted("weibull", loc, shape=c, scale=scale),
    "weibull_max": lambda c, loc, scale: _located("gev", loc - scale, scale / c, xi=-1 / c),
    "genextreme": lambda c, loc, scale: _located("gev", loc, scale, xi=-c),
    "genpareto": lambda c, loc, scale: _located("gpd", loc, scale, xi=c),
    "pareto": lambda b, loc, scale: _located("gpd", loc + scale, scale / b, xi=1 / b),
    "lomax": lambda c, loc, scale: _located("gpd", loc, scale / c, xi=1 / c),
    "gamma": lambda a, loc, scale: _shifted("gamma", loc, shape=a, scale=scale),
    "erlang": lambda a, loc, scale: _shifted("gamma", loc, shape=a, scale=scale),
    "chi2": lambda df, loc, scale: _shifted("gamma", loc, shape=df / 2, scale=2 * scale),
    "expon": lambda loc, scale: _shifted("exponential", loc, scale=scale),
    "truncexpon": lambda b, loc, scale: _shifted("exponential", loc, scale=scale),
    "rayleigh": lambda loc, scale: _shifted("rayleigh", loc, scale=scale),
    "uniform": lambda loc, scale: _bounded("uniform", loc, scale),
    "triang": lambda c, loc, scale: _bounded("triangular", loc, scale, mode=loc + c * scale),
    "beta": lambda a, b, loc, scale: _bounded("beta", loc, scale, shape=[a, b]),
    "arcsine": lambda loc, scale: _bounded("beta", loc, scale, shape=[0.5, 0.5]),
    "powerlaw": lambda a, loc, scale: _bounded("beta", loc, scale, shape=[a, 1]),
    "loguniform": _loguniform,
    "reciprocal": _loguniform,
    "t": lambda df, loc, scale: _located("student", loc, scale, dof=df) if df < math.inf else _normal(loc, scale),
    "cauchy": lambda loc, scale: _located("student", loc, scale, dof=1),
}
TRUNCATED = {"truncnorm", "halfnorm", "truncweibull_min", "truncexpon"}


def is_scipy(value: object) -> bool:
    """Whether it is any kind of SciPy distribution. SciPy itself is never imported."""
    return any(kind.__module__.startswith("scipy.stats") for kind in type(value).__mro__)


def from_scipy(distribution: Any) -> dict[str, Any]:
    """The keys of a model's variable that has exactly this frozen SciPy distribution.

    A model may hold the distribution itself. One that has no exact counterpart raises an InputError.
    """
    stats = sys.modules.get("scipy.stats")
    family = getattr(distribution, "dist", distribution)
    if stats is None or not isinstance(family, (stats.rv_continuous, stats.rv_discrete)):
        raise InputError(f"{type(distribution).__name__} cannot be converted; use a frozen one like stats.norm(0, 1)")

    # A subclass may have the name of one of SciPy's families, and another meaning.
    is_known = type(family) is type(getattr(stats, family.name, None))
    name = f"scipy.stats.{family.name}" if is_known else f"the SciPy distribution {type(family).__name__}"
    if hasattr(family, "xk"):
        shift = _arguments(name, distribution)["loc"] if family is not distribution else 0
        return _discrete(family.xk + shift, family.pk)
    if family is distribution:
        raise InputError(f"{name} is not frozen; call it with its parameters")

    arguments = _arguments(name, distribution)
    lower, upper = map(float, distribution.support())
    if math.isnan(lower) or math.isnan(upper):
        raise InputError(f"{name} has parameters that are not valid: {arguments}")
    if isinstance(family, stats.rv_discrete):
        if not upper - lower < MOST_VALUES:
            raise InputError(f"{name} cannot be converted exactly, since it has more than {MOST_VALUES:,} values")
        steps = range(round(lower - arguments["loc"]), round(upper - arguments["loc"]) + 1)
        shapes = {key: value for key, value in arguments.items() if key != "loc"}
        return _discrete([step + arguments["loc"] for step in steps], family.pmf(list(steps), **shapes))
    if not is_known or family.name not in CONTINUOUS:
        raise InputError(f"{name} cannot be converted exactly. These can: {', '.join(sorted(CONTINUOUS))}")

    keys = CONTINUOUS[family.name](**{"scale": 1.0, **arguments})
    return {**keys, "truncate": [lower, upper]} if family.name in TRUNCATED else keys


def _arguments(name: str, frozen: Any) -> dict[str, float]:
    names = [*(frozen.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
    given = {"loc": 0, **dict(zip(names, frozen.args, strict=False)), **frozen.kwds}
    if any(hasattr(value, "__len__") and getattr(value, "ndim", 1) > 0 for value in given.values()):
        raise InputError(f"{name} has arrays as parameters; give each variable its own distribution")
    return {key: float(value) for key, value in given.items()}


def _discrete(values: Any, weights: Any) -> Keys:
    pairs = [(float(value), float(weight)) for value, weight in zip(values, weights, strict=True) if weight != 0]
    return {"dist": "discrete", "values": [pair[0] for pair in pairs], "weights": [pair[1] for pair in pairs]}
