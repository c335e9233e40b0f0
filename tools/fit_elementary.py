"""Prints the polynomial coefficients of the elementary functions in kernels/, lowest power first. Needs mpmath."""
from typing import Callable

import mpmath as mp

mp.mp.dps = 60
Function = Callable[[mp.mpf], mp.mpf]


def fit(name: str, function: Function, low: float, high: float, terms: int) -> None:
    coefficients, error = mp.chebyfit(function, [low, high], terms, error=True)
    print(f"{name} (error {mp.nstr(error, 2)}):", ", ".join(repr(float(c)) for c in reversed(coefficients)))


def of_square(function: Function) -> Function:
    return lambda z: function(mp.sqrt(z))


def split(name: str, value: mp.mpf, bits: int, heads: int) -> None:
    parts = []
    for _ in range(heads):
        with mp.workprec(bits):
            parts.append(+value)
        value -= parts[-1]
    print(f"{name}:", ", ".join(repr(float(part)) for part in [*parts, value]))


def scaled_erfc(t: mp.mpf) -> mp.mpf:
    """(1 + 2 x) exp(x^2) erfc(x), of t = (x - 4) / (x + 4)."""
    x = 4 * (1 + t) / (1 - t)
    return (1 + 2 * x) * mp.exp(x * x) * mp.erfc(x)


def erfinv_ratio(w: mp.mpf) -> mp.mpf:
    """erfinv(x) / x, of w = -log(1 - x^2)."""
    x = mp.sqrt(-mp.expm1(-w))
    tail = mp.exp(-w) / (1 + x)
    return mp.findroot(lambda y: mp.log(mp.erfc(y) / tail), 0.9 * mp.sqrt(w)) / x


TINY = 1e-20
fit("exp", lambda r: (mp.expm1(r) - r) / r**2 if abs(r) > TINY else mp.mpf(0.5), -0.3466, 0.3466, 10)
fit("log", of_square(lambda s: (2 * mp.atanh(s) - 2 * s) / s**3), TINY, 0.02944, 7)
fit("sin", of_square(lambda r: (mp.sin(r) - r) / r**3), TINY, 0.66, 6)
fit("cos", of_square(lambda r: (mp.cos(r) - 1 + r**2 / 2) / r**4), TINY, 0.66, 6)
fit("quarter sin", of_square(lambda t: mp.sin(t * mp.pi / 2) / t), TINY, 0.25, 7)
fit("quarter cos", of_square(lambda t: mp.cos(t * mp.pi / 2)), TINY, 0.25, 7)
fit("atan", of_square(lambda t: (mp.atan(t) - t) / t**3), TINY, 0.1716, 11)
fit("sinh", of_square(lambda x: (mp.sinh(x) - x) / x**3), TINY, 1, 7)
fit("1/gamma", lambda f: (mp.rgamma(2 + f) - 1) / f if abs(f) > TINY else mp.euler - 1, -0.5, 0.5, 16)
fit("erf", of_square(lambda x: mp.erf(x) / x), TINY, 1, 12)
fit("erfc", scaled_erfc, -1, 0.75, 23)
fit("erfinv centre", lambda t: erfinv_ratio(t + 3.125), -3.125, 3.125, 24)
fit("erfinv middle", lambda t: erfinv_ratio((t + 4.25) ** 2), -1.75, 1.75, 29)
fit("erfinv tail", lambda t: erfinv_ratio((t + 0.3125) ** -4) * (t + 0.3125) ** 2, -0.1212, 0.0958, 15)
split("ln 2", mp.log(2), 32, 1)
split("pi/2", mp.pi / 2, 28, 3)
