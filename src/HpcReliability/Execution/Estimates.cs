using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Execution;

/// <summary>Turns sums into a probability with its interval.</summary>
internal static class Estimates
{
    public const double Z95 = SampledValue.Quantile95;

    /// <summary>The maps between x and u hold down to here.</summary>
    public const double SmallestPf = 1e-305;

    private const double Tail = 0.025;

    public static Estimate Of(SamplingRun run, Method method)
    {
        (Sums sums, Mixture density) = (run.Sums, run.Job.Density);
        Estimate estimate = Of(sums, density.LogUnit, run.History, method);
        if (sums.Samples == 0 || (sums.Failures > 0 && !density.IsStandard))
        {
            return estimate;
        }

        return estimate with { Ci95 = sums.Failures == 0 ? new(0, UpperBound(density, sums.Samples)) : Wilson(sums) };
    }

    public static Estimate Of(Sums sums, double logUnit, IReadOnlyList<Sums> history, Method method)
    {
        var points = new List<(long, double, double)>();
        foreach (Sums partial in history)
        {
            if (partial.Failures > 0 && partial.Samples < sums.Samples)
            {
                points.Add((partial.Samples, Mean(partial, logUnit), partial.Cov));
            }
        }

        var counts = new Estimate
        {
            Method = method,
            Samples = sums.Samples,
            Failures = sums.Failures,
            Undefined = sums.Undefined,
        };
        double pf = Mean(sums, logUnit);
        if (sums.Failures == 0 || !double.IsFinite(sums.Cov) || !(pf >= SmallestPf))
        {
            return sums.Failures > 0 && pf < SmallestPf ? counts with { Ci95 = new(0, SmallestPf) } : counts;
        }

        points.Add((sums.Samples, pf, sums.Cov));
        return With(counts, pf, sums.Cov, Z95) with { History = points };
    }

    /// <summary>
    /// Adds Pf and an interval that is symmetric in log Pf, as suits a mean of positive, skewed terms.
    /// </summary>
    public static Estimate With(Estimate counts, double pf, double cov, double quantile)
    {
        double factor = Math.Exp(quantile * cov);
        return counts with
        {
            Pf = Math.Min(pf, 1),
            Beta = pf < 1 ? 0 - StandardNormal.Quantile(pf) : null,
            Cov = cov,
            Ci95 = new(Math.Min(pf, 1) / factor, Math.Min(pf * factor, 1)),
        };
    }

    /// <summary>The largest probability of an event that so many crude samples could well have missed.</summary>
    public static double Missable(double samples)
    {
        // Where the difference would lose its digits, the limit for many samples takes over.
        double exact = 1 - Math.Pow(Tail, 1 / samples);
        return exact > 1e-6 ? exact : -Math.Log(Tail) / samples;
    }

    /// <summary>Student's 97.5% quantile, to 0.5% from 4 degrees of freedom (Abramowitz and Stegun 26.7.5).</summary>
    public static double Student(long freedom) => freedom switch
    {
        1 => 12.71,
        2 => 4.31,
        3 => 3.19,
        _ => Z95 + (2.372 + (2.823 + 2.556 / freedom) / freedom) / freedom,
    };

    private static double Mean(Sums sums, double logUnit) => sums.Weights / sums.Samples * Math.Exp(logUnit);

    /// <summary>Wilson's interval for a proportion, which holds for a few failures and for a few survivals.</summary>
    private static Interval Wilson(Sums sums)
    {
        double n = sums.Samples, failures = sums.Failures, centre = failures + Z95 * Z95 / 2;
        double half = Z95 * Math.Sqrt(failures * (1 - failures / n) + Z95 * Z95 / 4);
        double total = n + Z95 * Z95;
        return new((centre - half) / total, sums.Failures == sums.Samples ? 1 : (centre + half) / total);
    }

    /// <summary>
    /// What seeing no failure proves. Of all regions that a shifted normal density could have missed, the half-space
    /// that faces away from the shift is the most probable (Neyman and Pearson).
    /// </summary>
    public static double UpperBound(Mixture density, long samples)
    {
        double bound = 1;
        foreach (Component component in density.Components)
        {
            double missed = Missable(samples) / (component.Share * density.NormalShare);
            if (component.IsShiftOnly && missed < 1)
            {
                double shift = Vectors.Norm(component.Mean);
                double halfSpace = shift == 0 ? missed : StandardNormal.Cdf(StandardNormal.Quantile(missed) + shift);
                bound = Math.Min(bound, halfSpace);
            }
        }

        return bound;
    }
}
