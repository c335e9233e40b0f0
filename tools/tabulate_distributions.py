"""Writes the high-precision tables that the distribution tests compare with. Needs mpmath; takes a few minutes.

Usage: python3 tools/tabulate_distributions.py tests/data
"""

import struct
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from mpmath import mp, mpf

TARGETS = [-37, -30, -20, -12, -8, -5, -3, -1.5, -0.5, 0, 0.5, 1.5, 3, 5, 8, 12, 20, 30, 37]
CASES = """
normal mean=10 sd=2; normal mean=-5 cov=0.1; lognormal mean=300 cov=0.1; lognormal mean=2e11 cov=1e-9
lognormal log_mean=-3 log_sd=4; gumbel mean=4e4 sd=8e3; gumbel location=0 scale=1; gumbel mean=1 cov=1e-9
gumbel_min mean=5 cov=0.3; gumbel_min location=2 scale=3; frechet mean=10 cov=0.3; frechet mean=10 cov=3
frechet mean=7 cov=1e-7; frechet shape=0.5 scale=2; weibull mean=500 cov=0.05; weibull mean=1 cov=5
weibull mean=3 cov=1e-8; weibull shape=0.1 scale=7; weibull shape=1e5 scale=3; exponential mean=3
exponential scale=1e-6; rayleigh mean=45; rayleigh scale=2; uniform lower=0 upper=3; uniform lower=-2 upper=0
uniform mean=75 sd=2; triangular lower=40 mode=60 upper=100; triangular lower=0 mode=0 upper=2
triangular lower=-3 mode=0 upper=0; triangular lower=0 mode=0.5 upper=1; triangular lower=0 mode=1e-9 upper=1
gamma shape=1e-6 scale=1; gamma shape=0.002 scale=5; gamma shape=0.1 scale=1; gamma shape=1 scale=2
gamma mean=10 cov=0.3; gamma shape=400 scale=0.1; gamma shape=1e6 scale=3; gamma mean=5 cov=1e-7
beta mean=0.3 sd=0.1 lower=0 upper=1; beta mean=-1 sd=0.5 lower=-8 upper=0; beta mean=0.5 sd=0.49 lower=0 upper=1
beta mean=0.4 sd=0.4898 lower=0 upper=1; beta mean=1e-3 sd=3e-3 lower=0 upper=1; beta mean=0 sd=1e-6 lower=-1 upper=2
beta mean=30 sd=3 lower=20 upper=45; beta mean=2 sd=1 lower=0 upper=1e5
normal mean=0 sd=1 from=9 to=inf; normal mean=0 sd=1 from=-inf to=-45; normal mean=10 sd=1 from=0 to=inf
normal mean=0 sd=1 from=0 to=inf; normal mean=-20 sd=1 from=0 to=inf; normal mean=0 sd=1 from=-2 to=3
normal mean=0 sd=1 from=1 to=1.000001; normal mean=0 sd=1 from=-1e6 to=0; lognormal mean=300 cov=0.2 from=280 to=inf
lognormal mean=1 cov=2 from=0 to=1e-8; gumbel mean=4e4 sd=8e3 from=0 to=inf; gumbel location=0 scale=1 from=100 to=103
gumbel_min mean=5 cov=0.3 from=0 to=6; frechet shape=1.5 scale=1 from=2 to=inf; frechet shape=0.8 scale=1 from=0 to=1e4
weibull shape=0.5 scale=1 from=1e-20 to=4; exponential mean=1 from=500 to=inf; rayleigh mean=45 from=10 to=100
triangular lower=-1 mode=0.01 upper=2 from=0 to=1.5; gamma shape=0.1 scale=1 from=1e-5 to=inf
gamma shape=3 scale=1 from=200 to=inf; beta mean=0.2 sd=0.3 lower=-1 upper=1 from=0 to=inf
uniform lower=-5 upper=5 from=0 to=2
student dof=1 location=0 scale=1; student dof=4.5 location=10 scale=2; student dof=300 location=-1 scale=1e-3
student dof=3 location=1 scale=1 from=0 to=inf; log_student dof=10 location=3.8 scale=0.1
gev location=2.4 scale=0.3 xi=0.1; gev location=2.4 scale=0.3 xi=-0.1; gev location=0 scale=1 xi=1e-9
gev location=0 scale=1 xi=-1.5; gpd location=0 scale=2 xi=0.3; gpd location=1 scale=2 xi=-0.2
gpd location=0 scale=1 xi=0; gev location=1 scale=1 xi=0.2 from=0 to=50
loguniform lower=1e-6 upper=10; loguniform lower=1 upper=1.001; beta shape[1]=0.5 shape[2]=7 lower=0 upper=2
lognormal log_mean=4 log_sd=0.2 shift=170; weibull shape=2 scale=3 shift=-1; gamma shape=2 scale=1 shift=5 from=6 to=inf
normal mean=10 sd=2 max_of=50; normal mean=10 sd=2 min_of=1e6; lognormal mean=1 cov=0.5 max_of=0.02
gamma shape=2 scale=1 max_of=1e9; weibull shape=2 scale=1 from=0.5 to=4 min_of=7.5
student dof=5 location=0 scale=1 max_of=20; normal mean=0 sd=1 max_of_poisson=1000
table values[1]=1 values[2]=2 values[3]=6 exceedance[1]=0.5 exceedance[2]=0.01 exceedance[3]=1e-4
mixture weights[1]=0.8 weights[2]=0.2 | gamma shape=4 scale=0.15 | gamma shape=6 scale=0.25
mixture weights[1]=1 weights[2]=1e-9 | normal mean=0 sd=1 | gumbel location=9 scale=2
"""

