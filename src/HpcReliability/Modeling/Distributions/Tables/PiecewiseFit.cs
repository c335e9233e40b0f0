using HpcReliability.Compilation;
using HpcReliability.Numerics;

namespace HpcReliability.Modeling.Distributions.Tables;

/// <summary>
/// Polynomial pieces that reproduce a map x(u), found by halving until each passes a check against the map itself.
/// They hold x, or log(x / scale) where x spans too many orders of magnitude.
/// </summary>
internal sealed class PiecewiseFit
{
    /// <summary>The pieces cover 0 to Length, in the coordinate u + Origin.</summary>
    public const int Length = 88;

    /// <summary>
    /// No round u falls on a seam between rows of different widths, where the slope would be ambiguous.
    /// </summary>
    public const double Origin = 44.10610329539459;

    private const double FirstWidth = 4, FinestWidth = 1.0 / (1L << 42);
    private const int MaxPieces = 6000;

    // Across a jump, a piece this narrow may be constant: that moves the jump by less than the promised error in u.
    private const double JumpWidth = 1.0 / (1L << 38);

    // The promise is 1e-11 max(1, |u|) in u, or a few ULP of x. The rest is left for the points between the checks.
    private const double ToleranceInU = 3e-12, RelativeTolerance = 1.1e-15;
    private const double Tiny = 1e-304, Huge = 1e300;

    private static readonly double[] CheckPoints = [0, -0.5, 0.5, -0.35355, 0.35355];

    private readonly Func<double, double> map;
    private readonly bool mayJump;
    private readonly List<Piece> pieces = [];

    private PiecewiseFit(Func<double, double> map, double? logScale, bool mayJump) =>
        (this.map, LogScale, this.mayJump) = (map, logScale, mayJump);

    /// <summary>Null if the pieces hold x itself.</summary>
    public double? LogScale { get; }

    /// <summary>In order of u. Each width is a power of two, and each start a multiple of the width.</summary>
    public IReadOnlyList<Piece> Pieces => pieces;

    /// <summary>Null if the accuracy cannot be reached.</summary>
    public static PiecewiseFit? Try(Func<double, double> map, double? logScale, bool mayJump)
    {
        var fit = new PiecewiseFit(map, logScale, mayJump);
        for (double start = 0; start < Length; start += FirstWidth)
        {
            if (!fit.Cover(start, FirstWidth))
            {
                return null;
            }
        }

        return fit;
    }

    private bool Cover(double start, double width)
    {
        double centre = start + width / 2 - Origin;
        double[] polynomial = Polynomial.Interpolate(Target, centre, width);
        bool isAccurate = IsAccurate(new PolynomialTable(0, polynomial), centre, width);
        if (mayJump && width <= JumpWidth)
        {
            Array.Clear(polynomial);
            (polynomial[0], isAccurate) = (Target(centre), true);
        }

        if (isAccurate)
        {
            pieces.Add(new Piece(start, width, polynomial));
            return pieces.Count < MaxPieces;
        }

        return width > FinestWidth && Cover(start, width / 2) && Cover(start + width / 2, width / 2);
    }

    private double Target(double u)
    {
        double x = Math.Clamp(map(u), -1e4 * Huge, 1e4 * Huge);
        return LogScale is { } scale
            ? Elementary.LogRatio(x == 0 ? Math.CopySign(double.Epsilon, scale) : x, scale)
            : x;
    }

    private bool IsAccurate(PolynomialTable row, double centre, double width)
    {
        foreach (double offset in CheckPoints)
        {
            double u = centre + width * offset, exact = map(u);
            var (fitted, slope, _) = row.WithDerivatives(offset);
            if (LogScale is { } scale)
            {
                fitted = Elementary.ScaledExp(scale, fitted);
                slope *= fitted;
            }

            double allowed =
                ToleranceInU * Math.Max(1, Math.Abs(u)) * slope / width + RelativeTolerance * Math.Abs(exact);
            bool isOutOfRange = Math.Max(Math.Abs(exact), Math.Abs(fitted)) < Tiny
                || Math.Min(Math.Abs(exact), Math.Abs(fitted)) > Huge;
            if (!isOutOfRange && !(Math.Abs(fitted - exact) <= allowed && double.IsFinite(allowed)))
            {
                return false;
            }
        }

        return true;
    }

    internal sealed record Piece(double Start, double Width, double[] Polynomial);
}
