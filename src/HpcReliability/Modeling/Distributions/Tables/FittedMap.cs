using HpcReliability.Compilation;

namespace HpcReliability.Modeling.Distributions.Tables;

/// <summary>
/// A map x(u) that has no closed form, as table look-ups. Rows are equally wide if that keeps the table small.
/// Otherwise piecewise-linear tables in front stretch the position, so that only the hard stretches get narrow rows.
/// </summary>
internal sealed class FittedMap
{
    /// <summary>Tables cover at least this |u|. Beyond 38.5 no probability is left in double precision.</summary>
    public const int Reach = 40;

    private const int Terms = PolynomialTable.Terms, MaxSplit = 64, MaxCached = 256;
    private const double FinestEvenRow = 1.0 / 16, CoarseRow = 1;

    private static readonly Dictionary<string, FittedMap> Cache = [];

    private readonly List<PolynomialTable> tables = [];
    private readonly double firstWidth;
    private readonly double? logScale;
    private readonly Interval clamp;

    private FittedMap(Distribution distribution)
    {
        Func<double, double> map = distribution.FromStandardNormal;
        double lowest = map(-PiecewiseFit.Origin), highest = map(PiecewiseFit.Length - PiecewiseFit.Origin);

        // The scale lies near the large end, where x may settle on a bound and must keep its last digits.
        double? scale = lowest >= 0 && lowest < 1e-20 * highest ? map(8)
            : highest <= 0 && highest > 1e-20 * lowest ? map(-8)
            : null;
        var fit = (double.IsNormal(scale ?? 0) ? PiecewiseFit.Try(map, scale, distribution.IsRough) : null)
            ?? PiecewiseFit.Try(map, null, distribution.IsRough)
            ?? throw new ArgumentException($"{distribution} is too extreme to be sampled accurately in both tails");

        logScale = fit.LogScale;
        clamp = new Interval(
            Reached(distribution.Support.Lower, lowest) ?? double.NegativeInfinity,
            Reached(distribution.Support.Upper, highest) ?? double.PositiveInfinity);
        double finest = FinestWidth(fit.Pieces, 0, PiecewiseFit.Length);
        firstWidth = finest >= FinestEvenRow ? finest : CoarseRow;
        LayOut(fit.Pieces);
    }

    public static FittedMap Of(Distribution distribution)
    {
        string key = distribution.ToString();
        lock (Cache)
        {
            if (!Cache.TryGetValue(key, out var map))
            {
                if (Cache.Count >= MaxCached)
                {
                    Cache.Clear();
                }

                Cache[key] = map = new FittedMap(distribution);
            }

            return map;
        }
    }

    public Node Apply(Node u)
    {
        Node x = u * Node.Tunable(1 / firstWidth) + Node.Tunable(PiecewiseFit.Origin / firstWidth - 0.5);
        foreach (var table in tables)
        {
            x = Node.Lookup(table, x);
        }

        x = logScale is { } scale ? Node.Exp(x) * Node.Tunable(scale) : x;
        x = double.IsFinite(clamp.Lower) ? Node.Max(x, Node.Tunable(clamp.Lower)) : x;
        return double.IsFinite(clamp.Upper) ? Node.Min(x, Node.Tunable(clamp.Upper)) : x;
    }

    /// <summary>The bound, if the table's rounding could cross it. An exponential cannot cross 0.</summary>
    private double? Reached(double bound, double nearest) =>
        Math.Abs(nearest - bound) <= 1e-6 * Math.Abs(bound) || (bound == 0 && logScale is null) ? bound : null;

    private void LayOut(IReadOnlyList<PiecewiseFit.Piece> pieces)
    {
        List<double> edges = [];
        for (double edge = 0; edge <= PiecewiseFit.Length; edge += firstWidth)
        {
            edges.Add(edge);
        }

        while (true)
        {
            List<double> finer = [0];
            double[] rows = new double[(edges.Count - 1) * Terms];
            for (int row = 0; row < edges.Count - 1; row++)
            {
                double start = edges[row], width = edges[row + 1] - start;
                double parts = Math.Clamp(width / FinestWidth(pieces, start, start + width), 1, MaxSplit);
                (rows[row * Terms], rows[row * Terms + 1]) = (finer.Count - 1.5 + parts / 2, parts);
                for (int part = 1; part <= parts; part++)
                {
                    finer.Add(start + width * part / parts);
                }
            }

            if (finer.Count == edges.Count)
            {
                tables.Add(ValueTable(pieces, edges));
                return;
            }

            tables.Add(new PolynomialTable(0, rows));
            edges = finer;
        }
    }

    private static PolynomialTable ValueTable(IReadOnlyList<PiecewiseFit.Piece> pieces, List<double> edges)
    {
        double[] rows = new double[(edges.Count - 1) * Terms];
        for (int row = 0; row < edges.Count - 1; row++)
        {
            var piece = pieces[IndexAt(pieces, edges[row])];
            double width = (edges[row + 1] - edges[row]) / piece.Width;
            double centre = (edges[row] - piece.Start) / piece.Width + width / 2 - 0.5;
            Polynomial.Zoom(piece.Polynomial, centre, width).CopyTo(rows, row * Terms);
        }

        return new PolynomialTable(0, rows);
    }

    private static double FinestWidth(IReadOnlyList<PiecewiseFit.Piece> pieces, double from, double to)
    {
        double finest = double.PositiveInfinity;
        for (int i = IndexAt(pieces, from); i < pieces.Count && pieces[i].Start < to; i++)
        {
            finest = Math.Min(finest, pieces[i].Width);
        }

        return finest;
    }

    private static int IndexAt(IReadOnlyList<PiecewiseFit.Piece> pieces, double point)
    {
        int first = 0, last = pieces.Count - 1;
        while (first < last)
        {
            int middle = (first + last + 1) / 2;
            (first, last) = pieces[middle].Start <= point ? (middle, last) : (first, middle - 1);
        }

        return first;
    }
}
