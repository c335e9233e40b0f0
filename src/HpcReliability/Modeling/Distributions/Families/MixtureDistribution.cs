using HpcReliability.Compilation;
using HpcReliability.Modeling.Distributions.Tables;
using HpcReliability.Numerics;

namespace HpcReliability.Modeling.Distributions.Families;

/// <summary>
/// F is a weighted sum of the components' own. The map inverts that sum, so the variable has one coordinate and rises
/// with it.
/// </summary>
internal sealed class MixtureDistribution : Distribution
{
    // The search stops at this miss in u. Newton's method may leave its bracket so often before bisection takes over.
    private const double Tolerance = 1e-13;
    private const int MostNewtonSteps = 12;

    // Fitting the map takes about a tenth of a second for each.
    private const int MostWithScatter = 50;

    private readonly Distribution[] components;
    private readonly double[] weights;

    // The components that have a weight, with each value of a discrete one as a constant.
    private readonly (Distribution Law, double Weight)[] parts;

    // The atoms, and the stretches between them and between the gaps of the support.
    private readonly MapPiece[] stretches;

    private MixtureDistribution(Distribution[] components, double[] weights, (Distribution Law, double Weight)[] parts)
        : base("mixture", parts.Min(part => part.Law.Support.Lower), parts.Max(part => part.Law.Support.Upper))
    {
        (this.components, this.weights, this.parts) = (components, weights, parts);
        stretches = FindStretches();
    }

    public IReadOnlyList<Distribution> Components => components;

    public override double Mean => parts.Sum(part => part.Weight * part.Law.Mean);

    public override double StandardDeviation => Mean is var mean && double.IsFinite(mean)
        ? Vectors.Norm([.. parts.Select(
            part => Math.Sqrt(part.Weight) * double.Hypot(part.Law.StandardDeviation, part.Law.Mean - mean))])
        : double.PositiveInfinity;

    internal override MapPiece[] Pieces => field ??=
        Leaps.Split(this, stretches, parts.Select(part => part.Law)) is { Length: > 1 } pieces ? pieces : [];

    internal override bool IsRough => true;

    internal override (double Lower, double Upper) TailIndex =>
        (parts.Min(part => part.Law.TailIndex.Lower), parts.Min(part => part.Law.TailIndex.Upper));

    internal override Dictionary<string, double> OwnKeys => KeyLists.Of(("weights", weights));

    /// <summary>The weights sum to 1.</summary>
    public static Distribution Of(Distribution[] components, double[] weights)
    {
        (Distribution Law, double Weight)[] parts = [.. components.Zip(weights)
            .SelectMany(part => part.First is DiscreteDistribution discrete
                ? discrete.Atoms.Select(atom => (Constant(atom.Value), atom.Weight * part.Second))
                : [part])
            .Where(part => part.Item2 > 0)];
        Require(
            parts.Count(part => part.Law is not ConstantDistribution) <= MostWithScatter,
            $"a mixture can have at most {MostWithScatter} components with scatter");
        return parts is [var only] ? only.Law
            : Array.TrueForAll(parts, part => part.Law is ConstantDistribution)
                ? Discrete([.. parts.Select(part => part.Law.Mean)], [.. parts.Select(part => part.Weight)])
            : new MixtureDistribution(components, weights, parts);
    }

    public override double FromStandardNormal(double u)
    {
        if (!double.IsFinite(u))
        {
            return u > 0 ? Support.Upper : u < 0 ? Support.Lower : u;
        }

        (_, double below, double above) = stretches[MapPiece.IndexAt(stretches, u)];
        double x = below == above ? below : Guess(u);
        for (int step = 0; below < above; step++)
        {
            x = x > below && x < above && step < MostNewtonSteps ? x : Roots.MiddleDouble(below, above);
            if (x == below || x == above)
            {
                return double.IsInfinity(below) ? below : above;
            }

            double reached = ToStandardNormal(x), miss = reached - u;
            double next = x - miss * Math.Exp(StandardNormal.LogDensity(reached) - LogDensity(x));
            (below, above) = miss < 0 ? (x, above) : (below, x);
            if (Math.Abs(miss) <= Tolerance * Math.Max(1, Math.Abs(u)))
            {
                // In a valley between components, Newton's last step could go anywhere.
                return Math.Abs(next - x) <= 1e-9 * Math.Abs(x) ? Math.Clamp(next, below, above) : x;
            }

            // A step too small to move x proves nothing: far out, the two logarithms have lost all their digits.
            x = next != x ? next : miss < 0 ? Math.BitIncrement(x) : Math.BitDecrement(x);
        }

        return x;
    }

