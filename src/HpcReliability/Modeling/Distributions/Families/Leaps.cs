namespace HpcReliability.Modeling.Distributions.Families;

/// <summary>
/// Finds where a mixture's map leaps, as a rare component takes over. The slope at the median gives no hint of that,
/// so a search could miss the failures beyond. Each leap therefore starts a piece, which is searched on its own.
/// </summary>
internal static class Leaps
{
    // A leap is a slope this many times the least slope within the unit of u before it.
    private const double Steepening = 3;
    private const int StepsPerUnit = 4, Reach = 37, Halvings = 6;

    /// <summary>The pieces, with the smooth ones cut at their leaps.</summary>
    public static MapPiece[] Split(Distribution mixture, MapPiece[] pieces)
    {
        List<MapPiece> split = [.. pieces];
        foreach (double u in OnSide(mixture.FromStandardNormal, -1).Concat(OnSide(mixture.FromStandardNormal, 1)))
        {
            int k = MapPiece.IndexAt([.. split], u);
            (MapPiece piece, double x) = (split[k], mixture.FromStandardNormal(u));

            // A leap at the edge of a piece is a branch already.
            double clearance = Math.Min(piece.End - u, k > 0 ? u - split[k - 1].End : double.PositiveInfinity);
            if (x > piece.Lower && x < piece.Upper && clearance > 1.0 / StepsPerUnit)
            {
                split[k] = piece with { Lower = x };
                split.Insert(k, new MapPiece(u, piece.Lower, x));
            }
        }

        return [.. split];
    }

    private static IEnumerable<double> OnSide(Func<double, double> map, int side)
    {
        // The scan starts one unit beyond the median on the other side, to have slopes to compare with.
        double At(int step) => side * ((double)step / StepsPerUnit - 1);
        double[] x = [.. Enumerable.Range(0, (Reach + 1) * StepsPerUnit + 1).Select(step => map(At(step)))];
        double[] rises = [.. x.Zip(x.Skip(1), (a, b) => Math.Abs(b - a))];
        int steepest = -1;
        for (int step = StepsPerUnit; step < rises.Length; step++)
        {
            if (rises[step] > Steepening * rises[(step - StepsPerUnit)..step].Min() && double.IsFinite(rises[step]))
            {
                steepest = steepest < 0 || rises[step] > rises[steepest] ? step : steepest;
            }
            else if (steepest >= 0)
            {
                yield return Steepest(map, At(steepest), At(steepest + 1));
                steepest = -1;
            }
        }
    }

    /// <summary>A point just beyond the steepest part between two others, by halving.</summary>
    private static double Steepest(Func<double, double> map, double near, double far)
    {
        for (int halving = 0; halving < Halvings; halving++)
        {
            double middle = (near + far) / 2, x = map(middle);
            (near, far) = Math.Abs(x - map(near)) > Math.Abs(map(far) - x) ? (near, middle) : (middle, far);
        }

        return far;
    }
}
