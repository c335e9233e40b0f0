using HpcReliability.Api;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Sampling;

namespace HpcReliability;

public static partial class Reliability
{
    /// <summary>Draws the failures behind an estimate again, with weights that sum to its Pf.</summary>
    /// <remarks>
    /// If there were more than <paramref name="most"/>, the first ones come back, with their weights scaled by a common
    /// factor so that they still sum to Pf. The same holds for those found before a cancellation. Samples are counted
    /// until enough have failed, which at worst takes about as long as the estimate did.
    /// After quasi-Monte Carlo, they are independent samples of the same density, scaled in the same way.
    /// </remarks>
    /// <param name="result">A <see cref="Verification"/> or a <see cref="MethodResult"/>.</param>
    /// <param name="most">The most failures to return.</param>
    /// <param name="options">
    /// Only the hardware and <see cref="AnalysisOptions.TimeLimit"/> apply.
    /// </param>
    /// <param name="cancellation">Ends the drawing early.</param>
    /// <exception cref="ArgumentException">The estimate does not come from independent weighted samples.</exception>
    public static IReadOnlyList<FailureSample> FailureSamples(
        Result result, int most, AnalysisOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(result);
        using var context = new RunContext(options, cancellation);
        return result switch
        {
            Verification verified => FailureSamples(context, verified.Job, verified.Estimate, most),
            MethodResult single => FailureSamples(context, single.Job, single.Estimate, most),
            _ => throw new ArgumentException("Only a result of Verify or Run has failure samples.", nameof(result)),
        };
    }

    internal static List<FailureSample> FailureSamples(
        RunContext context, SamplingJob? job, Estimate? estimate, int most, long mostDrawn = long.MaxValue)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(most);
        if (estimate is { Failures: 0 } or { Pf: null })
        {
            return [];
        }

        if (job is { Model.IsCostly: true })
        {
            throw new ArgumentException("Drawing the samples again would need the solver, which has ended.");
        }

        if (job is null || estimate?.Pf is not { } pf)
        {
            throw new ArgumentException("Line sampling and subset simulation have no weighted samples.");
        }

        var drawer = new SampleDrawer(context, job, job.Model.Variables);
        var failures = new List<FailureSample>();
        long wanted = Math.Min(most, estimate.Failures), end = Math.Min(estimate.Samples, mostDrawn);
        var locator = new FailureLocator(context, job, (double)estimate.Failures / estimate.Samples);
        foreach ((long first, int count) in
            locator.Pays ? locator.Ranges(end, wanted) : FailureLocator.Cut(0, end, drawer.BatchSize))
        {
            DrawnSamples batch = drawer.Draw(first, count);
            for (int i = 0; i < batch.Count && failures.Count < wanted; i++)
            {
                if (batch.Fails(i))
                {
                    failures.Add(new FailureSample
                    {
                        Index = first + i,
                        Weight = batch.Weight(i) / estimate.Samples / estimate.Divisor,
                        G = batch.G[i],
                        X = batch.Further(i),
                        U = batch.U(i)[..job.Model.Variables.Length],
                    });
                }
            }

            if (failures.Count == wanted || context.MustStop)
            {
                break;
            }
        }

        double sum = failures.Sum(failure => failure.Weight);
        bool areTheSame = estimate.Method is not (Method.QuasiMonteCarlo or Method.QuasiLine);
        return (areTheSame && failures.Count == estimate.Failures) || sum == 0
            ? failures
            : failures.ConvertAll(failure => failure with { Weight = failure.Weight / sum * pf });
    }
}
