using HpcReliability.Compilation;
using HpcReliability.Numerics;

namespace HpcReliability.Modeling.Distributions.Families;

/// <summary>
/// The median stays outside the exponential, where a large log_mean would cost as many ULP as its size.
/// </summary>
internal sealed class LognormalDistribution(double median, double logSd, double mean, double sd)
    : Distribution("lognormal", 0, double.PositiveInfinity)
{
    public override double Mean => mean;

    public override double StandardDeviation => sd;

    public double LogSd => logSd;

    public override double FromStandardNormal(double u) => Elementary.ScaledExp(median, u * logSd);

    public override double ToStandardNormal(double x) => Elementary.LogRatio(Math.Max(x, 0), median) / logSd;

    internal override Node Map(Node u) => Node.Exp(u * Node.Tunable(logSd)) * Node.Tunable(median);

    internal override double LogDensity(double x) =>
        StandardNormal.LogDensity(ToStandardNormal(x)) - Math.Log(logSd * x);

    private protected override FormattableString Describe() => $"lognormal(median = {median}, log_sd = {logSd})";
}
