using System.Runtime.CompilerServices;

namespace HpcReliability.Sampling.Quasi;

/// <summary>
/// The search for one change between safe and failed on a line: secant steps, and bisection where they are slow or
/// leave the bracket (Brent, 1973). It is asked for one point at a time, so that many lines share each call of g.
/// </summary>
internal struct Bracket
{
    private const double Tolerance = 1e-7;

    // From two points this close, a secant step errs by about its length times their distance, and needs no check.
    private const double Close = 0.05, SecantError = 1e-10;

    private double low, high, older, olderG, last, lastG, step, earlierStep;

    public Bracket(int line, bool highFails, double low, double lowG, double high, double highG)
    {
        (Line, HighFails, this.low, this.high) = (line, highFails, low, high);
        (older, olderG, last, lastG) =
            Math.Abs(lowG) < Math.Abs(highG) ? (high, highG, low, lowG) : (low, lowG, high, highG);
        step = earlierStep = double.PositiveInfinity;
        Advance();
    }

    public int Line { get; }

    /// <summary>Whether the failing side is the one at larger t.</summary>
    public bool HighFails { get; }

    /// <summary>Where g is wanted next, or in the end the change itself.</summary>
    public double T { get; private set; }

    /// <summary>Takes g at <see cref="T"/>, and returns whether the search has ended.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Take(double g, bool fails)
    {
        (low, high) = fails == HighFails ? (low, T) : (T, high);
        (older, olderG, last, lastG) = (last, lastG, T, g);
        return Advance();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Advance()
    {
        double apart = last - older, secant = last - lastG * apart / (lastG - olderG), length = Math.Abs(secant - last);
        bool isInside = secant >= low && secant <= high;
        if (high - low <= 2 * Tolerance
            || (isInside && lastG != 0 && Math.Abs(apart) < Close && length * Math.Abs(apart) < SecantError
                && length < Math.Abs(apart) * Close))
        {
            T = isInside ? secant : (low + high) / 2;
            return true;
        }

        // Staying off the ends makes a step that has arrived close the bracket from the other side.
        T = !(isInside && length < earlierStep / 2) ? (low + high) / 2
            : secant < low + Tolerance ? low + Tolerance
            : secant > high - Tolerance ? high - Tolerance
            : secant;
        (earlierStep, step) = (step < 2 * Tolerance ? 0 : step, Math.Abs(T - last));
        return false;
    }
}
