using HpcReliability.Compilation;

namespace HpcReliability.Modeling.Distributions.Families;

internal sealed class ShiftedDistribution(Distribution parent, double shift)
    : Distribution(parent.Name, shift, double.PositiveInfinity)
{
    public Distribution Parent => parent;

    public override double Mean => parent.Mean + Support.Lower;

    public override double StandardDeviation => parent.StandardDeviation;

    internal override (double Lower, double Upper) TailIndex => parent.TailIndex;

    public override double FromStandardNormal(double u) => parent.FromStandardNormal(u) + Support.Lower;

    public override double ToStandardNormal(double x) => parent.ToStandardNormal(x - Support.Lower);

    internal override Node Map(Node u) => parent.Map(u) + Node.Tunable(Support.Lower);

    internal override double LogDensity(double x) => parent.LogDensity(x - Support.Lower);

    private protected override FormattableString Describe() => $"{parent} shifted by {Support.Lower}";
}
