using HpcReliability.Execution;

namespace HpcReliability.Analyses.Designs;

/// <summary>
/// Looks for a value at which beta meets its target, knowing neither the value's scale nor whether beta is monotone,
/// continuous or defined. It follows secants while they help, then spreads out, and narrows every bracket that appears.
/// </summary>
/// <param name="context">Says when to stop.</param>
/// <param name="evaluate">Tries a value.</param>
/// <param name="range">The values that may be tried.</param>
/// <param name="maxTrials">How many may be tried.</param>
internal sealed class TargetSearch(RunContext context, Func<double, Trial> evaluate, Interval range, int maxTrials)
{
    // A bracket that has closed on a miss smaller than this is limited by the noise in beta, not by a jump.
    private const double Noise = 1e-4;

    private const int MaxSecants = 8, EvenSteps = 16, EdgeHalvings = 20, PeakHalvings = 16;

    // A secant leads at most this many of its own lengths away, and leaves at least this share of a value.
    private const double LongestSecant = 8, LeastShareLeft = 0.2;

    // Natural logarithms of the factors by which the search spreads out from its start.
    private static readonly double[] Ladder = [0.25, 0.5, 1, 1.5, 2, 3, 4.5, 7, 10, 14, 20, 28];

    private readonly List<Trial> trials = [];
    private Trial? hit;

    /// <summary>Ascending by value.</summary>
    public IReadOnlyList<Trial> Trials => trials;

    /// <summary>The two sides of a jump in beta that passes over the target, if one was found.</summary>
    public (Trial Below, Trial Above)? Jump { get; private set; }

    /// <summary>How many values may be tried while none gives even a hint of failure.</summary>
    public int MaxBlindTrials { get; init; } = int.MaxValue;

    private bool IsOver => hit is not null || trials.Count >= maxTrials || context.MustStop
        || (trials.Count >= MaxBlindTrials && !trials.Exists(trial => trial.Miss < double.PositiveInfinity));

    /// <summary>The trial that meets the target; null if none does.</summary>
    /// <param name="start">The first value to try.</param>
    /// <param name="propose">Gives the second value from the first trial, if it can.</param>
    public Trial? Run(double start, Func<Trial, double?>? propose = null)
    {
        start = Math.Clamp(start, range.Lower, range.Upper);
        if (Try(start) is { } first && !IsOver)
        {
            double step = start == 0 ? Math.Min(0.1, (range.Upper - range.Lower) / EvenSteps) : 0.1 * Math.Abs(start);
            FollowSecants(first, Probe(propose?.Invoke(first) ?? start + (start < range.Upper ? step : -step)));
        }

        foreach (double value in Spread(start))
        {
            Probe(value);
        }

        ApproachEdges();
        ClimbPeak();
        return hit;
    }

    // The geometric mean of values of one sign that differ more than fourfold, and otherwise the plain mean.
    private static double Middle(double a, double b) =>
        a / b is > 4 or (> 0 and < 0.25) && b != 0
            ? Math.CopySign(Math.Sqrt(Math.Abs(a)) * Math.Sqrt(Math.Abs(b)), a)
            : a / 2 + b / 2;

    private static bool Brackets(Trial a, Trial b) => (a.Miss < 0 && b.Miss > 0) || (a.Miss > 0 && b.Miss < 0);

    private static bool HaveSlope(Trial a, Trial b) => double.IsFinite(a.Miss - b.Miss) && a.Miss != b.Miss;

    private void FollowSecants(Trial a, Trial? b)
    {
        for (int step = 0; step < MaxSecants && b is not null && HaveSlope(a, b); step++)
        {
            (a, b) = Math.Abs(b.Miss) < Math.Abs(a.Miss) ? (a, b) : (b, a);
            double next = b.Value + (b.Value - a.Value) * Math.Min(b.Miss / (a.Miss - b.Miss), LongestSecant);

            // Most quantities keep their sign, so zero is crossed only once nothing else is left.
            next = b.Value != 0 && next / b.Value < LeastShareLeft ? LeastShareLeft * b.Value : next;
            (a, b) = (b, Brackets(a, b) ? null : Probe(next));
        }
    }