Function = Callable[[mpf], mpf]


@dataclass
class Law:
    below: Function
    above: Function
    density: Function
    lower: mpf = -mp.inf
    upper: mpf = mp.inf


def normal(to_u: Function, slope: Function, lower: mpf) -> Law:
    return Law(lambda x: mp.ncdf(to_u(x)), lambda x: mp.ncdf(-to_u(x)), lambda x: mp.npdf(to_u(x)) * slope(x), lower)


def extreme(hazard: Function, slope: Function, rises: bool, lower: mpf) -> Law:
    """One tail is exp(-hazard): the upper one if the hazard rises with x."""
    def capped(x: mpf) -> mpf:
        return min(hazard(x), mpf(1e6))

    tails = [lambda x: mp.exp(-capped(x)), lambda x: -mp.expm1(-capped(x))]
    return Law(tails[rises], tails[not rises], lambda x: mp.exp(-capped(x)) * hazard(x) * slope(x), lower)


def by_quadrature(log_density: Function, mean: mpf, sd: mpf) -> Law:
    """For huge shapes, where mpmath's incomplete gamma and beta functions do not converge."""
    def tail(x: mpf, side: int) -> mpf:
        if side * (x - mean) < 0:
            return 1 - tail(x, -side)
        step, top = sd / (1 + abs(x - mean) / sd), log_density(x)
        area = mp.quad(lambda t: mp.exp(log_density(x + side * step * t) - top), [0, 4, 16, 80], method="gauss-legendre")
        return area * step * mp.exp(top)

    return Law(lambda x: tail(x, -1), lambda x: tail(x, 1), lambda x: mp.exp(log_density(x)), mean - 40 * sd, mean + 40 * sd)


def power_law(name: str, keys: dict[str, mpf]) -> Law:
    sign = -1 if name == "frechet" else 1
    power = {"exponential": mpf(1), "rayleigh": mpf(0.5)}.get(name) or sign / keys.get("shape", mpf(1))
    if "sd" in keys:
        spread = mp.log1p((keys["sd"] / keys["mean"]) ** 2)
        with mp.workdps(60):
            power = mp.findroot(lambda c: mp.loggamma(1 + 2 * c) - 2 * mp.loggamma(1 + c) - spread,
                                (0, 20 if sign > 0 else -0.499), solver="bisect", maxsteps=150, verify=False)
    scale = keys["mean"] / mp.gamma(1 + power) if "mean" in keys else keys["scale"]
    if name == "rayleigh" and "scale" in keys:
        scale *= mp.sqrt(2)
    return extreme(lambda x: (x / scale) ** (1 / power), lambda x: 1 / abs(power * x), sign > 0, mpf(0))


