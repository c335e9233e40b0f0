using HpcReliability.Compilation;
using HpcReliability.Numerics;

namespace HpcReliability.Modeling.Distributions.Families;

/// <summary>
/// The marginal of a variable whose keys depend on other variables. It has no closed form, so this is the empirical
/// distribution of a sample. It serves tables and partial factors; no probability of failure rests on it.
/// </summary>
internal sealed class SampledDistribution(string family, string description, Func<double[]> sample)
    : Distribution(family, double.NegativeInfinity, double.PositiveInfinity)
{
    // The sample may miss a rare value, but the variable must not pass for a constant.
    private const double LeastScatter = 1e-300;

    public override double Mean => Values.Length > 0 ? Values.Average() : double.NaN;

    public override double StandardDeviation => Mean is var mean && double.IsFinite(mean)
        ? Math.Max(Vectors.Norm([.. Values.Select(x => x - mean)]) / Math.Sqrt(Values.Length), LeastScatter)
        : double.PositiveInfinity;

    private double[] Values => field ??= Array.FindAll(sample(), x => !double.IsNaN(x));

    private double[] Sorted => field ??= [.. Values.Order()];

    public override double FromStandardNormal(double u) => double.IsNaN(u) || Values.Length == 0
        ? double.NaN
        : Sorted[Math.Min((int)(StandardNormal.Cdf(u) * Values.Length), Values.Length - 1)];

    public override double ToStandardNormal(double x) =>
        double.IsNaN(x) ? x : StandardNormal.Quantile((double)Values.Count(value => value <= x) / Values.Length);

    internal override Node Map(Node u) => throw NotAlone();

    internal override double LogDensity(double x) => throw NotAlone();

    private protected override FormattableString Describe() => $"{description}";

    private ArgumentException NotAlone() => new($"{description} has a meaning only within its own model");
}
