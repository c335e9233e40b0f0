using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Updating;

/// <summary>
/// Quotients of independent estimates. The logarithm of a quotient is a difference, so each side of its interval is the
/// root of the squares of the two sides that pull that way, whatever distributions those came from.
/// </summary>
internal static class Ratios
{
    /// <summary>With the counts of the numerator. The denominator must have a value.</summary>
    public static Estimate Of(Estimate part, Estimate whole)
    {
        double divisor = whole.Pf!.Value;
        if (part.Pf is not { } value)
        {
            return part with { Ci95 = new(0, Math.Min(part.Ci95.Upper / whole.Ci95.Lower, 1)), Divisor = divisor };
        }

        (double pf, (double lower, double upper)) = Of(new SampledValue(value, part.Ci95), whole);
        return With(part, pf, double.Hypot(part.Cov!.Value, whole.Cov!.Value), lower, upper) with
        {
            Divisor = value / pf,
            History = [.. part.History.Select(step =>
                (step.Samples, step.Pf / divisor, double.Hypot(step.Cov, whole.Cov.Value)))],
        };
    }

    public static SampledValue Of(SampledValue part, Estimate whole)
    {
        (double ratio, double lower, double upper) = Quotient(part, whole);
        return new(Math.Min(ratio, 1), new Interval(Math.Min(lower, 1), Math.Min(upper, 1)));
    }

    /// <summary>failing / (failing + holding), whose interval stays below 1 and is as good for beta as any.</summary>
    public static Estimate ByOdds(Estimate failing, Estimate holding)
    {
        double value = failing.Pf!.Value;
        (double odds, double lower, double upper) = holding.Pf is null
            ? (double.PositiveInfinity, failing.Ci95.Lower / holding.Ci95.Upper, double.PositiveInfinity)
            : Quotient(new SampledValue(value, failing.Ci95), holding);
        double pf = ShareOf(odds), cov = (1 - pf) * double.Hypot(failing.Cov!.Value, holding.Cov ?? 0);
        return With(failing, pf, cov, ShareOf(lower), ShareOf(upper)) with
        {
            Beta = holding.Pf is null ? null : StandardNormal.Quantile(ShareOf(1 / odds)),
            Divisor = value / pf,
            History = [],
        };

        static double ShareOf(double odds) => 1 / (1 + 1 / odds);
    }

    /// <summary>What the proofs of both leave possible; null if that is everything.</summary>
    public static Interval? Bounds(Proof part, Proof whole)
    {
        (double least, double most) = part.PfBounds ?? new Interval(0, 1);
        (double lower, double upper) = whole.PfBounds ?? new Interval(0, 1);
        var bounds = new Interval(
            Math.Clamp(Math.BitDecrement(least / upper), 0, 1),
            most == 0 ? 0 : Math.Min(Math.BitIncrement(most / lower), 1));
        return bounds == new Interval(0, 1) ? null : bounds;
    }

    private static (double Value, double Lower, double Upper) Quotient(SampledValue part, Estimate whole)
    {
        double divisor = whole.Pf!.Value, ratio = part.Value / divisor;
        if (part.Value == 0)
        {
            return (0, 0, part.Ci95.Upper / whole.Ci95.Lower);
        }

        double below = double.Hypot(Math.Log(part.Value / part.Ci95.Lower), Math.Log(whole.Ci95.Upper / divisor));
        double above = double.Hypot(Math.Log(part.Ci95.Upper / part.Value), Math.Log(divisor / whole.Ci95.Lower));
        return (ratio, ratio * Math.Exp(-below), ratio * Math.Exp(above));
    }

    private static Estimate With(Estimate counts, double pf, double cov, double lower, double upper) => counts with
    {
        Pf = pf,
        Beta = pf < 1 ? 0 - StandardNormal.Quantile(pf) : null,
        Cov = cov,
        Ci95 = new(lower, upper),
    };
}