def gamma_law(shape: mpf, scale: mpf) -> Law:
    def log_density(x: mpf) -> mpf:
        return shape * mp.log(x / scale) - x / scale - mp.loggamma(shape) - mp.log(x)

    if shape > 1e4:
        return by_quadrature(log_density, shape * scale, mp.sqrt(shape) * scale)
    return Law(lambda x: mp.gammainc(shape, 0, x / scale, regularized=True),
               lambda x: mp.gammainc(shape, x / scale, regularized=True), lambda x: mp.exp(log_density(x)), mpf(0))


def student_law(dof: mpf, location: mpf, scale: mpf) -> Law:
    def beyond(t: mpf) -> mpf:
        return mp.betainc(dof / 2, 0.5, 0, dof / (dof + t * t), regularized=True) / 2 if t >= 0 else 1 - beyond(-t)

    top = 1 / (scale * mp.sqrt(dof) * mp.beta(dof / 2, 0.5))
    return Law(lambda x: beyond((location - x) / scale), lambda x: beyond((x - location) / scale),
               lambda x: top * (1 + ((x - location) / scale) ** 2 / dof) ** (-(dof + 1) / 2))


def generalised_law(is_pareto: bool, location: mpf, scale: mpf, xi: mpf) -> Law:
    def power(x: mpf) -> mpf:
        return mp.exp(-mp.log1p(xi * (x - location) / scale) / xi if xi else (location - x) / scale)

    def slope(x: mpf) -> mpf:
        return 1 / (scale + xi * (x - location))

    law = (Law(lambda x: 1 - power(x), power, lambda x: power(x) * slope(x), location) if is_pareto
           else extreme(power, slope, False, location - scale / xi if xi > 0 else -mp.inf))
    return replace(law, upper=location - scale / xi) if xi < 0 else law


def table_law(keys: dict[str, mpf]) -> Law:
    count = len(keys) // 2
    values = [keys[f"values[{k + 1}]"] for k in range(count)]
    knots = [mp.sqrt(2) * mp.erfinv(1 - 2 * keys[f"exceedance[{k + 1}]"]) for k in range(count)]

    def line(x: mpf) -> int:
        return sum(x > value for value in values[1:-1])

    def slope(x: mpf) -> mpf:
        return (knots[line(x) + 1] - knots[line(x)]) / (values[line(x) + 1] - values[line(x)])

    return normal(lambda x: knots[line(x)] + (x - values[line(x)]) * slope(x), slope, -mp.inf)


def beta_law(mean: mpf, sd: mpf, lower: mpf, upper: mpf) -> Law:
    width, total = upper - lower, (mean - lower) * (upper - mean) / sd**2 - 1
    a, b = total * (mean - lower) / width, total * (upper - mean) / width
    log_scale = mp.log(mp.beta(a, b)) + (total - 1) * mp.log(width)

    def log_density(x: mpf) -> mpf:
        return (a - 1) * mp.log(x - lower) + (b - 1) * mp.log(upper - x) - log_scale

    if min(a, b) > 1e4:
        return by_quadrature(log_density, mean, sd)

    def below(x: mpf) -> mpf:
        return mp.betainc(a, b, 0, (x - lower) / width, regularized=True)

    return Law(below, lambda x: 1 - below(x), lambda x: mp.exp(log_density(x)), lower, min(upper, mean + 500 * sd))


def triangular_law(lower: mpf, mode: mpf, upper: mpf) -> Law:
    def density(x: mpf) -> mpf:
        return 2 / (upper - lower) * ((x - lower) / (mode - lower) if x < mode else (upper - x) / (upper - mode))

    def below(x: mpf) -> mpf:
        return density(x) * (x - lower) / 2 if x < mode else 1 - density(x) * (upper - x) / 2

    return Law(below, lambda x: 1 - below(x), density, lower, upper)


