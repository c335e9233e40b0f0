using HpcReliability.Reporting.Formats;

namespace HpcReliability.Reporting.Summaries;

/// <summary>What was proved, in words. Bounds are rounded outwards, so that they stay true as printed.</summary>
internal static class ProofText
{
    // A bound this many times from the estimate, in odds, tells a reader nothing. JSON has it all the same.
    private const double FarFromEstimate = 100;

    // A failure nearer than FORM's by less than this would change a first-order Pf by a few per cent.
    private const double SameDistance = 0.01;

    // A distance is worth a mention from this share of FORM's beta or, without one, from this value.
    private const double LeastShareOfBeta = 0.5, LeastDistance = 1;

    public static bool CannotFail(Proof? proof) => proof is { PfBounds.Upper: 0 };

    /// <summary>Whether the proof left nothing to sample, so that its bounds are the answer.</summary>
    public static bool ReplacesSampling(Proof? proof, Estimate? estimate) =>
        estimate is { Samples: 0 } && proof?.PfBounds == estimate.Ci95;

    /// <summary>The answer as a sentence, where the proof is all the answer there is; else null.</summary>
    public static string? Verdict(PfSummary summary) =>
        !ReplacesSampling(summary.Proof, summary.Estimate) ? null
        : CannotFail(summary.Proof)
            ? $"The model cannot fail{(summary.Evidence is null ? "" : " given the evidence")}: Pf = 0 is proved."
        : $"Pf is proved to be below {Figures.UpperBound(summary.Proof!.PfBounds!.Value.Upper)}, too rare to sample.";

    /// <summary>One line; null if no proof was tried, or if the verdict has said it.</summary>
    public static string? ProofNote(this PfSummary summary)
    {
        if (summary.Proof is not { } proof || ReplacesSampling(proof, summary.Estimate)
            || summary.Evidence is { Joint: null })
        {
            return null;
        }

        if (CannotFail(proof))
        {
            return "Proved: the model cannot fail.";
        }

        string?[] claims =
        [
            Bounds(proof.PfBounds, summary.Estimate is null ? null : summary.Pf),
            Distance(proof.BetaLower, summary.Form?.Beta),
            proof.Covered ? "sampling covered every way to fail" : null,
        ];
        string proved = string.Join("; ", Array.FindAll(claims, claim => claim is not null));
        bool hasTriedHard = summary.Result.Origin is { Options.Prove: true };
        return proved is not "" ? $"Proved: {proved}.{(proof.Covered || hasTriedHard ? "" : " --prove may show more.")}"
            : summary.Result.Origin is { Options.IsCostly: true } ? "Nothing can be proved about a solver."
            : summary.Result.Origin is { Model.Compiled.IsBlackBox: true } ? "Nothing can be proved about a delegate."
            : proof.BetaLower is null ? null
            : hasTriedHard ? "Nothing of use could be proved, even with --prove."
            : "Nothing of use was proved; --prove may help.";
    }

    /// <summary>One line for all the points of a sweep; null if no proof was tried.</summary>
    public static string? ProofNote(this SweepResult sweep)
    {
        int safe = sweep.Points.Count(point => CannotFail(point.Proof));
        int covered = sweep.Points.Count(point => point.Proof is { Covered: true } && !CannotFail(point.Proof));
        string?[] claims =
        [
            safe > 0 ? $"the model cannot fail {At(safe)}" : null,
            covered > 0 ? $"sampling covered every way to fail {At(covered)}" : null,
        ];
        string more = safe + covered == sweep.Points.Count || sweep.Origin is { Options.Prove: true }
            ? ""
            : " --prove may show more.";
        return sweep.Method is not null || sweep.Points.All(point => point.Proof is null) ? null
            : safe + covered == 0 ? $"At no point is sampling proved to have covered every way to fail.{more}"
            : $"Proved: {string.Join("; ", claims.OfType<string>())}.{more}";

        string At(int count) => count == sweep.Points.Count
            ? "at every point"
            : $"at {Figures.Count(count)} of {Figures.Count(sweep.Points.Count, "point")}";
    }

    private static string? Bounds(Interval? bounds, double? pf)
    {
        if (bounds is not var (lower, upper))
        {
            return null;
        }

        bool hasLower = lower > 0 && lower * FarFromEstimate >= (pf ?? upper);
        bool hasUpper = pf is { } known ? upper < 1 && Odds(upper) <= FarFromEstimate * Odds(known) : upper < 0.5;
        return hasLower && hasUpper ? $"Pf lies between {Figures.LowerBound(lower)} and {Figures.UpperBound(upper)}"
            : hasUpper ? $"Pf is at most {Figures.UpperBound(upper)}"
            : hasLower ? $"Pf is at least {Figures.LowerBound(lower)}"
            : null;

        static double Odds(double probability) => probability / (1 - probability);
    }

    private static string? Distance(double? proved, double? formBeta)
    {
        double shown = Math.Floor(1000 * proved ?? 0) / 1000;
        string claim = $"no failure lies nearer than beta = {Figures.Beta(shown)}";
        return shown <= 0 || shown < (LeastShareOfBeta * formBeta ?? LeastDistance) ? null
            : Math.Abs(formBeta - proved ?? double.NaN) <= SameDistance ? $"{claim}, so FORM's point is the nearest"
            : claim;
    }
}
