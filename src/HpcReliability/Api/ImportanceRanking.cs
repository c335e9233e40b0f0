using System.Collections;
using HpcReliability.Analyses.Sensitivities;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Api;

/// <summary>
/// The variables by importance, largest first: from the design points or, if FORM found none, from the failed samples.
/// Those must be drawn again, so nothing is computed until the list is read. Printing or comparing a result does not.
/// </summary>
internal sealed class ImportanceRanking(
    Model model, FormResult? form, SamplingJob? job, Estimate? estimate, int threads)
    : IReadOnlyList<VariableImportance>
{
    private const int FailuresUsed = 4000, FewestFailures = 100, MostDrawn = 1 << 21;

    // An excess within this many standard errors of zero is left out, or noise would rank the idle variables.
    private const double SignificantErrors = 3;

    private List<VariableImportance>? ranked;

    public int Count => Ranked.Count;

    // Threads that race here compute the same list.
    private List<VariableImportance> Ranked => ranked ??= Rank(form switch
    {
        { Converged: true } => OfDesignPoints(form),

        // Reading a result must never start the user's solver.
        not null when job is { Model.IsBlackBox: false } && estimate?.Failures >= FewestFailures => OfFailures(job),
        _ => [],
    });

    public VariableImportance this[int index] => Ranked[index];

    public IEnumerator<VariableImportance> GetEnumerator() => Ranked.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    // Alpha squared, averaged over the design points by their first-order probabilities.
    private double[] OfDesignPoints(FormResult form)
    {
        double[] shares = form.Unlisted is { } rest && model.Copula.IsIndependent
            ? [.. rest.SquaredAlphas]
            : new double[form.DesignPoints[0].Alpha.Count];
        double nearest = StandardNormal.LogCdf(-Math.Abs(form.DesignPoints[0].Beta));
        foreach (DesignPoint point in form.DesignPoints)
        {
            double weight = Math.Exp(StandardNormal.LogCdf(-Math.Abs(point.Beta)) - nearest);
            double[] alpha = new Importance(model.Copula, point.Alpha).Alphas;
            for (int i = 0; i < shares.Length; i++)
            {
                shares[i] += weight * alpha[i] * alpha[i];
            }
        }

        return shares;
    }

    // Among failures, the mean of u^2 exceeds 1 by about (alpha * beta)^2, on whichever side of the origin they lie.
    // For correlated variables the same is true of v, where L' v = u, and of its own variance.
    private double[] OfFailures(SamplingJob sampled)
    {
        using var context = new RunContext(new AnalysisOptions { Threads = threads });
        List<FailureSample> failures = Reliability.FailureSamples(context, sampled, estimate, FailuresUsed, MostDrawn);
        double[] excess = new double[sampled.Model.Dimension], variance = new double[excess.Length];
        double[] usual = Importance.VariancesOfSlopes(model.Copula, excess.Length);
        foreach (FailureSample failure in failures)
        {
            double[] v = Importance.Slopes(model.Copula, failure.U);
            for (int i = 0; i < excess.Length; i++)
            {
                double term = failure.Weight / estimate!.Pf!.Value * (v[i] * v[i] - usual[i]);
                excess[i] += term;
                variance[i] += term * term;
            }
        }

        return failures.Count < FewestFailures ? [] : [.. excess.Zip(variance, Significant)];

        static double Significant(double value, double variance) =>
            value * value > SignificantErrors * SignificantErrors * variance ? Math.Abs(value) : 0;
    }

    private List<VariableImportance> Rank(double[] weights)
    {
        double total = weights.Sum();
        var all = new List<VariableImportance>();
        for (int i = 0; i < weights.Length && total > 0; i++)
        {
            // Rounded, so that variables which are alike keep the model's order.
            all.Add(new() { Name = model.Variables[i].Name, Index = i, Share = Math.Round(weights[i] / total, 7) });
        }

        all.Sort((a, b) => a.Share == b.Share ? a.Index - b.Index : b.Share.CompareTo(a.Share));
        return all;
    }
}
