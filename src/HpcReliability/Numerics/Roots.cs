namespace HpcReliability.Numerics;

internal static class Roots
{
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
        for (int iteration = 0; iteration < 2200; iteration++)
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
}
