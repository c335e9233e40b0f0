using HpcReliability.Compilation;
using HpcReliability.Numerics;

namespace HpcReliability.Modeling.Distributions.Families;

/// <summary>
/// location + scale (exp(xi w) - 1) / xi. With a standard Gumbel variable w it is the generalised extreme-value
/// distribution, and with a standard exponential one the generalised Pareto distribution.
/// </summary>
internal sealed class GeneralisedDistribution : Distribution
{
    // A smaller xi changes no digit, and its square could underflow.
    private const double SmallestXi = 1e-30, LargestXi = 50;

    private readonly Distribution core;
    private readonly double location, scale, xi;

    private GeneralisedDistribution(bool isPareto, double location, double scale, double xi) : base(
        isPareto ? "gpd" : "gev",
        isPareto ? location : xi > 0 ? location - scale / xi : double.NegativeInfinity,
        xi < 0 ? location - scale / xi : double.PositiveInfinity) =>
        (core, this.location, this.scale, this.xi) = (CoreOf(isPareto), location, scale, xi);

    public override double Mean =>
        xi >= 1 ? double.PositiveInfinity
        : IsPareto || xi == 0 ? location + scale * core.Mean / (1 - xi)
        : location + scale * Elementary.ExpM1(ExponentialMoments.LogMean(-xi)) / xi;

    public override double StandardDeviation =>
        xi >= 0.5 ? double.PositiveInfinity
        : IsPareto || xi == 0 ? scale * core.StandardDeviation / ((1 - xi) * Math.Sqrt(1 - 2 * xi))
        : scale / Math.Abs(xi) * Math.Exp(ExponentialMoments.LogMean(-xi))
            * Math.Sqrt(Elementary.ExpM1(ExponentialMoments.LogSpread(-xi)));

    internal override (double Lower, double Upper) TailIndex =>
        (double.PositiveInfinity, xi > 0 ? 1 / xi : double.PositiveInfinity);

    internal override Dictionary<string, double> OwnKeys =>
        new() { ["location"] = location, ["scale"] = scale, ["xi"] = xi };

    private bool IsPareto => Name == "gpd";

    public static GeneralisedDistribution Of(bool isPareto, double location, double scale, double xi)
    {
        Require(Math.Abs(xi) <= LargestXi, $"xi must lie between {-LargestXi} and {LargestXi}, not {xi}");
        return new(isPareto, location, scale, Math.Abs(xi) < SmallestXi ? 0 : xi);
    }

    /// <summary>The distribution of w.</summary>
    public static Distribution CoreOf(bool isPareto) => isPareto ? Exponential(1) : GumbelFromLocation(0, 1);

    public override double FromStandardNormal(double u)
    {
        double w = core.FromStandardNormal(u);
        return xi == 0 ? location + scale * w : location + scale / xi * Elementary.ExpM1(xi * w);
    }

    public override double ToStandardNormal(double x) =>
        x <= Support.Lower ? double.NegativeInfinity
        : x >= Support.Upper ? double.PositiveInfinity
        : core.ToStandardNormal(Reduced(x));

    internal override Node Map(Node u) => xi == 0
        ? core.Map(u) * Node.Tunable(scale) + Node.Tunable(location)
        : TailFunctions.ExpM1(core.Map(u) * Node.Tunable(xi)) * Node.Tunable(scale / xi) + Node.Tunable(location);

    internal override double LogDensity(double x) =>
        (IsPareto ? -Reduced(x) : StandardGumbel.LogDensity(Reduced(x))) - xi * Reduced(x) - Math.Log(scale);

    private protected override FormattableString Describe() =>
        $"{Name}(location = {location}, scale = {scale}, xi = {xi})";

    private double Reduced(double x) =>
        xi == 0 ? (x - location) / scale : Elementary.Log1P(Math.Max(xi * (x - location) / scale, -1)) / xi;
}
