"""How the error of OpenTURNS falls with time, around FORM's design point. usage: openturns_precision.py CASE SECONDS

Prints JSON: the time of FORM, and for each way of sampling its Pf, COV and time at growing sizes.
"""

import json
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

import common
import numpy as np  # type: ignore[import-not-found, unused-ignore]
import openturns as ot  # type: ignore[import-not-found, unused-ignore]

# Enough to know the standard error to 13%.
RANDOMIZATIONS = 32

MODELS = {
    "fad": (
        [
            ot.Gumbel(common.GUMBEL_SCALE, common.GUMBEL_LOCATION),
            ot.WeibullMin(common.WEIBULL_SCALE, common.WEIBULL_SHAPE),
            ot.LogNormal(common.LOG_MEAN, common.LOG_SD),
            ot.Normal(2.5, 0.25),
        ],
        "1 - (a/c)^2.5 - (sqrt(pi_*d) * a/b)^5",
    ),
    "rp8": (
        [ot.LogNormalMuSigma(*pair).getDistribution() for pair in zip(common.RP8_MEANS, common.RP8_SDS, strict=True)],
        "a + 2*b + 2*c + d - 5*e - 5*f",
    ),
    "rp14": (
        [
            ot.Uniform(70, 80),
            ot.Normal(39, 0.1),
            ot.GumbelMuSigma(1500, 350).getDistribution(),
            ot.Normal(400, 0.1),
            ot.Normal(250000, 35000),
        ],
        "a - 32 / (pi_ * b^3) * sqrt((c*d/4)^2 + e^2)",
    ),
}


def design_point(case: str) -> tuple[Any, Any]:
    """The limit state in standard normal space, and its nearest failure."""
    marginals, formula = MODELS[case]
    x = ot.ComposedDistribution(marginals)
    g = ot.SymbolicFunction(list("abcdef"[: len(marginals)]), [formula])
    failure = ot.ThresholdEvent(ot.CompositeRandomVector(g, ot.RandomVector(x)), ot.LessOrEqual(), 0)
    form = ot.FORM(ot.AbdoRackwitz(), failure, x.getMean())
    form.run()
    return ot.StandardEvent(failure).getFunction(), np.array(form.getResult().getStandardSpaceDesignPoint())


def ladder(g: Any, centre: Any, design: Callable[[Any, int], Any], seconds: float) -> Iterator[dict[str, float]]:
    """Doubles the size of each randomization until a run takes so long."""
    size, spent = 256, 0.0
    while spent < seconds:
        started = time.perf_counter()
        experiment = design(ot.Normal(centre, ot.CovarianceMatrix(len(centre))), size)
        means = []
        for _ in range(RANDOMIZATIONS):
            u = experiment.generate()
            weights = np.exp(centre @ centre / 2 - np.asarray(u) @ centre)
            means.append(np.mean(weights * (np.asarray(g(u))[:, 0] <= 0)))
        spent, size = time.perf_counter() - started, 2 * size
        pf = np.mean(means)
        yield {"pf": pf, "cov": np.std(means, ddof=1) / RANDOMIZATIONS**0.5 / pf, "seconds": spent}


def shifted_sobol(density: Any, size: int) -> Any:
    experiment = ot.LowDiscrepancyExperiment(ot.SobolSequence(), density, size, True)
    experiment.setRandomize(True)
    return experiment


def main(case: str, seconds: float) -> None:
    started = time.perf_counter()
    g, centre = design_point(case)
    form_seconds = time.perf_counter() - started
    designs = {"independent": ot.MonteCarloExperiment, "Sobol": shifted_sobol}
    runs = {name: list(ladder(g, centre, design, seconds)) for name, design in designs.items()}
    print(json.dumps({"form_seconds": form_seconds, "runs": runs}))


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]))
