"""Crude and importance sampling in OpenTURNS, on one thread. usage: echo "fad 1e6" | python3 openturns_peer.py"""
import common
import openturns as ot

ot.TBB.Disable()


def event(marginals: list[ot.Distribution], names: str, g: str) -> ot.ThresholdEvent:
    x = ot.RandomVector(ot.ComposedDistribution(marginals))
    return ot.ThresholdEvent(ot.CompositeRandomVector(ot.SymbolicFunction(list(names), [g]), x), ot.LessOrEqual(), 0)


RS = event([ot.Normal(5, 1), ot.Normal(2, 0.5)], "rs", "r-s")
RP8 = event([ot.LogNormalMuSigma(mean, sd).getDistribution() for mean, sd in zip(common.RP8_MEANS, common.RP8_SDS)],
            "abcdef", "a+2*b+2*c+d-5*e-5*f")
FAD = event([ot.Gumbel(common.GUMBEL_SCALE, common.GUMBEL_LOCATION),
             ot.WeibullMin(common.WEIBULL_SCALE, common.WEIBULL_SHAPE),
             ot.LogNormal(common.LOG_MEAN, common.LOG_SD), ot.Normal(2.5, 0.25)],
            "skya", "1-(s/y)^2.5-(sqrt(pi_*a)*s/k)^5")
SHIFTED = ot.ImportanceSamplingExperiment(ot.Normal(common.DESIGN_POINT, ot.CovarianceMatrix(4)))
CRUDE = ot.MonteCarloExperiment()
CASES = {"rs": (RS, CRUDE), "rp8": (RP8, CRUDE), "fad": (FAD, CRUDE), "fad-is": (ot.StandardEvent(FAD), SHIFTED)}


def estimate(case: str, blocks: int) -> float:
    sampling = ot.ProbabilitySimulationAlgorithm(*CASES[case])
    sampling.setBlockSize(common.BLOCK)
    sampling.setMaximumOuterSampling(blocks)
    sampling.setMaximumCoefficientOfVariation(0)
    sampling.run()
    return sampling.getResult().getProbabilityEstimate()


if __name__ == "__main__":
    common.serve(estimate)
