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

    // The bulk of a component lies within this u of its own. In a thinner stretch of the mixture's u it is overlooked.
    private const double Bulk = 4, Thin = 0.01;

    /// <summary>The pieces, with the smooth ones cut at their leaps, and around a component within a leap.</summary>
    public static MapPiece[] Split(Distribution mixture, MapPiece[] pieces, IEnumerable<Distribution> components)
    {
        List<MapPiece> split = [.. pieces];
        foreach (double u in OnSide(mixture.FromStandardNormal, -1).Concat(OnSide(mixture.FromStandardNormal, 1)))
        {
            int k = MapPiece.IndexAt([.. split], u);

            // A leap at the edge of a piece is a branch already.
            double clearance = Math.Min(split[k].End - u, k > 0 ? u - split[k - 1].End : double.PositiveInfinity);
            if (clearance > 1.0 / StepsPerUnit)
            {
                Cut(split, u, mixture.FromStandardNormal(u));
            }
        }

        foreach (Distribution component in components)
        {
            (double lower, double upper) = (component.FromStandardNormal(-Bulk), component.FromStandardNormal(Bulk));
            (double from, double to) = (mixture.ToStandardNormal(lower), mixture.ToStandardNormal(upper));
            if (lower < upper && to - from < Thin)
            {
                Cut(split, from, lower);
                Cut(split, to, upper);
            }
        }

        return [.. split];
    }

    private static void Cut(List<MapPiece> pieces, double u, double x)
    {
        int k = MapPiece.IndexAt([.. pieces], u);
        MapPiece piece = pieces[k];
        if (x > piece.Lower && x < piece.Upper)
        {
            pieces[k] = piece with { Lower = x };
            pieces.Insert(k, new MapPiece(u, piece.Lower, x));
        }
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
