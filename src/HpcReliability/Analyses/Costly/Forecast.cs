using HpcReliability.Approximations.Kriging;

namespace HpcReliability.Analyses.Costly;

/// <summary>What an output is expected to be at each of some points.</summary>
/// <param name="Warp">The map under which it is normal.</param>
/// <param name="Means">Of the warped output.</param>
/// <param name="Deviations">Of the warped output.</param>
/// <param name="Defined">Margins that are negative where it is expected to be NaN; null if it never was.</param>
internal sealed record Forecast(Warp Warp, double[] Means, double[] Deviations, double[]? Defined)
{
    /// <summary>The output at so many standard deviations above its median.</summary>
    public double ValueAt(int point, double score) => Warp.Inverse(Means[point] + score * Deviations[point]);

    /// <summary>How many standard deviations a value lies above the median.</summary>
    public double ScoreOf(int point, double value) => (Warp.Of(value) - Means[point]) / Deviations[point];
}
