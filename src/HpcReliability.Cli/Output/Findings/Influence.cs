using HpcReliability.Execution;
using HpcReliability.Numerics;

namespace HpcReliability.Cli.Output;

/// <summary>How much one variable matters to failure.</summary>
/// <param name="Index">Its place in the model.</param>
/// <param name="Share">Its part of the scatter that leads to failure; the shares sum to 1.</param>
internal sealed record Influence(int Index, double Share)
{
    private const int FailuresUsed = 4000, FewestFailures = 100, MostDrawn = 1 << 21;

    /// <summary>
    /// Largest first. It comes from the design points or, if FORM found none, from the failed samples.
    /// </summary>
    public static List<Influence> Of(Finding finding) => finding switch
    {
        { Form: { Converged: true } form } => OfDesignPoints(form),
        { Form: not null, Job: not null, Estimate.Failures: >= FewestFailures } => OfFailures(finding),
        _ => [],
    };

    /// <summary>How many of the ranked variables have a share that does not round to 0.0%; at least one.</summary>
    public static int Visible(List<Influence> ranked) =>
        Math.Max(1, ranked.FindLastIndex(influence => influence.Share >= 5e-4) + 1);

    // Alpha squared, averaged over the design points by their first-order probabilities.
    private static List<Influence> OfDesignPoints(FormResult form)
    {
        double[] shares = new double[form.DesignPoints[0].Alpha.Count];
        double nearest = StandardNormal.LogCdf(-Math.Abs(form.DesignPoints[0].Beta));
        foreach (DesignPoint point in form.DesignPoints)
        {
            double weight = Math.Exp(StandardNormal.LogCdf(-Math.Abs(point.Beta)) - nearest);
            for (int i = 0; i < shares.Length; i++)
            {
                shares[i] += weight * point.Alpha[i] * point.Alpha[i];
            }
        }

        return Ranked(shares);
    }

    // Among failures, the mean of u^2 exceeds 1 by about (alpha * beta)^2, on whichever side of the origin they lie.
    private static List<Influence> OfFailures(Finding finding)
    {
        using var context = new RunContext(new AnalysisOptions { Threads = finding.Result.Run.Threads });
        List<FailureSample> failures =
            Reliability.FailureSamples(context, finding.Job, finding.Estimate, FailuresUsed, MostDrawn);
        double[] excess = new double[finding.Job!.Model.Dimension], noise = new double[excess.Length];
        foreach (FailureSample failure in failures)
        {
            for (int i = 0; i < excess.Length; i++)
            {
                double term = failure.Weight / finding.Pf!.Value * (failure.U[i] * failure.U[i] - 1);
                excess[i] += term;
                noise[i] += term * term;
            }
        }

        // What lies within three standard errors of zero is left out, or noise would rank the idle variables.
        return failures.Count < FewestFailures
            ? []
            : Ranked([.. excess.Select((value, i) => value * value > 9 * noise[i] ? Math.Abs(value) : 0)]);
    }

    private static List<Influence> Ranked(double[] weights)
    {
        double total = weights.Sum();
        var ranked = new List<Influence>();
        for (int i = 0; i < weights.Length && total > 0; i++)
        {
            // Rounded, so that variables which are alike keep the model's order.
            ranked.Add(new Influence(i, Math.Round(weights[i] / total, 7)));
        }

        ranked.Sort((a, b) => a.Share == b.Share ? a.Index - b.Index : b.Share.CompareTo(a.Share));
        return ranked;
    }
}
