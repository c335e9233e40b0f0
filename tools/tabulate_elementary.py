"""Writes the table that the vector functions are held to: each exact value as the sum of two doubles. Needs mpmath.

Usage: python3 tools/tabulate_elementary.py > tests/data/elementary.csv
"""

import math
import random
from collections.abc import Callable

from mpmath import mp, mpf

Source = Callable[[], float]
POINTS_OF_SOURCE = 24
rng = random.Random(1)


def between(low: float, high: float) -> Source:
    return lambda: rng.uniform(low, high)


def decades(low: float, high: float) -> Source:
    return lambda: 10 ** rng.uniform(low, high)


def near(centre: Source) -> Source:
    return lambda: centre() * (1 + rng.choice([-1, 1]) * 10 ** rng.uniform(-16, -2))


def quarter_turns() -> float:
    return round(10 ** rng.uniform(0, 13)) * math.pi / 2


def below_one() -> float:
    return 1 - 10 ** rng.uniform(-16, -1)


def normal_quantile(p: mpf) -> mpf:
    if p > 0.01:
        return mp.sqrt(2) * mp.erfinv(2 * p - 1)
    return mp.findroot(lambda u: mp.log(mp.ncdf(u) / p), -mp.sqrt(-2 * mp.log(p)))


CIRCULAR = [between(-7, 7), decades(-20, 13), quarter_turns]
ARCS = [between(-1, 1), decades(-20, 0), below_one]
HYPERBOLIC = [between(-3, 3), decades(-20, 1), between(-710, 710), near(lambda: 1)]
OF_ONE: dict[str, list[Source]] = {
    "Exp": [between(-1, 1), between(-745, 709), near(lambda: math.log(2) * (rng.randint(-9, 9) + 0.5))],
    "Log": [between(0.3, 3), decades(-320, 308), near(lambda: 1), near(lambda: math.sqrt(2))],
    "Sin": CIRCULAR,
    "Cos": CIRCULAR,
    "Tan": CIRCULAR,
    "Asin": ARCS,
    "Acos": ARCS,
    "Atan": [between(-3, 3), decades(-20, 20), near(lambda: math.sqrt(2) - 1)],
    "Sinh": HYPERBOLIC,
    "Cosh": HYPERBOLIC,
    "Tanh": HYPERBOLIC,
    "Gamma": [between(0, 12), between(9, 171), between(-160, 0), decades(-300, 0), near(lambda: -rng.randint(1, 20))],
}
OF_TWO: dict[str, list[tuple[Source, Source]]] = {
    "Pow": [(between(0, 3), between(-5, 5)), (decades(-30, 30), between(-10, 10)),
            (between(0.5, 2), between(-900, 900))],
    "Atan2": [(between(-3, 3), between(-3, 3)), (decades(-20, 20), between(-3, 3))],
}
PRIMITIVES: dict[str, tuple[Callable[..., mpf], list[Source]]] = {
    "erf": (mp.erf, [between(-6, 6), decades(-300, 0), near(lambda: 1)]),
    "erfc": (mp.erfc, [between(-6, 6), between(0, 27.2), decades(-20, 0)]),
    "erfinv": (mp.erfinv, [between(-1, 1), decades(-300, 0), below_one]),
    "normcdf": (mp.ncdf, [between(-8, 8), between(-38.4, 0), decades(-20, 0)]),
    "norminv": (normal_quantile, [between(0, 1), decades(-323, 0), decades(-17, 0), below_one, near(lambda: 0.5)]),
    "log1p": (mp.log1p, [between(-1, 3), decades(-300, 300), decades(-18, 0), lambda: -below_one()]),
    "expm1": (mp.expm1, [between(-1.5, 1.5), between(-50, 709), decades(-300, 0), near(lambda: math.log(2) / 2)]),
    "log2": (lambda x: mp.log(x, 2), [between(0.3, 3), decades(-320, 308), near(lambda: 1)]),
    "cbrt": (lambda x: mp.sign(x) * mp.cbrt(abs(x)), [between(-9, 9), decades(-320, 308)]),
    "asinh": (mp.asinh, [between(-3, 3), decades(-300, 308), decades(-9, 9)]),
    "acosh": (mp.acosh, [between(1, 4), decades(0, 308), lambda: 2 - below_one()]),
    "atanh": (mp.atanh, [between(-1, 1), decades(-300, 0), below_one]),
}


def write(name: str, *arguments: float) -> None:
    if name == "Gamma" and arguments[0] <= 0 and arguments[0].is_integer():
        return
    function = PRIMITIVES[name][0] if name in PRIMITIVES else getattr(mp, "power" if name == "Pow" else name.lower())
    exact = function(*map(mpf, arguments))
    a, b = (*arguments, 0)[:2]
    print(f"{name},{a!r},{b!r},{float(exact)!r},{float(exact - float(exact)):.3g}")


def main() -> None:
    mp.prec = 300
    print("function,a,b,nearest,rest")
    for _ in range(POINTS_OF_SOURCE):
        for name, sources in OF_ONE.items():
            for source in sources:
                write(name, source())
        for name, pairs in OF_TWO.items():
            for first, second in pairs:
                write(name, first(), second())
    for _ in range(POINTS_OF_SOURCE):
        for name, (_function, sources) in PRIMITIVES.items():
            for source in sources:
                write(name, source())
        for size in (1, 10 ** rng.uniform(-305, 305)):
            write("hypot", size * rng.uniform(-3, 3), size * rng.uniform(-3, 3))


if __name__ == "__main__":
    main()