    // Nearest first; then, within a given range, evenly; and last the values of the other sign.
    private IEnumerable<double> Spread(double start)
    {
        double[] centres = start == 0 ? [1, -1] : [start];
        foreach (double rung in Ladder)
        {
            foreach (double centre in centres)
            {
                yield return centre * Math.Exp(rung);
                yield return centre * Math.Exp(-rung);
            }
        }

        bool isBounded = double.IsFinite(range.Upper - range.Lower);
        for (int k = 0; k <= EvenSteps && isBounded; k++)
        {
            yield return double.Lerp(range.Lower, range.Upper, (double)k / EvenSteps);
        }

        yield return 0;
        foreach (double rung in Ladder)
        {
            yield return -start * Math.Exp(rung - 2);
        }
    }

    // The target may lie just short of the value at which the model stops being valid.
    private void ApproachEdges()
    {
        Trial[] known = [.. trials];
        for (int i = 1; i < known.Length; i++)
        {
            (Trial? valid, Trial? invalid) = double.IsNaN(known[i].Miss)
                ? (known[i - 1], known[i])
                : (known[i], known[i - 1]);
            for (int k = 0; k < EdgeHalvings && !double.IsNaN(valid.Miss) && double.IsNaN(invalid.Miss); k++)
            {
                Trial middle = Probe(Middle(valid.Value, invalid.Value)) ?? invalid;
                (valid, invalid) = double.IsNaN(middle.Miss) ? (valid, middle) : (middle, invalid);
            }
        }
    }

    // Beta may have a peak between two trials, as it has when a change helps one mode and harms another.
    private void ClimbPeak()
    {
        for (int halving = 0; halving < PeakHalvings && !IsOver && Jump is null; halving++)
        {
            Trial[] known = [.. trials.Where(trial => double.IsFinite(trial.Miss))];
            int best = Array.IndexOf(known, known.MinBy(trial => Math.Abs(trial.Miss)));
            if (best > 0 && best < known.Length - 1)
            {
                Probe(Middle(known[best - 1].Value, known[best].Value));
                Probe(Middle(known[best].Value, known[best + 1].Value));
            }
        }
    }

    // Tries a value, and narrows the brackets that it forms with its neighbours.
    private Trial? Probe(double value)
    {
        if (Try(Math.Clamp(value, range.Lower, range.Upper)) is not { } trial)
        {
            return null;
        }

        int place = trials.IndexOf(trial);
        (Trial? below, Trial? above) = (trials.ElementAtOrDefault(place - 1), trials.ElementAtOrDefault(place + 1));
        Narrow(below, trial);
        Narrow(trial, above);
        return trial;
    }

    // The Illinois method: false position, with the weight of an end halved whenever it stays twice running.
    private void Narrow(Trial? below, Trial? above)
    {
        if (below is null || above is null || !Brackets(below, above))
        {
            return;
        }

        (double atBelow, double atAbove, int lastSide) = (below.Miss, above.Miss, 0);
        double closed = 1e-12 * Math.Max(Math.Abs(below.Value), Math.Abs(above.Value));
        for (int step = 0; above.Value - below.Value > closed; step++)
        {
            double value = double.Lerp(below.Value, above.Value, atBelow / (atBelow - atAbove));
            bool bisects = !(value > below.Value && value < above.Value) || (step > 6 && step % 2 == 0);
            if (Try(bisects ? Middle(below.Value, above.Value) : value) is not { Miss: not double.NaN } middle)
            {
                return;
            }

            int side = Brackets(below, middle) ? 1 : -1;
            double kept = side == lastSide ? 0.5 : 1;
            (below, above, atBelow, atAbove) = side > 0
                ? (below, middle, kept * atBelow, middle.Miss)
                : (middle, above, middle.Miss, kept * atAbove);
            lastSide = side;
        }

        Trial nearer = Math.Abs(below.Miss) < Math.Abs(above.Miss) ? below : above;
        hit ??= Math.Abs(nearer.Miss) < Noise ? nearer : null;
        Jump ??= (below, above);
    }

    // Null if the search is over, or the value has been tried.
    private Trial? Try(double value)
    {
        int place = trials.FindLastIndex(trial => trial.Value <= value);
        if (IsOver || !double.IsFinite(value) || (place >= 0 && trials[place].Value == value))
        {
            return null;
        }

        Trial trial = evaluate(value);
        if (context.MustStop)
        {
            return null;
        }

        trials.Insert(place + 1, trial);
        hit = trial.Hits ? trial : null;
        return trial;
    }
}