    public override double ToStandardNormal(double x)
    {
        double logBelow = double.NegativeInfinity, logAbove = double.NegativeInfinity;
        foreach ((Distribution law, double weight) in parts)
        {
            double u = UpTo(law, x);
            logBelow = Elementary.LogSum(logBelow, Math.Log(weight) + StandardNormal.LogCdf(u));
            logAbove = Elementary.LogSum(logAbove, Math.Log(weight) + StandardNormal.LogCdf(-u));
        }

        return logBelow < logAbove ? StandardNormal.QuantileOfLog(logBelow) : -StandardNormal.QuantileOfLog(logAbove);
    }

    internal override Node Map(Node u) => FittedMap.Of(this).Apply(u);

    internal override double LogDensity(double x)
    {
        double sum = double.NegativeInfinity;
        foreach ((Distribution law, double weight) in parts)
        {
            bool isInside = x > law.Support.Lower && x < law.Support.Upper;
            sum = isInside ? Elementary.LogSum(sum, Math.Log(weight) + law.LogDensity(x)) : sum;
        }

        return sum;
    }

    private protected override Distribution Restrict(double lower, double upper)
    {
        (Distribution Law, double Weight)[] kept =
            [.. parts.Select(part => (part.Law, part.Weight * Mass(part.Law))).Where(part => part.Item2 > 0)];
        Require(kept.Length > 0, $"truncate = [{lower}, {upper}] holds no probability");
        return Mixture(
            [.. kept.Select(part => part.Law.Truncate(lower, upper))], [.. kept.Select(part => part.Weight)]);

        double Mass(Distribution law)
        {
            double from = UpTo(law, law.StandardDeviation == 0 || law.HasAtoms ? Math.BitDecrement(lower) : lower);
            double to = UpTo(law, upper), side = from > 0 ? -1 : 1;
            return side * (StandardNormal.Cdf(side * to) - StandardNormal.Cdf(side * from));
        }
    }

    private protected override FormattableString Describe() =>
        $"mixture(weights = {KeyLists.Show(weights)}, of = [{string.Join(", ", components.AsEnumerable())}])";

    /// <summary>The u whose Phi is the probability of at most x.</summary>
    private static double UpTo(Distribution law, double x) =>
        x >= law.Support.Upper ? double.PositiveInfinity : law.ToStandardNormal(x);

    /// <summary>The farthest value at which one component alone fills the tail. Far out, that is the answer.</summary>
    private double Guess(double u)
    {
        double side = u > 0 ? 1 : -1, logTail = StandardNormal.LogCdf(-side * u), farthest = double.NegativeInfinity;
        foreach ((Distribution law, double weight) in parts)
        {
            double logShare = Math.Min(logTail - Math.Log(weight), 0);
            farthest = logShare == 0 ? farthest
                : Math.Max(farthest, side * law.FromStandardNormal(-side * StandardNormal.QuantileOfLog(logShare)));
        }

        return double.IsNegativeInfinity(farthest)
            ? parts.MaxBy(part => part.Weight).Law.FromStandardNormal(u)
            : side * farthest;
    }

    private MapPiece[] FindStretches()
    {
        MapPiece[] all = [.. parts.SelectMany(part => part.Law.Pieces is { Length: > 0 } own
            ? own
            : [new MapPiece(0, part.Law.Support.Lower, part.Law.Support.Upper)])];
        double[] edges = [.. all.SelectMany(piece => new[] { piece.Lower, piece.Upper }).Distinct().Order()];
        List<MapPiece> found = [];
        for (int k = 0; k < edges.Length; k++)
        {
            double edge = edges[k], next = k + 1 < edges.Length ? edges[k + 1] : double.NaN;
            if (Array.Exists(all, piece => piece.IsAtom && piece.Lower == edge))
            {
                found.Add(new MapPiece(ToStandardNormal(edge), edge, edge));
            }

            if (Array.Exists(all, piece => piece.Lower <= edge && piece.Upper >= next))
            {
                bool isAtomNext = Array.Exists(all, piece => piece.IsAtom && piece.Lower == next);
                bool goesOn = found is [.., { IsAtom: false } last] && last.Upper == edge;
                double end = ToStandardNormal(isAtomNext ? Math.BitDecrement(next) : next);
                found = [.. found.SkipLast(goesOn ? 1 : 0), new(end, goesOn ? found[^1].Lower : edge, next)];
            }
        }

        return [.. found];
    }
}
