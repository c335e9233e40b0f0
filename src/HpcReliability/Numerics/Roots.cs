namespace HpcReliability.Numerics;

/// <summary>
/// Zeros of functions of one variable. <see cref="Polish"/> and <see cref="Bisect"/> give constants of a model's graph,
/// by which the checkpoints of 0.1.0 identify it, so their results must stay as they are, to the last bit.
/// </summary>
internal static class Roots
{
    // Enough to double or halve across the whole range of exponents.
    private const int MostSteps = 2200;

    // On a grid, whose unit is a standard deviation: the error of a root, and the narrowest dip that is looked for.
    // Near a minimum, values differ by the square of the distance, so rounding hides a much narrower one.
    private const double Tolerance = 1e-12, NarrowestDip = 1e-7;

    // Three values within this share of each other are a level stretch, not a dip.
    private const double Level = 1e-6;

    private const double GoldenShare = 0.3819660112501051;

    /// <summary>
    /// The zero of an increasing function that proposes its own next step, such as Newton's. A step that leaves the
    /// bracket, or gains too little, is replaced by bisection.
    /// </summary>
    /// <param name="function">The value at x, and the step to subtract from x.</param>
    /// <param name="guess">Where to start.</param>
    /// <param name="reach">The longest first step. It doubles until the zero is bracketed.</param>
    /// <param name="tolerance">At a value this small, one more step is taken on trust.</param>
    public static double Polish(
        Func<double, (double Value, double Step)> function, double guess, double reach, double tolerance)
    {
        double x = guess, below = double.NegativeInfinity, above = double.PositiveInfinity;
        double lastStep = double.PositiveInfinity;
        for (int iteration = 0; iteration < MostSteps; iteration++)
        {
            var (value, step) = function(x);
            if (Math.Abs(value) <= tolerance || double.IsNaN(value))
            {
                return double.IsFinite(step) ? x - step : x;
            }

            (below, above) = value < 0 ? (x, above) : (below, x);
            double next = x - step;
            bool isInside = next > below && next < above;
            if (double.IsInfinity(above - below))
            {
                next = isInside && Math.Abs(step) <= reach ? next : x - Math.CopySign(reach, value);
                reach *= 2;
            }
            else if (!isInside || Math.Abs(step) > lastStep / 2)
            {
                next = below / 2 + above / 2;
                if (next == below || next == above)
                {
                    return x;
                }
            }

            (lastStep, x) = (Math.Abs(next - x), next);
        }

        return x;
    }

    /// <summary>The zero of an increasing function between two ends, by bisection down to adjacent numbers.</summary>
    public static double Bisect(Func<double, double> function, double below, double above)
    {
        for (double middle = (below + above) / 2; middle > below && middle < above; middle = (below + above) / 2)
        {
            (below, above) = function(middle) < 0 ? (middle, above) : (below, middle);
        }

        return above;
    }

    /// <summary>
    /// What <see cref="Bisect"/> gives, in a third of the calls. Secant steps find a narrow bracket first, and outside
    /// that the sign is known without a call.
    /// </summary>
    /// <param name="guess">Where to start. The slope should be of the order of 1.</param>
    /// <param name="function">It is increasing but for its noise.</param>
    /// <param name="below">The lower end.</param>
    /// <param name="above">The upper end.</param>
    /// <param name="noise">The most by which rounding changes a value.</param>
    public static double BisectFrom(
        double guess, Func<double, double> function, double below, double above, double noise)
    {
        const int MostSecants = 12;
        double value = function(guess), x = guess, step = value, slope = 1;
        for (int k = 0; k < MostSecants && Math.Abs(step) > Tolerance; k++)
        {
            double next = function(x -= step);
            slope = (value - next) / step;
            (value, step) = (next, next / slope);
        }

        double left = x - step - 3 * noise / slope, right = x - step + 3 * noise / slope;
        return left < right && function(left) < -2 * noise && function(right) > 2 * noise
            ? Bisect(y => y <= left ? -1 : y >= right ? 1 : function(y), below, above)
            : Bisect(function, below, above);
    }

