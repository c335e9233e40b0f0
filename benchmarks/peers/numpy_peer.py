"""Each model written by hand in NumPy, on one thread. usage: echo "fad 1e7" | python3 numpy_peer.py

Blocks stay in cache, independent variables come from NumPy's own samplers, and small powers are products.
Each function returns the sum of the weights of one block's failures.
"""
from common import BLOCK, GUMBEL_LOCATION, GUMBEL_SCALE, LOG_MEAN, LOG_SD, WEIBULL_SCALE, WEIBULL_SHAPE
import common
import numpy as np
from scipy import optimize, special

random = np.random.default_rng(1)


def log_moments(means: list[float], sds: list[float]) -> tuple[np.ndarray, np.ndarray]:
    variance = np.log1p((np.array(sds) / means) ** 2)
    return (np.log(means) - variance / 2)[:, None], np.sqrt(variance)[:, None]


def gumbel_parameters(mean: float, sd: float) -> tuple[float, float]:
    scale = sd * np.sqrt(6) / np.pi
    return mean - np.euler_gamma * scale, scale


def gumbel(location: float, scale: float) -> np.ndarray:
    """Quicker than Generator.gumbel, which takes two logarithms one sample at a time."""
    return location - scale * np.log(random.standard_exponential(BLOCK))


def weibull(shape: float, scale: float) -> np.ndarray:
    return scale * random.standard_exponential(BLOCK) ** (1 / shape)


def minus_log_cdf(z: np.ndarray) -> np.ndarray:
    """Three times quicker than special.log_ndtr, and precise enough at these probabilities."""
    return -np.log(special.ndtr(z))


def rs() -> float:
    return np.count_nonzero(random.normal(5, 1, BLOCK) <= random.normal(2, 0.5, BLOCK))


RP8_MU, RP8_SIGMA = log_moments(common.RP8_MEANS, common.RP8_SDS)
RP8_FACTORS = np.array([1, 2, 2, 1, -5, -5.0])


def rp8() -> float:
    return np.count_nonzero(RP8_FACTORS @ np.exp(RP8_MU + RP8_SIGMA * random.standard_normal((6, BLOCK))) <= 0)


def fad_fails(stress: np.ndarray, toughness: np.ndarray, u_yield: np.ndarray, u_crack: np.ndarray) -> np.ndarray:
    kr = np.sqrt(np.pi * (2.5 + 0.25 * u_crack)) * stress / toughness
    lr = stress / np.exp(LOG_MEAN + LOG_SD * u_yield)
    kr2 = kr * kr
    return lr * lr * np.sqrt(lr) + kr2 * kr2 * kr >= 1


def fad() -> float:
    stress, toughness = gumbel(GUMBEL_LOCATION, GUMBEL_SCALE), weibull(WEIBULL_SHAPE, WEIBULL_SCALE)
    return np.count_nonzero(fad_fails(stress, toughness, *random.standard_normal((2, BLOCK))))


SHIFT = np.array(common.DESIGN_POINT)


def fad_importance() -> float:
    z = random.standard_normal((4, BLOCK))
    u = z + SHIFT[:, None]
    stress = GUMBEL_LOCATION - GUMBEL_SCALE * np.log(minus_log_cdf(u[0]))
    toughness = WEIBULL_SCALE * (minus_log_cdf(-u[1])) ** (1 / WEIBULL_SHAPE)
    return np.exp(-SHIFT @ z - SHIFT @ SHIFT / 2) @ fad_fails(stress, toughness, u[2], u[3])


RP14_LOAD = gumbel_parameters(1500, 350)


def rp14() -> float:
    diameter = random.normal(39, 0.1, BLOCK)
    moment, torque = gumbel(*RP14_LOAD) * random.normal(100, 0.025, BLOCK), random.normal(250e3, 35e3, BLOCK)
    stress = 32 / np.pi * np.sqrt(moment * moment + torque * torque) / (diameter * diameter * diameter)
    return np.count_nonzero(random.uniform(70, 80, BLOCK) <= stress)


COLUMN_LOAD = gumbel_parameters(2500, 500)
COLUMN_SHAPE = optimize.brentq(lambda k: special.gamma(1 + 2 / k) / special.gamma(1 + 1 / k) ** 2 - 1.01, 2, 50)
COLUMN_SCALE = 40000 / special.gamma(1 + 1 / COLUMN_SHAPE)


def column_load(z: np.ndarray) -> np.ndarray:
    return COLUMN_LOAD[0] - COLUMN_LOAD[1] * np.log(minus_log_cdf(z))


def column_factor() -> np.ndarray:
    """By Nataf, a normal variable's correlation with X is that of the copula times E[Z X] / sd(X)."""
    z, weights = np.polynomial.hermite_e.hermegauss(20)
    rho = 0.3 * 500 / np.average(z * column_load(z), weights=weights)
    return np.linalg.cholesky([[1, 0.5, rho], [0.5, 1, rho], [rho, rho, 1]])


COLUMN_FACTOR = column_factor()


def correlated() -> float:
    z = COLUMN_FACTOR @ random.standard_normal((3, BLOCK))
    strength = weibull(COLUMN_SHAPE, COLUMN_SCALE)
    bending = (250 + 125 * 2) / 0.03 + 75 / 0.03 * (z[0] + z[1])
    axial = column_load(z[2]) / (0.19 * strength)
    return np.count_nonzero(bending / strength + axial * axial >= 1)


def gamma_beta() -> float:
    capacity = (0.6 + 0.4 * random.beta(6, 2, BLOCK)) * random.gamma(100, 3, BLOCK)
    return np.count_nonzero(capacity <= random.normal(100, 10, BLOCK) + random.gamma(4, 15, BLOCK))


RP60_MU, RP60_SIGMA = log_moments([2200, 2100, 2300, 2000, 1200], [220, 210, 230, 200, 480])


def system() -> float:
    x = np.exp(RP60_MU + RP60_SIGMA * random.standard_normal((5, BLOCK)))
    full, half = x[:4] <= x[4], x[1:4] <= x[4] / 2
    return np.count_nonzero(full[0] | ((half[0] | half[1] | half[2]) & (full[1] | full[2]) & full[3]))


CASES = {"rs": rs, "rp8": rp8, "fad": fad, "fad-is": fad_importance,
         "rp14": rp14, "correlated": correlated, "gamma-beta": gamma_beta, "system": system}

if __name__ == "__main__":
    common.serve(lambda case, blocks: sum(CASES[case]() for _ in range(blocks)) / (blocks * BLOCK))
