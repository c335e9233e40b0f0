"""Writes the high-precision table that the copula tests compare with. Needs mpmath.

Usage: python3 tools/tabulate_copulas.py tests/data
"""

import sys
from itertools import product
from pathlib import Path

from mpmath import mp, mpf  # type: ignore[import-not-found, import-untyped, unused-ignore]

THETAS = {"gumbel": [1.001, 2, 30], "clayton": [0.01, 2, 30], "frank": [-8, 0.01, 40]}
FIRST = [-30, -6, -1, 0, 2, 8, 30]
SECOND = [-37, -9, -2, 0, 1, 6, 37]
REACH = 37


def conditional(family: str, theta: mpf, p: mpf, v: mpf) -> mpf:
    """The derivative of the copula C(p, v) by p."""
    if family == "gumbel":
        total = ((-mp.log(p)) ** theta + (-mp.log(v)) ** theta) ** (1 / theta)
        return mp.exp(-total) / p * (-mp.log(p) / total) ** (theta - 1)
    if family == "clayton":
        return p ** (-theta - 1) * (p**-theta + v**-theta - 1) ** (-1 / theta - 1)
    return mp.exp(-theta * p) * mp.expm1(-theta * v) / (mp.expm1(-theta) + mp.expm1(-theta * p) * mp.expm1(-theta * v))


def normal_quantile(p: mpf) -> mpf:
    side, tail = (1, p) if p < 0.5 else (-1, 1 - p)
    with mp.workdps(40):
        return side * mp.findroot(lambda u: mp.log(mp.ncdf(u) / tail), -mp.sqrt(-2 * mp.log(2 * tail)))


def write_maps(path: Path) -> None:
    """For each image z of the second variable, the coordinate u2 that gives it, if that lies within reach."""
    mp.dps = 360
    lines = ["family,theta,u1,u2,z"]
    for family, thetas in THETAS.items():
        for theta, u1 in product(thetas, FIRST):
            for z in sorted({*SECOND, u1 - 0.5, u1, u1 + 0.125}):
                p = conditional(family, mpf(theta), mp.ncdf(u1), mp.ncdf(z))
                if min(p, 1 - p) > mp.ncdf(-REACH):
                    lines.append(f"{family},{theta},{u1},{float(normal_quantile(p))!r},{z}")
    path.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    write_maps(Path(sys.argv[1]) / "copula-maps.csv")
