using HpcReliability.Compilation;
using HpcReliability.Modeling.Distributions.Tables;
using HpcReliability.Numerics;

namespace HpcReliability.Modeling.Distributions.Families;

/// <summary>Works with y, the log-odds of x between the bounds less those of the mean.</summary>
internal sealed class BetaDistribution : Distribution
{
    private readonly double toLower, toUpper, width;
    private readonly LogOddsLaw law;
    private readonly (double A, double B)? shapes;

    public BetaDistribution(double mean, double sd, double lower, double upper) : base("beta", lower, upper)
    {
        (Mean, StandardDeviation) = (mean, sd);
        (toLower, toUpper, width) = (mean - lower, upper - mean, upper - lower);
        double shapeSum = toLower / sd * (toUpper / sd) - 1, largest = Math.Sqrt(toLower) * Math.Sqrt(toUpper);
        Require(shapeSum > 1e-9, $"with this mean and these bounds, sd must be less than {largest:G6}, not {sd}");
        Require(
            shapeSum < 1e100 && shapeSum * Math.Min(toLower, toUpper) / width >= 1e-12,
            $"mean = {mean} and sd = {sd} are too extreme for a beta variable between {lower} and {upper}");
        law = new LogOddsLaw(shapeSum, toLower / width, toUpper / width);
    }

    public BetaDistribution((double A, double B) shapes, double lower, double upper) : base("beta", lower, upper)
    {
        double sum = shapes.A + shapes.B, p = shapes.A / sum, q = shapes.B / sum;
        (this.shapes, width, law) = (shapes, upper - lower, new LogOddsLaw(sum, p, q));
        (toLower, toUpper) = (width * p, width * q);
        (Mean, StandardDeviation) = (p < q ? lower + toLower : upper - toUpper, width * Math.Sqrt(p * q / (sum + 1)));
    }

    public override double Mean { get; }

    public override double StandardDeviation { get; }

    public override double FromStandardNormal(double u)
    {
        // Measured from the nearest of the mean and the bounds, any of which may be 0.
        double y = law.FromStandardNormal(u), odds = Elementary.ScaledExp(toLower / toUpper, y);
        return Math.Abs(y) < 0.5 ? Mean + toLower * Elementary.ExpM1(y) / (1 + odds)
            : odds < 1 ? Support.Lower + width * odds / (1 + odds)
            : Support.Upper - width / (1 + odds);
    }

    public override double ToStandardNormal(double x) => law.ToStandardNormal(LogOdds(x));

    internal override Node Map(Node u) => FittedMap.Of(this).Apply(u);

    internal override double LogDensity(double x) =>
        law.LogDensity(LogOdds(x)) + Math.Log(1 / (x - Support.Lower) + 1 / (Support.Upper - x));

    private protected override FormattableString Describe() => shapes is var (a, b)
        ? (FormattableString)$"beta(shape = [{a}, {b}], lower = {Support.Lower}, upper = {Support.Upper})"
        : $"beta(mean = {Mean}, sd = {StandardDeviation}, lower = {Support.Lower}, upper = {Support.Upper})";

    private double LogOdds(double x)
    {
        x = Math.Clamp(x, Support.Lower, Support.Upper);
        return LogGrowth(x - Support.Lower, toLower, x - Mean) - LogGrowth(Support.Upper - x, toUpper, Mean - x);

        static double LogGrowth(double distance, double atMean, double change) =>
            Math.Abs(change) < atMean / 2 ? Elementary.Log1P(change / atMean) : Elementary.LogRatio(distance, atMean);
    }
}
