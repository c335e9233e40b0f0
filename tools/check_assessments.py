"""Prints reference values for three examples, from quadrature and SciPy's optimizers. It uses none of the engine."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, stats  # type: ignore[import-not-found, import-untyped, unused-ignore]

Array = NDArray[np.float64]


def lognormal(mean: float, cov: float) -> tuple[float, float]:
    """The mean and standard deviation of the logarithm."""
    variance = np.log1p(cov**2)
    return np.log(mean) - variance / 2, np.sqrt(variance)


def gumbel(mean: float, sd: float) -> tuple[float, float]:
    """Location and scale."""
    scale = sd * np.sqrt(6) / np.pi
    return mean - np.euler_gamma * scale, scale


def normal_rule(points: int) -> tuple[Array, Array]:
    """The trapezoidal rule for a standard normal variable."""
    u = np.linspace(-9, 9, points)
    return u, stats.norm.pdf(u) * (u[1] - u[0])


def inspected_crack() -> None:
    """For m = 3, a^(-1/2) falls by a lognormal amount x each year."""
    rate, stress = lognormal(5e-12, 0.5), lognormal(32, 0.15)
    centre = np.log(0.5 * 1e6 * (1.12 * np.sqrt(np.pi)) ** 3) + rate[0] + 3 * stress[0]
    spread = np.hypot(rate[1], 3 * stress[1])
    u, weights = normal_rule(721)
    depth, detectable = lognormal(0.0002, 0.5), lognormal(0.0015, 0.6)
    start = np.exp(-(depth[0] + depth[1] * u) / 2)[:, None]
    nodes, node_weights = np.polynomial.legendre.leggauss(400)

    def fails_by(year: float) -> Array:
        return np.asarray((np.log(np.maximum(start - 0.025**-0.5, 1e-9) / year) - centre) / spread)

    def missed(lower: Array, upper: Array) -> float:
        v = lower + (upper - lower) * (nodes + 1) / 2
        left = np.maximum(start - 10 * np.exp(centre + spread * v), 1e-9)
        chance = stats.norm.sf(-2 * np.log(left), *detectable)
        return float(weights @ ((chance * stats.norm.pdf(v) * (upper - lower) / 2) @ node_weights))

    evidence = missed(np.minimum(fails_by(10), -9), fails_by(10))
    print(f"inspected-crack: evidence {evidence:.6e}")
    for year in (11, 15, 20, 30):
        prior = weights @ stats.norm.sf(fails_by(year))[:, 0]
        print(f"  year {year}: {missed(fails_by(year), fails_by(10)) / evidence:.6e}, prior {prior:.6e}")


def corroding_bar() -> None:
    """Given strength and corrosion, the years are independent."""
    u, weights = normal_rule(601)
    strength, corrosion = (np.exp(a + b * u) for a, b in (lognormal(300, 0.08), lognormal(0.03, 0.4)))
    location, scale = gumbel(40e3, 8e3)
    hazard, before = np.zeros((u.size, u.size)), 0.0
    print("corroding-bar")
    for year in range(1, 51):
        capacity = np.outer(strength, np.pi / 4 * np.maximum(26 - 2 * corrosion * year, 0) ** 2)
        hazard += np.exp((location - capacity) / scale)
        pf = float(weights @ -np.expm1(-hazard) @ weights)
        if year in (1, 10, 25, 50):
            print(f"  year {year}: {pf:.6e}, annual {(pf - before) / (1 - before):.6e}")
        before = pf


def load_factor() -> None:
    """FORM as a constrained minimum, and Pf by quadrature over resistance and permanent load."""
    spread = lognormal(1, 0.12)[1]
    centre = -stats.norm.ppf(0.05) * spread
    location, scale = gumbel(0.9, 0.225)

    def allowed(gamma: float, share: float, r: Array, g: Array) -> Array:
        """The standard Gumbel value at which the member fails."""
        designed = 1.1 * (1.35 * (1 - share) + gamma * share)
        load = (designed * np.exp(centre + spread * r) - (1 - share) * (1 + 0.1 * g)) / share
        return np.asarray((load - location) / scale)

    def by_form(gamma: float, share: float) -> float:
        def squared_distance(u: Array) -> float:
            return float(u @ u + stats.norm.isf(stats.gumbel_r.sf(allowed(gamma, share, u[0], u[1]))) ** 2)

        found = optimize.minimize(squared_distance, [-2, 1], method="Nelder-Mead", options={"fatol": 1e-13})
        return float(np.sqrt(found.fun))

    def exactly(gamma: float, share: float) -> float:
        u, weights = normal_rule(361)
        pf = weights @ stats.gumbel_r.sf(allowed(gamma, share, u[:, None], u[None, :])) @ weights
        return float(stats.norm.isf(pf))

    def calibrate(beta: Callable[[float, float], float]) -> None:
        shares = (0.2, 0.4, 0.6, 0.8)
        best = optimize.minimize_scalar(lambda gamma: sum((beta(gamma, s) - 3.8) ** 2 for s in shares), (1.4, 1.6)).x
        print(f"  {beta.__name__}: {best:.6f}, beta {[round(float(beta(best, s)), 5) for s in shares]}")

    print("load-factor")
    calibrate(by_form)
    calibrate(exactly)


if __name__ == "__main__":
    inspected_crack()
    corroding_bar()
    load_factor()
