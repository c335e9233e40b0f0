using HpcReliability.Compilation;

namespace HpcReliability.Modeling.Distributions.Families;

internal sealed class UniformDistribution(double lower, double upper) : BoundedDistribution("uniform", lower, upper)
{
    public override double Mean => Support.Lower + Width / 2;

    public override double StandardDeviation => Width / Math.Sqrt(12);

    internal override double LogDensity(double x) => -Math.Log(Width);

    protected override Node ValueAt(Condition<Node> isLowerHalf, Node tail) => AtShare(isLowerHalf, tail);

    protected override (double Below, double Above) Probabilities(double shareBelow, double shareAbove) =>
        (shareBelow, shareAbove);

    private protected override Distribution Restrict(double lower, double upper) => Uniform(lower, upper);

    private protected override FormattableString Describe() =>
        $"uniform(lower = {Support.Lower}, upper = {Support.Upper})";
}
