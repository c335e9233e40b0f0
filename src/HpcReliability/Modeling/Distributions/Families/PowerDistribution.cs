using HpcReliability.Compilation;
using HpcReliability.Numerics;

namespace HpcReliability.Modeling.Distributions.Families;

/// <summary>
/// scale * E^power, where E is a standard exponential variable: Weibull for a positive power (with the exponential at
/// 1 and the Rayleigh at 1/2), and Frechet for a negative one. Since -log E is a Gumbel variable, all share its table.
/// </summary>
internal sealed class PowerDistribution(
    string name, double power, double scale, (double Mean, double Sd)? moments = null)
    : Distribution(name, 0, double.PositiveInfinity)
{
    public override double Mean => moments?.Mean
        ?? (power > -1 ? Elementary.ScaledExp(scale, ExponentialMoments.LogMean(power)) : double.PositiveInfinity);

    public override double StandardDeviation => moments?.Sd
        ?? (power > -0.5
            ? Mean * Math.Sqrt(Elementary.ExpM1(ExponentialMoments.LogSpread(power)))
            : double.PositiveInfinity);

    internal override (double Lower, double Upper) TailIndex =>
        (double.PositiveInfinity, power < 0 ? -1 / power : double.PositiveInfinity);

    /// <summary>The sign of u in the Gumbel variable.</summary>
    private int Side => power > 0 ? -1 : 1;

    public static PowerDistribution FromMoments(string name, int sign, double mean, double sd)
    {
        double logSpread = Elementary.Log1P(sd / mean * (sd / mean));
        double power = sign * Roots.Bisect(
            size => ExponentialMoments.LogSpread(sign * size) - logSpread, 0, sign > 0 ? 64 : 0.5);
        return new(name, power, mean * Math.Exp(-ExponentialMoments.LogMean(power)), (mean, sd));
    }

    public override double FromStandardNormal(double u) =>
        Elementary.ScaledExp(scale, -power * StandardGumbel.FromStandardNormal(Side * u));

    public override double ToStandardNormal(double x) => Side * StandardGumbel.ToStandardNormal(Reduced(x));

    internal override Node Map(Node u) =>
        Node.Exp(StandardGumbel.Map(u, Side) * Node.Tunable(-power)) * Node.Tunable(scale);

    internal override double LogDensity(double x) =>
        StandardGumbel.LogDensity(Reduced(x)) - Math.Log(Math.Abs(power) * x);

    private protected override FormattableString Describe() => Name is "exponential" or "rayleigh"
        ? (FormattableString)$"{Name}(mean = {Mean})"
        : $"{Name}(shape = {1 / Math.Abs(power)}, scale = {scale})";

    private double Reduced(double x) => Elementary.LogRatio(Math.Max(x, 0), scale) / -power;
}
