using HpcReliability.Compilation;
using HpcReliability.Numerics;

namespace HpcReliability.Modeling.Distributions.Families;

internal sealed class NormalDistribution(double mean, double sd)
    : Distribution("normal", double.NegativeInfinity, double.PositiveInfinity)
{
    public override double Mean => mean;

    public override double StandardDeviation => sd;

    public override double FromStandardNormal(double u) => Math.FusedMultiplyAdd(u, sd, mean);

    public override double ToStandardNormal(double x) => (x - mean) / sd;

    internal override Node Map(Node u) => u * Node.Tunable(sd) + Node.Tunable(mean);

    internal override double LogDensity(double x) => StandardNormal.LogDensity(ToStandardNormal(x)) - Math.Log(sd);

    private protected override FormattableString Describe() => $"normal(mean = {mean}, sd = {sd})";
}
