namespace HpcReliability.Sampling.Quasi;

/// <summary>
/// The search for a short stretch between two steps of a scan, where |g| has a local minimum without a change between
/// safe and failed: a line that grazes the surface, or crosses a thin band. Parabolic steps alternate with golden
/// sections, until a convex |g| could no longer reach 0.
/// </summary>
internal struct Dip(
    int line, bool fails, (double T, double G) low, (double T, double G) middle, (double T, double G) high)
{
    private const double Narrowest = 1e-6, GoldenSection = 0.381966;

    // A parabola's vertex nearer to the middle than this part of the width would teach nothing.
    private const double LeastMove = 1e-3;

    private bool isParabolic;

    public readonly int Line => line;

    /// <summary>Whether the three points fail.</summary>
    public readonly bool Fails => fails;

    /// <summary>Where g is wanted next.</summary>
    public double T { get; private set; }

    /// <summary>The ends of a stretch that has been found at <see cref="T"/>.</summary>
    public readonly (Bracket Start, Bracket End) Around(double g)
    {
        ((double T, double G) before, (double T, double G) after) = T < middle.T ? (low, middle) : (middle, high);
        return (new(line, !fails, before.T, before.G, T, g), new(line, fails, T, g, after.T, after.G));
    }

    /// <summary>Takes g at <see cref="T"/>, where nothing has changed.</summary>
    public void Take(double g) => (low, middle, high) = (Math.Abs(g) < Math.Abs(middle.G), T < middle.T) switch
    {
        (true, true) => (low, (T, g), middle),
        (true, false) => (middle, (T, g), high),
        (false, true) => ((T, g), middle, high),
        (false, false) => (low, middle, (T, g)),
    };

    /// <summary>Chooses the next point, unless the search has ended.</summary>
    public bool Advance()
    {
        (double left, double right, double least) = (middle.T - low.T, high.T - middle.T, Math.Abs(middle.G));
        (double falls, double rises) = ((Math.Abs(low.G) - least) / left, (Math.Abs(high.G) - least) / right);
        double move = (falls * right - rises * left) / (2 * (falls + rises));
        isParabolic = !isParabolic && Math.Abs(move) > LeastMove * (left + right);
        T = middle.T + (isParabolic ? move : right > left ? GoldenSection * right : -GoldenSection * left);
        return left + right > Narrowest && least < Math.Max(falls * right, rises * left);
    }
}
