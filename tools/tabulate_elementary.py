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


CIRCULAR = [between(-7, 7), decades(-20, 13), quarter_turns]
ARCS = [between(-1, 1), decades(-20, 0), lambda: 1 - 10 ** rng.uniform(-16, -1)]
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


def write(name: str, *arguments: float) -> None:
    if name == "Gamma" and arguments[0] <= 0 and arguments[0].is_integer():
        return
    exact = getattr(mp, "power" if name == "Pow" else name.lower())(*map(mpf, arguments))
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


if __name__ == "__main__":
    main()
