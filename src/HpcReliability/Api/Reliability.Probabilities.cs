using HpcReliability.Numerics;

namespace HpcReliability;

public static partial class Reliability
{
    /// <summary>
    /// The failure probability Phi(-beta) of a reliability index, with full precision in the far tail.
    /// </summary>
    public static double PfOf(double beta) => StandardNormal.Cdf(-beta);

    /// <summary>The reliability index of a failure probability; infinite at 0 and 1, and NaN outside them.</summary>
    public static double BetaOf(double pf) => 0 - StandardNormal.Quantile(pf);
}
