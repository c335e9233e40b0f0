using HpcReliability.Numerics;

namespace HpcReliability;

/// <summary>A failure probability found by sampling.</summary>
public sealed record Estimate
{
    internal Estimate() { }

    /// <summary>The sampling method.</summary>
    public Method Method { get; internal init; }

    /// <summary>
    /// The estimate; null if no failure was seen, which leaves only the upper end of <see cref="Ci95"/>.
    /// </summary>
    public double? Pf { get; internal init; }

    /// <summary>The reliability index that belongs to <see cref="Pf"/>; null where that is 1 or missing.</summary>
    public double? Beta { get; internal init; }

    /// <summary>The standard error divided by <see cref="Pf"/>.</summary>
    public double? Cov { get; internal init; }

    /// <summary>The 95% confidence interval of Pf.</summary>
    public Interval Ci95 { get; internal init; } = new(0, 1);

    /// <summary>The number of samples in the estimate.</summary>
    public long Samples { get; internal init; }

    /// <summary>How many of them failed.</summary>
    public long Failures { get; internal init; }

    /// <summary>For how many of them g was NaN.</summary>
    public long Undefined { get; internal init; }

    /// <summary>What the samples' weights are divided by: the probability of any evidence.</summary>
    internal double Divisor { get; init; } = 1;

    /// <summary>The standard error of <see cref="Beta"/>; NaN where there is none.</summary>
    internal double ErrorOfBeta => this is { Pf: { } pf, Cov: { } cov, Beta: { } beta }
        ? cov * Math.Exp(Math.Log(pf) - StandardNormal.LogDensity(beta))
        : double.NaN;

    /// <summary>The running estimate at a few dozen sample counts, for plots of convergence.</summary>
    internal IReadOnlyList<(long Samples, double Pf, double Cov)> History { get; init; } = [];
}
