using HpcReliability.Compilation;
using HpcReliability.Modeling.Distributions.Tables;
using HpcReliability.Numerics;

namespace HpcReliability.Modeling.Distributions.Families;

/// <summary>
/// A variable between two bounds that is a simple function of Phi(u). Each half is measured from its own bound by the
/// probability of its own tail, so a bound at 0 is approached with full relative accuracy.
/// </summary>
internal abstract class BoundedDistribution(string name, double lower, double upper) : Distribution(name, lower, upper)
{
    // Phi falls by a factor of e^38 in one unit of u at the far end, so the rows are narrow.
    private const int RowsPerUnit = 32;

    private static readonly Lazy<PolynomialTable> Tail = new(() =>
        Polynomial.Tabulate(distance => StandardNormal.Cdf(-distance), RowsPerUnit, 0, FittedMap.Reach));

    protected double Width => Support.Upper - Support.Lower;

    public sealed override double FromStandardNormal(double u) =>
        ValueAt((Node)u < 0, StandardNormal.Cdf(-Math.Abs(u))).Value;

    public sealed override double ToStandardNormal(double x)
    {
        x = Math.Clamp(x, Support.Lower, Support.Upper);
        var (below, above) = Probabilities((x - Support.Lower) / Width, (Support.Upper - x) / Width);
        return below <= above ? StandardNormal.Quantile(below) : -StandardNormal.Quantile(above);
    }

    internal sealed override Node Map(Node u)
    {
        // Abs would have no slope at u = 0, where FORM starts.
        Node distance = u * Node.If(u < 0, -RowsPerUnit, RowsPerUnit);
        Node tail = Node.Lookup(Tail.Value, distance);
        return ValueAt(u < 0, tail);
    }

    /// <summary>The value in one half, where Phi(-|u|) is the tail.</summary>
    protected abstract Node ValueAt(Condition<Node> isLowerHalf, Node tail);

    /// <summary>The probabilities on either side of a point, from the shares of the width on either side.</summary>
    protected abstract (double Below, double Above) Probabilities(double shareBelow, double shareAbove);

    /// <summary>The value whose distance from the nearer bound is a share of the width.</summary>
    protected Node AtShare(Condition<Node> isLowerHalf, Node share)
    {
        Node distance = share * Node.Tunable(Width);
        return Node.If(isLowerHalf, Node.Tunable(Support.Lower) + distance, Node.Tunable(Support.Upper) - distance);
    }
}
