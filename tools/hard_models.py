"""Writes tests/data/hard: models that mislead FORM or subset simulation, each with an exact Pf. Needs mpmath."""
from pathlib import Path

import mpmath as mp

mp.mp.dps = 30
FOLDER = Path(__file__).resolve().parent.parent / "tests" / "data" / "hard"
NORMAL = '{ dist = "normal", mean = 0, sd = 1 }'
EXPONENTIAL = '{ dist = "exponential", mean = 1 }'
rows = ["name,pf_reference,reference_rel_uncertainty"]


def tail(x: mp.mpf) -> mp.mpf:
    return mp.ncdf(-x)


def gamma_between(shape: float, low: float, high: float) -> mp.mpf:
    return mp.gammainc(shape, low, high, regularized=True)


def paraboloid(beta: float, factor: float, freedom: int) -> mp.mpf:
    """P(u > beta + factor * q) for a chi-square q."""
    half = mp.mpf(freedom) / 2
    return mp.quad(lambda t: tail(beta + 2 * factor * t) * t ** (half - 1) * mp.exp(-t) / mp.gamma(half),
                   mp.linspace(0, 200, 201))


def union(*independent: mp.mpf) -> mp.mpf:
    return -mp.expm1(mp.fsum(mp.log1p(-p) for p in independent))


def model(name: str, title: str, count: int, g: str, pf: mp.mpf, distribution: str = NORMAL) -> None:
    text = f'title = "{title}"\n\n[variables]\n"u[1..{count}]" = {distribution}\n\n[limit_states]\ng = "{g}"\n'
    (FOLDER / f"{name}.toml").write_text(text)
    rows.append(f"{name},{mp.nstr(pf, 10, min_fixed=0, max_fixed=0)},0")


def squares(first: int, last: int) -> str:
    return f"sum(k = {first}..{last}, u[k]^2)"


model("outside-sphere", "Every point of a sphere is a design point", 50,
      f"130 - {squares(1, 50)}", gamma_between(25, 65, mp.inf))
model("inside-sphere", "Only a small ball around the origin fails", 60,
      f"{squares(1, 60)} - 15", gamma_between(30, 0, 7.5))
model("narrow-paraboloid", "The origin fails, and Pf is tiny", 100,
      f"0.2 * {squares(2, 100)} - 3 - u[1]", paraboloid(-3, 0.2, 99))
model("wide-paraboloid", "Strongly curved towards the origin", 60,
      f"11 - u[1] - 0.06 * {squares(2, 60)}", paraboloid(11, -0.06, 59))
model("half-curved", "Curved in half of the variables", 81,
      f"3 - u[1] + 0.25 * {squares(2, 41)} + 0 * sum(u)", paraboloid(3, 0.25, 40))
model("oblique-curvature", "Curved along no axis", 41,
      "3 - u[41] + 0.25 * sum(k = 1..20, (u[2*k] - u[2*k - 1])^2)", paraboloid(3, 0.5, 20))
model("flat-series", "g gives no hint at all", 20, "if(max(u) > 5, -1, 1)", union(*[tail(5)] * 20))
model("flat-two-sided", "Two oblique half-spaces behind a flat g", 64, "if(abs(sum(u)) > 44, -1, 1)", 2 * tail(5.5))
model("decoy", "g falls towards the less likely region", 6,
      "if(u[2] + u[3] > 7, -1, 6 - u[1])", union(tail(7 / mp.sqrt(2)), tail(6)))
model("minor-decoy", "A hidden region holds a twentieth of Pf", 8,
      "if(u[2] + u[3] + u[4] + u[5] > 11, -1, 5 - u[1])", union(tail(5.5), tail(5)))
model("island", "A small hidden box nearer than the design point", 2,
      "if(max(abs(u[1] + 4), abs(u[2])) < 0.25, -1, 4.5 - u[1])",
      tail(4.5) + (tail(3.75) - tail(4.25)) * (1 - 2 * tail(0.25)))
model("small-sum", "A sum of exponentials is very small", 50, "sum(u) - 17", gamma_between(50, 0, 17), EXPONENTIAL)
model("large-sum", "A sum of exponentials is very large", 50,
      "110 - sum(u)", gamma_between(50, 110, mp.inf), EXPONENTIAL)
model("parallel-twenty", "A corner of twenty planes", 20, "0.5 - min(u)", tail(0.5) ** 20)
model("three-of-twelve", "Any three of twelve: 220 corners, and g is a count", 12,
      "2.5 - sum(k = 1..12, if(u[k] > 3, 1, 0))",
      mp.fsum(mp.binomial(12, k) * tail(3) ** k * tail(-3) ** (12 - k) for k in range(3, 13)))
model("thin-slab", "The failure region is a thin layer", 3,
      "abs(u[1] + u[2] - 6) - 0.002", tail(5.998 / mp.sqrt(2)) - tail(6.002 / mp.sqrt(2)))
model("wedge", "A sharp wedge", 2,
      "4 + 30 * abs(u[2]) - u[1]", 2 * mp.quad(lambda t: tail(4 + 30 * t) * mp.npdf(t), [0, 0.05, 0.2, 1]))
model("ripple", "A rare failure under a fast ripple", 3, "5.5 - u[1] + 0.3 * sin(300 * u[2])",
      mp.quad(lambda t: tail(5.5 + 0.3 * mp.sin(t)), [0, mp.pi, 2 * mp.pi]) / (2 * mp.pi))
model("ring", "A circle of design points among many variables", 30, "49 - u[1]^2 - u[2]^2 + 0 * sum(u)", mp.exp(-24.5))
model("ring-of-five", "A five-dimensional sphere of design points", 8,
      f"64 - {squares(1, 5)}", gamma_between(2.5, 32, mp.inf))
model("variance-ratio", "Widening the scatter changes nothing", 60, f"6 - {squares(1, 30)} / {squares(31, 60)}",
      mp.betainc(15, 15, 0, mp.mpf(1) / 7, regularized=True))
model("smallest-pf", "Pf near 1e-300", 2, "37 - (u[1] + u[2]) / sqrt(2)", tail(37))
(FOLDER / "reference.csv").write_text("\n".join(rows) + "\n")