def parent_law(name: str, keys: dict[str, mpf]) -> Law:
    if "cov" in keys:
        keys["sd"] = keys["cov"] * abs(keys["mean"])
    mean, sd = keys.get("mean", mpf(1)), keys.get("sd", mpf(1))
    match name:
        case "normal":
            return normal(lambda x: (x - mean) / sd, lambda x: 1 / sd, -mp.inf)
        case "lognormal":
            log_sd = keys.get("log_sd", mp.sqrt(mp.log1p((sd / mean) ** 2)))
            log_mean = keys.get("log_mean", mp.log(mean) - log_sd**2 / 2)
            return normal(lambda x: (mp.log(x) - log_mean) / log_sd, lambda x: 1 / (log_sd * x), mpf(0))
        case "gumbel" | "gumbel_min":
            side, scale = 1 if name == "gumbel" else -1, keys.get("scale", sd * mp.sqrt(6) / mp.pi)
            location = keys.get("location", mean - side * mp.euler * scale)
            return extreme(lambda x: mp.exp(side * (location - x) / scale), lambda x: 1 / scale, side < 0, -mp.inf)
        case "gamma":
            return gamma_law(keys.get("shape", (mean / sd) ** 2), keys.get("scale", sd**2 / mean))
        case "uniform":
            a, b = keys.get("lower", mean - mp.sqrt(3) * sd), keys.get("upper", mean + mp.sqrt(3) * sd)
            return Law(lambda x: (x - a) / (b - a), lambda x: (b - x) / (b - a), lambda x: 1 / (b - a), a, b)
        case "beta":
            if "shape[1]" in keys:
                a, b, width = keys["shape[1]"], keys["shape[2]"], keys["upper"] - keys["lower"]
                mean, sd = keys["lower"] + width * a / (a + b), width * mp.sqrt(a * b / (a + b + 1)) / (a + b)
            return beta_law(mean, sd, keys["lower"], keys["upper"])
        case "student" | "log_student":
            law = student_law(keys["dof"], keys["location"], keys["scale"])
            return law if name == "student" else exponentiate(law)
        case "gev" | "gpd":
            return generalised_law(name == "gpd", keys["location"], keys["scale"], keys["xi"])
        case "loguniform":
            return exponentiate(parent_law("uniform", {key: mp.log(value) for key, value in keys.items()}))
        case "table":
            return table_law(keys)
        case "triangular":
            return triangular_law(keys["lower"], keys["mode"], keys["upper"])
    return power_law(name, keys)


def exponentiate(law: Law) -> Law:
    return Law(lambda x: law.below(mp.log(x)), lambda x: law.above(mp.log(x)), lambda x: law.density(mp.log(x)) / x,
               mp.exp(law.lower), mp.exp(law.upper))


def shift(law: Law, by: mpf) -> Law:
    return Law(lambda x: law.below(x - by), lambda x: law.above(x - by), lambda x: law.density(x - by), law.lower + by)


def mix(laws: list[Law], weights: list[mpf]) -> Law:
    def total(functions: list[Function]) -> Function:
        return lambda x: mp.fdot(weights, [function(x) for function in functions]) / mp.fsum(weights)

    return Law(total([law.below for law in laws]), total([law.above for law in laws]),
               total([law.density for law in laws]), laws[0].lower)


def repeat(law: Law, key: str, count: mpf) -> Law:
    """The largest or smallest of several."""
    near, far = (law.above, law.below) if key == "min_of" else (law.below, law.above)

    def hazard(x: mpf) -> mpf:
        return count * (far(x) if key == "max_of_poisson" else -mp.log1p(-far(x)) if far(x) < 0.5 else -mp.log(near(x)))

    def slope(x: mpf) -> mpf:
        return count * law.density(x) / hazard(x) / (1 if key == "max_of_poisson" else near(x))

    return replace(extreme(hazard, slope, key == "min_of", law.lower), upper=law.upper)


