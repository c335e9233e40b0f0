using HpcReliability.Numerics;

namespace HpcReliability.Modeling.Distributions.Families;

/// <summary>The log-odds of a beta variable, less their mode. Its shapes are n p and n q, with p + q = 1.</summary>
internal sealed class LogOddsLaw(double n, double p, double q) : LogConcaveLaw
{
    protected override double Knee { get; } = Math.Log(q / p);

    // -n log(q exp(-p y) + p exp(q y)), in which the terms of first order cancel exactly.
    protected override double Height(double y) => -n * (Math.Max(-p * y, q * y) < 600
        ? Elementary.Log1P(q * Elementary.ExpRemainder(-p * y) + p * Elementary.ExpRemainder(q * y))
        : Elementary.LogSum(Math.Log(q) - p * y, Math.Log(p) + q * y));

    protected override (double Slope, double Bend) Slopes(double y)
    {
        double decay = Math.Exp(-Math.Abs(y)), sum = y < 0 ? q + p * decay : p + q * decay;
        double slope = n * p * q * Elementary.ExpM1(-Math.Abs(y)) / sum;
        return (y < 0 ? -slope : slope, n * p * q * decay / (sum * sum));
    }
}
