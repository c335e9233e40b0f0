using HpcReliability.Compilation;

namespace HpcReliability.Modeling.Distributions.Families;

internal sealed class ConstantDistribution(double value) : Distribution("constant", value, value)
{
    public override double Mean => Support.Lower;

    public override double StandardDeviation => 0;

    public override double FromStandardNormal(double u) => Mean;

    public override double ToStandardNormal(double x) => x == Mean ? 0 : (x - Mean) * double.PositiveInfinity;

    internal override Node Map(Node u) => Node.Tunable(Mean);

    internal override double LogDensity(double x) => double.PositiveInfinity;

    private protected override FormattableString Describe() => $"constant({Mean})";
}
