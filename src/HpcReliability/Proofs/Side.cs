using HpcReliability.Compilation;
using HpcReliability.Modeling.Distributions.Tables;
using HpcReliability.Numerics;

namespace HpcReliability.Proofs;

/// <summary>A range of one coordinate. The boxes of a <see cref="Cover"/> share their sides.</summary>
internal sealed class Side
{
    /// <summary>Beyond this, no probability is left in double precision.</summary>
    public const double Reach = 40;

    // Cutting ends here, or it would never end at a jump or a pole.
    private const double Narrowest = 1e-9;

    // Within a narrower side the density is as good as constant.
    private const double Flat = 1e-5;

    private const int RowsPerUnit = 4;

    // The quantile of the lower tail at sqrt(-2 log p), to 1e-9: several times faster than the exact one.
    private static readonly Lazy<PolynomialTable> Quantiles = new(() =>
        Polynomial.Tabulate(t => StandardNormal.QuantileOfLog(-t * t / 2), RowsPerUnit, 1, (int)Reach));

    // Probabilities keep their digits only in the lower tail, so a positive side is mirrored.
    private readonly double mirror, below;

    /// <param name="from">The lower end.</param>
    /// <param name="to">The upper end.</param>
    /// <param name="values">What <see cref="IntervalTape.Along"/> gave for it.</param>
    /// <param name="tail">Where the tails begin whose probability is likely to be negligible.</param>
    public Side(double from, double to, Bounds[] values, double tail)
    {
        (From, To, Values, mirror) = (from, to, values, from + to > 0 ? -1 : 1);
        below = StandardNormal.Cdf(mirror > 0 ? from : -to);

        // Each form is good to 1e-8 where it is used: the difference loses its digits on a thin side.
        Mass = to - from < Flat
            ? (to - from) * StandardNormal.Density((from + to) / 2)
            : Math.Max(StandardNormal.Cdf(mirror > 0 ? to : -from) - below, 0);
        Nearest = Math.Clamp(0, from, to);
        tail = Math.Clamp(tail, 0, Reach - 1);
        Cut = IsUntrimmed ? (from == -Reach ? -tail : tail) : (from + to) / 2;

        // Where the density falls steeply, a cut near the dense end narrows the side for most of its probability.
        // The gain is the share by which it narrows the side that a standard normal point lies in.
        double far = from + to - Nearest, best = 0.5;
        for (double part = 0.25; from * to >= 0 && Mass > 0; part /= 2)
        {
            double cut = double.Lerp(Nearest, far, part);
            double beyond = (StandardNormal.Cdf(-Math.Abs(cut)) - below) / Mass;
            double gain = 1 - (1 - beyond) * part - beyond * (1 - part);
            if (!(gain > best + 0.01))
            {
                break;
            }

            (Cut, best) = (cut, gain);
        }

        // Without the width, a parallel system would have one mode's surface traced ever more finely in boxes that
        // another mode can prove safe. The powers are those that did best on the reference problems.
        Worth = best * best * best * Math.Sqrt(Math.Sqrt(Math.Min(to - from, 1)));
    }

    public double From { get; }

    public double To { get; }

    public Bounds[] Values { get; }

    public double Mass { get; }

    /// <summary>Its value nearest to 0.</summary>
    public double Nearest { get; }

    public bool CanBeCut => To - From > Narrowest;

    /// <summary>The number of its lower part, which that of the upper part follows; 0 until it is cut.</summary>
    public int Parts { get; set; }

    /// <summary>Whether it holds both 0 and a whole tail. Such a side is cut before any other.</summary>
    public bool IsUntrimmed => From < 0 && To > 0 && (From == -Reach || To == Reach);

    /// <summary>Where to cut it.</summary>
    public double Cut { get; }

    /// <summary>What that cut is worth beside those of other sides that are as much to blame.</summary>
    public double Worth { get; }

    /// <summary>A standard normal value within it, from a uniform one.</summary>
    public double Draw(double uniform)
    {
        if (To - From < Flat)
        {
            return From + uniform * (To - From);
        }

        double p = below + uniform * Mass, sign = p > 0.5 ? -mirror : mirror;
        double t = Math.Sqrt(-2 * Math.Log(p > 0.5 ? 1 - p : p));
        return Math.Clamp(sign * Quantiles.Value.At(t * RowsPerUnit), From, To);
    }
}
