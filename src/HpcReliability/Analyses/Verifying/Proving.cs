using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Proofs;
using static HpcReliability.Execution.Findings;

namespace HpcReliability.Analyses.Verifying;

/// <summary>The proof as the analyses use it.</summary>
internal static class Proving
{
    /// <summary>Two values contradict each other this many standard errors apart: once in 150,000 by chance.</summary>
    public const double Significant = 4.5;

    private const double MoreWork = 100;

    /// <summary>Null for a delegate, about which nothing can be proved.</summary>
    public static Prover? For(RunContext context, CompiledModel model, double guess) => model.IsBlackBox
        ? null
        : new Prover(model, context.Budget, guess, Prover.UsualWork * (context.Options.Prove ? MoreWork : 1));

    /// <summary>How an estimate lies outside the proved bounds; null if chance explains it.</summary>
    public static Objection? Contradiction(Proof proof, Estimate estimate)
    {
        if (proof.PfBounds is not var (lower, upper) || estimate.Samples == 0)
        {
            return null;
        }

        double margin = Math.Exp(Significant * estimate.Cov ?? 0), pf = estimate.Pf ?? estimate.Ci95.Upper;
        string? how = pf * margin < lower
            ? $"at least {Rounded(lower, 3)}, so this estimate misses part of the failure region"
            : estimate.Pf / margin > upper ? $"at most {Rounded(upper, 3)}, so this estimate is too high" : null;
        return how is null ? null : new(WarningCodes.ProofDisagrees, $"Pf is proved to be {how}.");
    }
}
