using static HpcReliability.Studies.Numbers;

namespace HpcReliability.Studies.Fad;

/// <summary>The beta of any case, by FORM or by sampling, and how it compares with the shortcut's.</summary>
/// <param name="Of">Gives beta.</param>
/// <param name="IsSmooth">Whether it is free of noise, so that a root finder can work on it.</param>
internal sealed record Betas(Func<FadCase, double> Of, bool IsSmooth)
{
    private const double SearchLength = 5;
    private const int SearchPoints = 9;

    /// <summary>
    /// The geometry's beta less the shortcut's: the shortcut is conservative unless this is negative.
    /// </summary>
    public double Gap(FadCase item) => Of(item) - Of(item.Shortcut);

    /// <summary>
    /// The last mean crack size at which the gap changes sign, in the first 5 mm of the range; or NaN.
    /// </summary>
    public double Crossover(FadCase item)
    {
        (double from, double to) = item.Geometry.Sizes;
        double[] sizes = Linear(from, Math.Min(to, from + SearchLength), SearchPoints);

        // From the top, since a sampled gap that vanishes with the crack changes its sign by chance at the bottom.
        foreach ((double left, double right) in sizes.Zip(sizes.Skip(1)).Reverse())
        {
            if (GapAt(left) * GapAt(right) <= 0)
            {
                return IsSmooth
                    ? Root(GapAt, left, right)
                    : left + (right - left) * GapAt(left) / (GapAt(left) - GapAt(right));
            }
        }

        return double.NaN;

        double GapAt(double size) => Gap(item with { Size = size });
    }
}
