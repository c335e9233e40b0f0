using HpcReliability.Problems.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace HpcReliability.Problems.Modes;

/// <summary>A sum of heavy-tailed loads, by convolution. <paramref name="Density"/> is that of its logarithm.</summary>
internal sealed record HeavySum(double Mean, double Variance, Func<Rule, LogTable> Density)
{
    /// <summary>Two groups of loads, each of 1 to 32 members.</summary>
    public static Mode Draw(Draft draft)
    {
        (string first, HeavySum a) = Group(draft);
        (string second, HeavySum b) = Group(draft);
        HeavySum sum = a.Plus(b);
        return new Demand($"sum({first}) + sum({second})", sum.Mean,
            (t, rule) => sum.Density(rule).Integral(t, double.MaxValue, rule, _ => 1)).Against(draft);
    }

    private static (string Name, HeavySum Sum) Group(Draft draft)
    {
        (Marginal load, HeavySum sum) = draft.Chance(0.5)
            ? Lognormal(draft.Between(0, 0.5), draft.Between(0.5, 1.2))
            : Frechet(draft.Between(3.5, 8), draft.Between(1, 3));
        int doublings = draft.Whole(0, 5);
        for (int i = 0; i < doublings; i++)
        {
            sum = sum.Plus(sum);
        }

        return (draft.Declare("S", 1 << doublings, load.Text), sum);
    }

    private static (Marginal, HeavySum) Lognormal(double logMean, double logSd)
    {
        LogNormal load = new(logMean, logSd);
        return (Marginal.Lognormal(logMean, logSd), Of(load.Mean, load.Variance, (t, _) => t * load.Density(t)));
    }

    private static (Marginal, HeavySum) Frechet(double shape, double scale)
    {
        double mean = scale * SpecialFunctions.Gamma(1 - 1 / shape);
        double variance = scale * scale * SpecialFunctions.Gamma(1 - 2 / shape) - mean * mean;
        return (Marginal.Frechet(shape, scale), Of(
            mean, variance, (t, _) => shape * Math.Pow(t / scale, -shape) * Math.Exp(-Math.Pow(t / scale, -shape))));
    }

    /// <summary>The moments only place the table: around the lognormal variable that has them.</summary>
    public static HeavySum Of(double mean, double variance, Func<double, Rule, double> density)
    {
        double spread = 1 + variance / (mean * mean);
        return new(mean, variance, Rule.Cached(
            rule => new LogTable(mean / Math.Sqrt(spread), Math.Sqrt(Math.Log(spread)), rule, t => density(t, rule))));
    }

    /// <summary>Each half integrates over the smaller term, whose own grid then resolves the integrand.</summary>
    public HeavySum Plus(HeavySum other)
    {
        return Of(Mean + other.Mean, Variance + other.Variance, (t, rule) => ReferenceEquals(this, other)
            ? 2 * Half(Density(rule), Density(rule), t, rule)
            : Half(Density(rule), other.Density(rule), t, rule) + Half(other.Density(rule), Density(rule), t, rule));

        static double Half(LogTable smaller, LogTable larger, double t, Rule rule) =>
            smaller.Integral(0, t / 2, rule, x => larger.Value(larger.Position(t - x)) * t / (t - x));
    }
}
