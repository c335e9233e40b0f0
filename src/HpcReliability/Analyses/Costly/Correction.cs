namespace HpcReliability.Analyses.Costly;

/// <summary>
/// Estimates the surrogate's error from true calls at samples of its pool, drawn with known probabilities. Each wrong
/// sign adds or takes away the probability that it stands for, so the sum is unbiased whatever the surrogate is: the
/// difference estimator of survey sampling, in place of the ratio of Dubourg, Sudret and Deheeger (2013).
/// </summary>
/// <remarks>
/// Kriging's own error only puts the samples in order. A sample's depth is the probability between it and the surface,
/// in units of the surrogate's Pf, and calls fall with a density of (1 + depth / band)^-1.5 on each side. So one in
/// five goes to the safe side deeper than all of Pf, however sure the surrogate is of it.
/// </remarks>
internal sealed class Correction
{
    // The band is this many times the surrogate's doubt, but never narrower than a share of Pf.
    private const double BandPerDoubt = 2, NarrowestBand = 0.15, WidestBand = 4;

    // Seeing no wrong sign does not show that there is none. As in the interval of Agresti and Coull, the variance is
    // that of two more than were seen. These lie at the edge of the band.
    private const double UnseenErrors = 2;

    private static readonly double GoldenRatio = (Math.Sqrt(5) - 1) / 2;

    private readonly TrueModel truth;
    private readonly Pool pool;
    private readonly Side safe, failing;
    private readonly double band, whole, offset;
    private double sum, squares, undefined;

    public Correction(TrueModel truth, Pool pool, Draws draws)
    {
        (this.truth, this.pool, offset) = (truth, pool, draws.Uniform());
        band = Math.Clamp(BandPerDoubt * pool.Doubt, NarrowestBand, WidestBand);
        (safe, failing) = (SideOf(fails: false), SideOf(fails: true));
        whole = ShareWithin(safe.Depths[^1]) + ShareWithin(failing.Depths[^1]);
    }

    public List<Observation> Calls { get; } = [];

    public int WrongSigns { get; private set; }

    /// <summary>What the surrogate's Pf must be multiplied by.</summary>
    public double Factor => 1 + sum / Math.Max(Calls.Count, 1);

    /// <summary>The standard error of <see cref="Factor"/>, for at least one call.</summary>
    public double StandardError =>
        Math.Sqrt(squares - sum * sum / Calls.Count + UnseenErrors * AtEdge * AtEdge) / Calls.Count;

    /// <summary>The probability that g is NaN, over the surrogate's Pf.</summary>
    public double Undefined => undefined / Math.Max(Calls.Count, 1);

    // What one wrong sign at the edge of the band adds to the sum.
    private double AtEdge => whole * 2 * band * Math.Pow(2, 1.5);

    /// <summary>About how many calls in all give that standard error.</summary>
    public double CallsFor(double error)
    {
        // The variance is seen / n + unseen / n^2.
        double seen = squares / Math.Max(Calls.Count, 1), unseen = UnseenErrors * AtEdge * AtEdge;
        return (seen + Math.Sqrt(seen * seen + 4 * unseen * error * error)) / (2 * error * error);
    }

    /// <summary>Makes so many more calls, or what the budget allows.</summary>
    public void Extend(int count)
    {
        // A lattice with a random offset: each draw has the right density, and together they leave no gaps.
        (int Sample, double Weight)[] drawn =
            [.. Enumerable.Range(Calls.Count, count).Select(i => Draw((offset + i * GoldenRatio) % 1))];
        List<Observation> calls = truth.At(drawn.Select(draw => pool.Point(draw.Sample)));
        foreach ((Observation call, (int sample, double weight)) in calls.Zip(drawn))
        {
            double error = call.Fails == pool.Margins[sample] <= 0 ? 0 : call.Fails ? weight : -weight;
            (sum, squares, WrongSigns) = (sum + error, squares + error * error, WrongSigns + (error == 0 ? 0 : 1));
            undefined += double.IsNaN(call.G) ? weight : 0;
        }

        Calls.AddRange(calls);
    }

    private double ShareWithin(double depth) => 1 - 1 / Math.Sqrt(1 + depth / band);

    // A sample, and its probability over the chance of drawing it.
    private (int Sample, double Weight) Draw(double uniform)
    {
        double share = uniform * whole, ofFailing = ShareWithin(failing.Depths[^1]);
        Side side = share < ofFailing ? failing : safe;
        double depth = band * (Math.Pow(1 - (side == failing ? share : share - ofFailing), -2) - 1);
        int found = Array.BinarySearch(side.Depths, depth);
        int rank = Math.Clamp(found >= 0 ? found : ~found - 1, 0, side.Samples.Length - 1);

        // The sample's two depths differ by its probability, and their shares by its chance. This is the quotient.
        double a = Math.Sqrt(1 + side.Depths[rank] / band), b = Math.Sqrt(1 + side.Depths[rank + 1] / band);
        return (side.Samples[rank], whole * band * a * b * (a + b));
    }

    private Side SideOf(bool fails)
    {
        int[] samples = [.. Enumerable.Range(0, pool.Count).Where(i => pool.Margins[i] <= 0 == fails)];
        Array.Sort(Array.ConvertAll(samples, i => Math.Abs(pool.Margins[i])), samples);
        var depths = new double[samples.Length + 1];
        for (int rank = 0; rank < samples.Length; rank++)
        {
            depths[rank + 1] = depths[rank] + pool.Weights[samples[rank]] / pool.Count / pool.Pf;
        }

        return new Side(samples, depths);
    }

    /// <summary>The samples on one side of the surface, nearest first, and the depths between them.</summary>
    private sealed record Side(int[] Samples, double[] Depths);
}
