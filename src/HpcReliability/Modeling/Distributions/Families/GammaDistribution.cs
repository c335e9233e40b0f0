using HpcReliability.Compilation;
using HpcReliability.Modeling.Distributions.Tables;
using HpcReliability.Numerics;

namespace HpcReliability.Modeling.Distributions.Families;

/// <summary>Works with y = log(x / mean), whose distribution depends on the shape alone.</summary>
internal sealed class GammaDistribution(double shape, double mean) : Distribution("gamma", 0, double.PositiveInfinity)
{
    private readonly LogLaw law = new(shape);

    public override double Mean => mean;

    public override double StandardDeviation => mean / Math.Sqrt(shape);

    public override double FromStandardNormal(double u) => Elementary.ScaledExp(mean, law.FromStandardNormal(u));

    public override double ToStandardNormal(double x) =>
        law.ToStandardNormal(Elementary.LogRatio(Math.Max(x, 0), mean));

    internal override Node Map(Node u) => FittedMap.Of(new GammaDistribution(shape, 1)).Apply(u) * Node.Tunable(mean);

    internal override double LogDensity(double x) => law.LogDensity(Elementary.LogRatio(x, mean)) - Math.Log(x);

    private protected override FormattableString Describe() => $"gamma(shape = {shape}, mean = {mean})";

    private sealed class LogLaw(double shape) : LogConcaveLaw
    {
        protected override double Knee { get; } = -Math.Log(shape);

        protected override double Height(double y) => -shape * Elementary.ExpRemainder(y);

        protected override (double Slope, double Bend) Slopes(double y) =>
            (-shape * Elementary.ExpM1(y), shape * Math.Exp(y));
    }
}
