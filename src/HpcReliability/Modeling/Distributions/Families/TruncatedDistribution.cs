using HpcReliability.Compilation;
using HpcReliability.Modeling.Distributions.Tables;
using HpcReliability.Numerics;

namespace HpcReliability.Modeling.Distributions.Families;

/// <summary>
/// A parent distribution between two bounds. Probabilities are differences of the parent's tails, in logarithms. Close
/// to a bound that difference would cancel, so there the density is integrated instead.
/// </summary>
internal sealed class TruncatedDistribution : Distribution
{
    /// <summary>A difference below exp(-3) of the tail that it is taken from counts as cancelling.</summary>
    private const double LogCancellation = -3;

    private readonly Distribution parent;
    private readonly Bound lower, upper;
    private readonly double logMass;
    private readonly Lazy<(double Mean, double Sd)> moments;

    public TruncatedDistribution(Distribution parent, double lower, double upper) : base(parent.Name, lower, upper)
    {
        Require(!parent.HasAtoms, $"truncate a {parent.Name} variable before taking its largest or smallest");
        this.parent = parent;
        this.lower = new Bound(lower, parent.ToStandardNormal(lower), Inwards: 1);
        this.upper = new Bound(upper, -parent.ToStandardNormal(upper), Inwards: -1);
        logMass = this.lower.U > this.upper.U ? LogMassFrom(this.lower, upper) : LogMassFrom(this.upper, lower);
        Require(logMass > -1e4, $"truncate = [{lower}, {upper}] lies so far out that it holds no probability");
        moments = new(IntegrateMoments);
    }

    public Distribution Parent => parent;

    public override double Mean => moments.Value.Mean;

    public override double StandardDeviation => moments.Value.Sd;

    internal override bool IsRough => parent.IsRough;

    internal override (double Lower, double Upper) TailIndex => (
        double.IsInfinity(lower.X) ? parent.TailIndex.Lower : double.PositiveInfinity,
        double.IsInfinity(upper.X) ? parent.TailIndex.Upper : double.PositiveInfinity);

    public override double FromStandardNormal(double u)
    {
        var bound = u <= 0 ? lower : upper;
        double logTarget = StandardNormal.LogCdf(-Math.Abs(u)) + logMass, logTail = bound.LogTail;
        if (double.IsNegativeInfinity(logTarget))
        {
            return bound.X;
        }

        if (logTarget - logTail < LogCancellation && DistanceHolding(bound, logTarget) is var distance and >= 0)
        {
            return bound.X + bound.Inwards * distance;
        }

        double parentU = bound.U <= 0
            ? StandardNormal.QuantileOfLog(Elementary.LogSum(logTail, logTarget))
            : -StandardNormal.QuantileOfLog(logTail + Elementary.LogComplement(logTarget - logTail));
        return Math.Clamp(parent.FromStandardNormal(bound.Inwards * parentU), lower.X, upper.X);
    }

    public override double ToStandardNormal(double x)
    {
        if (!(x > lower.X && x < upper.X))
        {
            return x <= lower.X ? double.NegativeInfinity : x >= upper.X ? double.PositiveInfinity : x;
        }

        double logBelow = LogMassFrom(lower, x) - logMass;
        return logBelow <= -Elementary.LogTwo
            ? StandardNormal.QuantileOfLog(logBelow)
            : -StandardNormal.QuantileOfLog(LogMassFrom(upper, x) - logMass);
    }

    internal override Node Map(Node u) => FittedMap.Of(this).Apply(u);

    internal override double LogDensity(double x) => parent.LogDensity(x) - logMass;

    private protected override Distribution Restrict(double lower, double upper) => parent.Truncate(lower, upper);

    private protected override FormattableString Describe() => $"{parent} truncated to [{lower.X}, {upper.X}]";

    /// <summary>The logarithm of the parent's probability between a bound and x.</summary>
    private double LogMassFrom(Bound bound, double x)
    {
        double u = bound.Inwards * parent.ToStandardNormal(x);
        var (larger, smaller) = bound.U <= 0
            ? (StandardNormal.LogCdf(u), bound.LogTail)
            : (bound.LogTail, StandardNormal.LogCdf(-u));
        double difference =
            larger > smaller ? larger + Elementary.LogComplement(smaller - larger) : double.NegativeInfinity;
        return difference - bound.LogTail < LogCancellation && LogIntegral(bound, Math.Abs(x - bound.X)) is var integral
            && !double.IsNaN(integral) ? integral : difference;
    }

    // A table's density has a step at each of its values, and the bound may be one of them.
    private double LogDensityAt(Bound bound) => parent.LogDensity(
        !parent.IsRough ? bound.X : bound.Inwards > 0 ? Math.BitIncrement(bound.X) : Math.BitDecrement(bound.X));

    /// <summary>Newton's method on <see cref="LogIntegral"/>; NaN where that fails.</summary>
    private double DistanceHolding(Bound bound, double logTarget)
    {
        double distance = Math.Exp(logTarget - LogDensityAt(bound));
        for (int iteration = 0; iteration < 20 && bound.X + distance != bound.X; iteration++)
        {
            double logDensity = parent.LogDensity(bound.X + bound.Inwards * distance);
            double step = Math.Exp(logTarget - logDensity) - Math.Exp(LogIntegral(bound, distance) - logDensity);
            distance += step;
            if (!(Math.Abs(step) > 1e-7 * distance))
            {
                break;
            }
        }

        return double.IsFinite(distance) ? distance : double.NaN;
    }

    /// <summary>
    /// The parent's log-probability within a distance of a bound; NaN if the density is too uneven there.
    /// </summary>
    private double LogIntegral(Bound bound, double distance)
    {
        double logAtBound = LogDensityAt(bound), reached = 0, total = 0;
        double[] kinks = parent.Kinks;
        for (int k = 0; k < kinks.Length; k++)
        {
            double toKink = bound.Inwards * (kinks[bound.Inwards > 0 ? k : ^(k + 1)] - bound.X);
            if (toKink > 0 && toKink < distance)
            {
                (total, reached) = (total + Part(reached, toKink / distance), toKink / distance);
            }
        }

        return Math.Log(distance) + logAtBound + Math.Log(total + Part(reached, 1));

        double Part(double from, double to)
        {
            double sum = 0;
            double[] nodes = GaussLegendre.Eight.Nodes, weights = GaussLegendre.Eight.Weights;
            for (int i = 0; i < nodes.Length && from < to; i++)
            {
                double x = bound.X + bound.Inwards * distance * (from + (to - from) * nodes[i]);
                double change = parent.LogDensity(x) - logAtBound;
                sum += Math.Abs(change) < 0.7 ? weights[i] * Math.Exp(change) : double.NaN;
            }

            return sum * (to - from);
        }
    }

    private (double Mean, double Sd) IntegrateMoments()
    {
        bool isOpen = double.IsInfinity(upper.X) || TailIndex.Lower <= 2;
        if (isOpen && double.IsInfinity(parent.Mean))
        {
            return (double.PositiveInfinity, double.PositiveInfinity);
        }

        var (mean, sd) = NormalQuadrature.Moments(FromStandardNormal);
        return (mean, isOpen && double.IsInfinity(parent.StandardDeviation) ? double.PositiveInfinity : sd);
    }

    /// <summary>
    /// A bound, with the parent's u there. U is mirrored at the upper bound, so that it grows inwards.
    /// </summary>
    private readonly record struct Bound(double X, double U, int Inwards)
    {
        /// <summary>The smaller of the parent's two tails at the bound.</summary>
        public double LogTail { get; } = StandardNormal.LogCdf(-Math.Abs(U));
    }
}
