using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Costly;

/// <summary>
/// So few calls hit a tiny failure region only if there are many such, as when a solver fails now and then. Pf is then
/// about the share of such calls, of which a surrogate knows nothing.
/// </summary>
internal sealed class IsolatedFailures(TrueModel truth, Surrogate surrogate, Draws draws)
{
    // In standard deviations: how far from a failure the true calls lie, and the surrogate's points.
    private const double Beside = 0.05, Around = 0.4;

    // Of each kind of suspect, so many get their two calls.
    private const int MostSuspects = 2;

    /// <summary>A call that was NaN, or another of some suspects, with a safe call on either side of it.</summary>
    public Observation? AmongCalls(IEnumerable<Observation> suspects) => truth.Undefined.Where(truth.IsBad)
        .Take(MostSuspects).Union(suspects.Take(MostSuspects)).ToList().Find(call =>
            draws.OnSphere(surrogate.Directions, 1, Beside) is [var step]
            && truth.At([Vectors.Along(call.U, 1, step), Vectors.Along(call.U, -1, step)]) is [var one, var other]
            && !truth.IsBad(one) && !truth.IsBad(other));

    /// <summary>A failure nearer than beta that the surrogate takes for noise.</summary>
    public Observation? InSurrogate(double beta) => surrogate.Known
        .Where(call => call.Fails && Vectors.Norm(call.U) < beta)
        .FirstOrDefault(call => surrogate.Margins([.. Neighbours(call.U)]).All(margin => margin > 0));

    private static IEnumerable<double[]> Neighbours(double[] u) => Enumerable.Range(0, 2 * u.Length)
        .Select(k => Vectors.Along(u, k % 2 == 0 ? Around : -Around, Vectors.Scatter([1], [k / 2], u.Length)))
        .Append(Vectors.Scaled(u, 1 + Around / Math.Max(Vectors.Norm(u), Around)));
}
