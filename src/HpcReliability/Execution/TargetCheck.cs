using HpcReliability.Numerics;

namespace HpcReliability;

/// <summary>Whether a structure meets <see cref="AnalysisOptions.TargetBeta"/> or its Pf.</summary>
public sealed record TargetCheck
{
    // These leave an interval wide, but not wrong.
    private static readonly string[] OfWidthOnly =
        [WarningCodes.NoFailureSeen, WarningCodes.PrecisionNotReached, WarningCodes.OutOfRange];

    internal TargetCheck() { }

    /// <summary>The target as a reliability index.</summary>
    public double Beta { get; internal init; }

    /// <summary>The target as a failure probability.</summary>
    public double Pf { get; internal init; }

    /// <summary>
    /// True or false if the whole 95% interval lies on one side. Null if it holds the target, if nothing was sampled,
    /// or if the interval itself is in doubt and no proof settles the question.
    /// </summary>
    public bool? Met { get; internal init; }

    /// <summary>What the first-order value alone would say; null if there is none.</summary>
    public bool? MetByForm { get; internal init; }

    /// <summary>
    /// Of a system over time, the index of the first step whose cumulative Pf is estimated above the target; null if
    /// none is. Its <see cref="StepProbability.MeetsTarget"/> is null if its interval still holds the target.
    /// </summary>
    public int? FirstMiss { get; internal init; }

    /// <summary>The same for the annual Pf.</summary>
    public int? FirstAnnualMiss { get; internal init; }

    /// <summary>The options' target, not yet compared with anything; null if they have none.</summary>
    internal static TargetCheck? Of(AnalysisOptions options) =>
        options.TargetBeta is { } beta ? new() { Beta = beta, Pf = StandardNormal.Cdf(-beta) }
        : options.TargetPf is { } pf ? new() { Beta = 0 - StandardNormal.Quantile(pf), Pf = pf }
        : null;

    /// <summary>Whether an estimate's interval can be relied on, though the result may be doubtful.</summary>
    /// <param name="result">The estimate's.</param>
    /// <param name="model">Its warnings say nothing against an interval.</param>
    internal static bool Trusts(Result result, Model model) => result.Status == Status.Ok
        || (result.Status == Status.Doubtful && result.Warnings.Except(model.Warnings).All(warning =>
            OfWidthOnly.Contains(warning.Code) || warning.Code == WarningCodes.FormNotConverged));

    /// <param name="interval">Of Pf; null if there is none to rely on.</param>
    /// <param name="proof">Decides if the interval does not.</param>
    /// <param name="firstOrder">The first-order Pf.</param>
    internal TargetCheck Against(Interval? interval, Proof? proof, double? firstOrder) => this with
    {
        Met = SideOf(interval) ?? SideOf(proof?.PfBounds),
        MetByForm = firstOrder is null ? null : firstOrder <= Pf,
    };

    internal bool? SideOf(Interval? interval) => interval?.Upper <= Pf ? true : interval?.Lower > Pf ? false : null;
}