def truncate(law: Law, lower: mpf, upper: mpf) -> Law:
    lower, upper = max(lower, law.lower), min(upper, law.upper)
    at_lower = (law.below(lower), law.above(lower)) if lower > law.lower else (0, 1)
    at_upper = (law.below(upper), law.above(upper)) if upper < law.upper else (1, 0)
    mass = at_upper[0] - at_lower[0] if at_lower[0] < 0.5 else at_lower[1] - at_upper[1]
    return Law(lambda x: (law.below(x) - at_lower[0] if at_lower[0] < 0.5 else at_lower[1] - law.above(x)) / mass,
               lambda x: (law.above(x) - at_upper[1] if at_upper[1] < 0.5 else at_upper[0] - law.below(x)) / mass,
               lambda x: law.density(x) / mass, lower, upper)


def rank_of(x: float) -> int:
    """The place of a double among all doubles."""
    rank = struct.unpack("<q", struct.pack("<d", abs(x)))[0]
    return rank if x >= 0 else -rank


def double_at(rank: int) -> float:
    return (1 if rank >= 0 else -1) * struct.unpack("<d", struct.pack("<q", abs(rank)))[0]


def rows_of(law: Law) -> Iterator[tuple[float, float, float]]:
    """x, u and dx/du for a double near each target, if there is one. Only x is searched for; u is then exact."""
    for target in TARGETS:
        side = 1 if target > 0 else -1
        least, most = mp.ncdf(-abs(target)), mp.ncdf(0.2 - abs(target))
        low, high = rank_of(max(float(law.lower), -1e100)), rank_of(min(float(law.upper), 1e100))
        while high - low > 1:
            middle = (low + high) // 2
            x = mpf(double_at(middle))
            tail = law.above(x) if side > 0 else law.below(x)
            if least <= tail <= most:
                with mp.workdps(40):
                    u = -side * mp.findroot(lambda v, p=tail: mp.log(mp.ncdf(v) / p), -abs(target))
                if x == 0 or abs(x) > 1e-303:
                    yield float(x), float(u), float(mp.npdf(u) / law.density(x))
                break
            low, high = (middle, high) if (tail < least) == (side < 0) else (low, middle)


def law_of(case: str) -> Law:
    (name, *pairs), *components = (part.split() for part in case.split("|"))
    keys = {key: mpf(float(value)) for key, value in (pair.split("=") for pair in pairs)}
    # A difference of probabilities near 1 must still resolve 1e-300.
    is_huge = name == "beta" and keys.get("sd", 1) < 1e-5
    mp.dps = 60 if name in ("gamma", "student", "log_student") or is_huge else 350
    mp.dps = 350 if "from" in keys and name == "student" else mp.dps
    law = (mix([law_of(" ".join(words)) for words in components], list(keys.values())) if components
           else parent_law(name, keys))
    if "shift" in keys:
        law = shift(law, keys["shift"])
    if "from" in keys:
        law = truncate(law, keys["from"], keys["to"])
    for key in keys.keys() & {"max_of", "min_of", "max_of_poisson"}:
        law = repeat(law, key, keys[key])
    return law


def write_maps(path: Path) -> None:
    lines = ["distribution,x,u,slope"]
    for case in (part.strip() for part in CASES.strip().replace("\n", ";").split(";")):
        lines += [f"{case},{x!r},{u!r},{slope:.6g}" for x, u, slope in rows_of(law_of(case))]
    path.write_text("\n".join(lines) + "\n")


def write_normal(path: Path) -> None:
    mp.dps = 60
    points = [k * 0.37 for k in range(-101, 102)] + [k * 0.031 for k in range(-30, 31)] + [-50.0, -1e3, -1e8]
    lines = [f"{u!r},{float(mp.ncdf(u))!r},{float(mp.log(mp.ncdf(u)) if u < 0 else mp.log1p(-mp.ncdf(-u)))!r}"
             for u in points]
    path.write_text("\n".join(["u,cdf,log_cdf", *lines]) + "\n")


if __name__ == "__main__":
    write_normal(Path(sys.argv[1]) / "standard-normal.csv")
    write_maps(Path(sys.argv[1]) / "marginal-maps.csv")
