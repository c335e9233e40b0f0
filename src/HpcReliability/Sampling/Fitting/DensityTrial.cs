using HpcReliability.Jobs;

namespace HpcReliability.Sampling.Fitting;

/// <summary>A density, and what its pilot run promises.</summary>
/// <param name="Density">With its defences.</param>
/// <param name="Gaussians">The fitted components in it.</param>
/// <param name="Failures">Those of its pilot run.</param>
/// <param name="RelativeVariance">Of one sample.</param>
/// <param name="IsTame">Whether the variance rests on many samples.</param>
/// <param name="Work">Variance times the cost of a sample, which is what decides the time to an answer.</param>
internal sealed record DensityTrial(
    Mixture Density, List<Gaussian> Gaussians, WeightedParticles Failures, double RelativeVariance, bool IsTame,
    double Work);
