using HpcReliability.Compilation;
using HpcReliability.Modeling.Distributions.Tables;
using HpcReliability.Numerics;

namespace HpcReliability.Modeling.Distributions.Families;

/// <summary>
/// The largest or smallest of n variables. Raising F to the power n adds log n to the Gumbel variable -log(-log F), so
/// the map goes through that variable, which keeps its digits in both tails.
/// </summary>
internal sealed class ExtremeDistribution : Distribution
{
    /// <summary>The kinds, by their keys in a model file.</summary>
    public const string Largest = "max_of", Smallest = "min_of", Poisson = "max_of_poisson";

    /// <summary>
    /// With no event, a parent without a lower bound gives 0, or its value at this u if that is less. The 6e-16 below
    /// it is lost beside 1.
    /// </summary>
    public const double LowestU = -8;

    private readonly int side;
    private readonly Lazy<(double Mean, double Sd)> moments;

    private ExtremeDistribution(Distribution parent, string kind, double count, double lower)
        : base(parent.Name, lower, parent.Support.Upper)
    {
        (Parent, Kind, Count, side) = (parent, kind, count, kind == Smallest ? -1 : 1);
        List<MapPiece> pieces = [.. parent.Pieces.Where(piece => piece.Upper >= lower)
            .Select(piece => piece with { End = OwnU(piece.End), Lower = Math.Max(piece.Lower, lower) })];
        if (kind == Poisson && pieces is not [{ IsAtom: true }, ..] && ToStandardNormal(lower) is var end
            && end > -FittedMap.Reach)
        {
            pieces = pieces.Count > 0 ? pieces : [new(double.PositiveInfinity, lower, Support.Upper)];
            pieces.Insert(0, new MapPiece(end, lower, lower));
        }

        Pieces = [.. pieces];
        moments = new(() => Integrate(Pieces.Select(piece => piece.End)));
    }

    public Distribution Parent { get; }

    public string Kind { get; }

    public double Count { get; }

    public override double Mean => moments.Value.Mean;

    public override double StandardDeviation => moments.Value.Sd;

    internal override MapPiece[] Pieces { get; }

    internal override double[] Kinks => Parent.Kinks;

    internal override bool IsRough => Pieces.Length > 0 || Parent.IsRough;

    internal override (double Lower, double Upper) TailIndex => Kind switch
    {
        Largest => (Parent.TailIndex.Lower * Count, Parent.TailIndex.Upper),
        Smallest => (Parent.TailIndex.Lower, Parent.TailIndex.Upper * Count),
        _ => (double.PositiveInfinity, Parent.TailIndex.Upper),
    };

    public static Distribution Of(Distribution parent, string kind, double count)
    {
        Require(
            Positive(count, kind) is >= 1e-12 and <= 1e30, $"{kind} must lie between 1e-12 and 1e30, not {count}");
        double lower = parent.Support.Lower;
        lower = kind == Poisson && double.IsInfinity(lower) ? Math.Min(parent.FromStandardNormal(LowestU), 0) : lower;
        Require(
            kind != Poisson || parent is not ConstantDistribution,
            $"max_of_poisson needs scatter; a constant that may not occur is a mixture of it and 0");
        return parent is ConstantDistribution || (count == 1 && kind != Poisson)
            ? parent
            : new ExtremeDistribution(parent, kind, count, lower);
    }

    public override double FromStandardNormal(double u) =>
        Math.Max(Parent.FromStandardNormal(ParentU(u)), Support.Lower);

    public override double ToStandardNormal(double x) =>
        x < Support.Lower ? double.NegativeInfinity : OwnU(Parent.ToStandardNormal(x));

    internal override Node Map(Node u) => IsDiscrete ? Trace(u, []) : FittedMap.Of(this).Apply(u);

    internal override double LogDensity(double x)
    {
        double u = Parent.ToStandardNormal(x);
        return Math.Log(Count) + Parent.LogDensity(x)
            + (Kind == Poisson ? -Count * StandardNormal.Cdf(-u) : (Count - 1) * StandardNormal.LogCdf(side * u));
    }

    private protected override FormattableString Describe() => Kind switch
    {
        Largest => (FormattableString)$"largest of {Count} of {Parent}",
        Smallest => $"smallest of {Count} of {Parent}",
        _ => $"largest of Poisson({Count}) of {Parent}",
    };

    private double ParentU(double u)
    {
        double z = StandardGumbel.FromStandardNormal(side * u) + Math.Log(Count);
        return Kind != Poisson ? side * StandardGumbel.ToStandardNormal(z)
            : z <= 0 ? double.NegativeInfinity
            : -StandardNormal.QuantileOfLog(-z);
    }

    private double OwnU(double u) => side * StandardGumbel.ToStandardNormal(
        (Kind == Poisson ? -StandardNormal.LogCdf(-u) : StandardGumbel.FromStandardNormal(side * u)) - Math.Log(Count));
}