    /// <summary>The middle one of all the doubles in a range, so that 64 halvings end any search.</summary>
    public static double MiddleDouble(double below, double above)
    {
        long middle = (long)(((Int128)Rank(below) + Rank(above)) >> 1);
        return Math.CopySign(BitConverter.Int64BitsToDouble(Math.Abs(middle)), middle);

        static long Rank(double x) => Math.Sign(x) * BitConverter.DoubleToInt64Bits(Math.Abs(x));
    }

    /// <summary>
    /// Where a function passes between positive values and others, in rising order, and whether it starts at or below
    /// 0. It may jump or be infinite, but never NaN. A dip that the grid's values show is searched for a pair of roots.
    /// </summary>
    public static (bool StartsBelow, List<double> Roots) OnGrid(Func<double, double> f, double[] grid)
    {
        List<(double X, double Y)> points = new(grid.Length);
        foreach (double x in grid)
        {
            points.Add((x, f(x)));
        }

        for (int i = 1; i < grid.Length - 1; i++)
        {
            if (HiddenCrossing(f, points[i - 1], points[i], points[i + 1]) is { } crossing)
            {
                points.Add(crossing);
            }
        }

        if (points.Count > grid.Length)
        {
            points.Sort();
        }

        List<double> roots = [];
        for (int i = 1; i < points.Count; i++)
        {
            if (points[i].Y <= 0 != points[i - 1].Y <= 0)
            {
                roots.Add(Secant(f, points[i - 1], points[i]));
            }
        }

        return (points[0].Y <= 0, roots);
    }

    /// <summary>
    /// Where the function turns back towards its side of 0, a golden-section search for a point on the other side.
    /// </summary>
    private static (double X, double Y)? HiddenCrossing(
        Func<double, double> f, (double X, double Y) left, (double X, double Y) best, (double X, double Y) right)
    {
        double side = best.Y <= 0 ? -1 : 1, level = side * best.Y;
        if (side * left.Y < level || side * right.Y < level
            || Math.Max(side * left.Y, side * right.Y) <= level * (1 + Level))
        {
            return null;
        }

        for (double from = left.X, to = right.X; to - from > NarrowestDip;)
        {
            double x = best.X + GoldenShare * (to - best.X > best.X - from ? to - best.X : from - best.X), value = f(x);
            if (value <= 0 != best.Y <= 0)
            {
                return (x, value);
            }

            if (side * value < side * best.Y)
            {
                (from, to) = x > best.X ? (best.X, to) : (from, best.X);
                best = (x, value);
            }
            else
            {
                (from, to) = x > best.X ? (from, x) : (x, to);
            }
        }

        return null;
    }

    /// <summary>Secant steps inside the bracket, and bisection whenever two of them have not halved it.</summary>
    private static double Secant(Func<double, double> f, (double X, double Y) left, (double X, double Y) right)
    {
        var (older, newer) = (left, right);
        double checkedWidth = right.X - left.X;
        for (int step = 1; right.X - left.X > 2 * Tolerance; step++)
        {
            double x = newer.X - newer.Y * (newer.X - older.X) / (newer.Y - older.Y);
            bool isSlow = step % 3 == 0 && right.X - left.X > checkedWidth / 2;
            checkedWidth = step % 3 == 0 ? right.X - left.X : checkedWidth;
            x = isSlow || !(x >= left.X && x <= right.X)
                ? (left.X + right.X) / 2
                : Math.Min(Math.Max(x, left.X + Tolerance), right.X - Tolerance);
            (older, newer) = (newer, (x, f(x)));
            (left, right) = newer.Y <= 0 == left.Y <= 0 ? (newer, right) : (left, newer);
        }

        double share = left.Y / (left.Y - right.Y);
        return left.X + (right.X - left.X) * (double.IsNaN(share) ? 0.5 : share);
    }
}
