using System.Globalization;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace HpcReliability.Problems.Numerics;

/// <summary>A distribution: its text in a model file, both tails, and x(u). Factories round first.</summary>
internal sealed record Marginal(
    string Text, Func<double, double> Below, Func<double, double> Above, Func<double, double> At)
{
    public static Marginal Uniform { get; } = new(
        Table("uniform", "lower = 0, upper = 1"), x => Math.Clamp(x, 0, 1), x => Math.Clamp(1 - x, 0, 1), Phi);

    public double Between(double lower, double upper) =>
        Below(lower) < 0.5 ? Below(upper) - Below(lower) : Above(lower) - Above(upper);

    public static double Phi(double u) => 0.5 * SpecialFunctions.Erfc(-u / Constants.Sqrt2);

    public static double Beta(double p) => -Normal.InvCDF(0, 1, p);

    /// <summary>Five digits. Numbers print in full, so the file holds what the answer was computed from.</summary>
    public static double Round(double x) => double.Parse($"{x:G5}", CultureInfo.InvariantCulture);

    public static Marginal Gaussian(double mean, double sd)
    {
        (mean, sd) = (Round(mean), Round(sd));
        return new(Table("normal", $"mean = {mean}, sd = {sd}"),
            x => Phi((x - mean) / sd), x => Phi((mean - x) / sd), u => mean + sd * u);
    }

    public static Marginal Lognormal(double logMean, double logSd)
    {
        (logMean, logSd) = (Round(logMean), Round(logSd));
        return new(Table("lognormal", $"log_mean = {logMean}, log_sd = {logSd}"),
            x => Phi((Log(x) - logMean) / logSd), x => Phi((logMean - Log(x)) / logSd),
            u => Math.Exp(logMean + logSd * u));
    }

    public static Marginal Gumbel(double location, double scale)
    {
        (location, scale) = (Round(location), Round(scale));
        return OfMaximum(Table("gumbel", $"location = {location}, scale = {scale}"),
            x => Math.Exp((location - x) / scale), y => location - scale * Math.Log(y));
    }

    public static Marginal Frechet(double shape, double scale)
    {
        (shape, scale) = (Round(shape), Round(scale));
        return OfMaximum(Table("frechet", $"shape = {shape}, scale = {scale}"),
            x => Math.Exp(-shape * Log(x / scale)), y => scale * Math.Pow(y, -1 / shape));
    }

    public static Marginal Weibull(double shape, double scale)
    {
        (shape, scale) = (Round(shape), Round(scale));
        Marginal mirrored = OfMaximum(Table("weibull", $"shape = {shape}, scale = {scale}"),
            x => Math.Exp(shape * Log(x / scale)), y => scale * Math.Pow(y, 1 / shape));
        return new(mirrored.Text, mirrored.Above, mirrored.Below, u => mirrored.At(-u));
    }

    private static string Table(string dist, string keys) => $"{{ dist = \"{dist}\", {keys} }}";

    private static double Log(double x) => Math.Log(Math.Max(x, 0));

    /// <summary>F = exp(-y(x)). The series keep the upper tail, where 1 - F would cancel.</summary>
    private static Marginal OfMaximum(string text, Func<double, double> y, Func<double, double> inverse) => new(
        text,
        x => Math.Exp(-y(x)),
        x => y(x) is < 1e-5 and var small ? small * (1 - small / 2) : 1 - Math.Exp(-y(x)),
        u => inverse(Phi(-u) is < 1e-5 and var small ? small * (1 + small / 2) : -Math.Log(Phi(u))));
}
