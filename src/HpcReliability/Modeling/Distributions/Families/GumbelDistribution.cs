using HpcReliability.Compilation;

namespace HpcReliability.Modeling.Distributions.Families;

/// <summary>Largest values on side 1, and their mirror image, smallest values, on side -1.</summary>
internal sealed class GumbelDistribution(int side, double location, double scale, double mean, double sd)
    : Distribution(side > 0 ? "gumbel" : "gumbel_min", double.NegativeInfinity, double.PositiveInfinity)
{
    /// <summary>pi / sqrt(6).</summary>
    private const double SdPerScale = 1.282549830161864;

    public override double Mean => mean;

    public override double StandardDeviation => sd;

    public static GumbelDistribution FromMoments(int side, double mean, double sd) =>
        new(side, mean - side * ExponentialMoments.EulerGamma * (sd / SdPerScale), sd / SdPerScale, mean, sd);

    public static GumbelDistribution FromLocation(int side, double location, double scale) =>
        new(side, location, scale, location + side * ExponentialMoments.EulerGamma * scale, scale * SdPerScale);

    public override double FromStandardNormal(double u) =>
        location + side * scale * StandardGumbel.FromStandardNormal(side * u);

    public override double ToStandardNormal(double x) => side * StandardGumbel.ToStandardNormal(Reduced(x));

    internal override Node Map(Node u) =>
        StandardGumbel.Map(u, side) * Node.Tunable(side * scale) + Node.Tunable(location);

    internal override double LogDensity(double x) => StandardGumbel.LogDensity(Reduced(x)) - Math.Log(scale);

    private protected override FormattableString Describe() => $"{Name}(location = {location}, scale = {scale})";

    private double Reduced(double x) => side * (x - location) / scale;
}
