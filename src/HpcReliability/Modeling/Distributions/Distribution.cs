using System.Globalization;
using HpcReliability.Compilation;
using HpcReliability.Modeling.Distributions;
using HpcReliability.Modeling.Distributions.Families;
using HpcReliability.Numerics;

namespace HpcReliability;

/// <summary>The probability distribution of one variable.</summary>
/// <remarks>
/// A factory that is given impossible values throws an <see cref="ArgumentException"/> with the cause.
/// </remarks>
public abstract partial class Distribution
{
    private protected Distribution(string name, double lower, double upper) =>
        (Name, Support) = (name, new Interval(lower, upper));

    /// <summary>
    /// The family as a model file spells it, such as <c>gumbel_min</c>; <c>constant</c> without scatter.
    /// </summary>
    public string Name { get; }

    /// <summary>The values that the variable can take. Either end may be infinite.</summary>
    public Interval Support { get; }

    /// <summary>The mean, after any truncation; infinite if it does not exist.</summary>
    public abstract double Mean { get; }

    /// <summary>
    /// The standard deviation, after any truncation; 0 for a constant, infinite if it does not exist.
    /// </summary>
    public abstract double StandardDeviation { get; }

    /// <summary>The values at which the density has a corner or a step, ascending.</summary>
    internal virtual double[] Kinks => [];

    /// <summary>
    /// The pieces of a map that stands still or leaps, ascending in u. Empty if it is one smooth piece.
    /// </summary>
    internal virtual MapPiece[] Pieces => [];

    /// <summary>
    /// The same for a variable that no other is joined to. Its map need not rise, so they may come in another order.
    /// </summary>
    internal virtual MapPiece[] PiecesIfIndependent => Pieces;

    /// <summary>Whether it takes only separate values.</summary>
    internal bool IsDiscrete => Pieces.Length > 0 && Array.TrueForAll(Pieces, piece => piece.IsAtom);

    /// <summary>Whether some single value has a probability of its own.</summary>
    internal bool HasAtoms => Array.Exists(Pieces, piece => piece.IsAtom);

    /// <summary>Whether the map may have jumps or corners, which no polynomial follows.</summary>
    internal virtual bool IsRough => Pieces.Length > 0;

    /// <summary>For each tail, the order from which moments do not exist.</summary>
    internal virtual (double Lower, double Upper) TailIndex => (double.PositiveInfinity, double.PositiveInfinity);

    /// <summary>Its keys in a model file, where they cannot be read off its moments and quantiles.</summary>
    internal virtual Dictionary<string, double>? OwnKeys => null;

    /// <summary>The x whose probability of not being exceeded is Phi(u).</summary>
    public abstract double FromStandardNormal(double u);

    /// <summary>
    /// The inverse of <see cref="FromStandardNormal"/>; infinite outside the support. For a value that has a
    /// probability of its own, the largest u that gives it.
    /// </summary>
    public abstract double ToStandardNormal(double x);

    /// <summary>The probability of a value of at most x.</summary>
    public double Cdf(double x) => x >= Support.Upper ? 1 : StandardNormal.Cdf(ToStandardNormal(x));

    /// <summary>The value that is not exceeded with the given probability.</summary>
    public double Quantile(double probability)
    {
        Require(probability is >= 0 and <= 1, $"a probability must lie between 0 and 1, not {probability}");
        return FromStandardNormal(StandardNormal.Quantile(probability));
    }

    /// <summary>This distribution, given that the value lies between two bounds. Either may be infinite.</summary>
    public Distribution Truncate(double lower, double upper)
    {
        Require(lower < upper, $"truncate needs its lower bound below its upper bound, not [{lower}, {upper}]");
        if (lower <= Support.Lower && upper >= Support.Upper)
        {
            return this;
        }

        Require(
            lower < Support.Upper && upper > Support.Lower,
            $"truncate = [{lower}, {upper}] leaves nothing of a variable in [{Support.Lower}, {Support.Upper}]");
        return Restrict(Math.Max(lower, Support.Lower), Math.Min(upper, Support.Upper));
    }

    /// <summary>The family and its values, with every digit.</summary>
    public override string ToString() => Describe().ToString(CultureInfo.InvariantCulture);

    /// <summary><see cref="FromStandardNormal"/> as operations of a graph, with every key a tunable constant.</summary>
    /// <exception cref="ArgumentException">No table reproduces the map accurately.</exception>
    internal abstract Node Map(Node u);

    /// <summary>
    /// The map with a switch between any two <see cref="Pieces"/>, so that each is a branch of the failure region.
    /// </summary>
    /// <param name="u">The standard normal variable.</param>
    /// <param name="leaves">Receives the nodes below those switches, which count as smooth.</param>
    /// <param name="isIndependent">Whether it has no correlation and no copula.</param>
    internal Node Trace(Node u, List<Node> leaves, bool isIndependent = false)
    {
        MapPiece[] pieces = isIndependent ? PiecesIfIndependent : Pieces;
        if (pieces.Length == 0)
        {
            leaves.Add(Map(u));
            return leaves[^1];
        }

        leaves.Add(u);
        Node? smooth = IsDiscrete ? null : (Node?)Map(u);
        return MapPiece.Choose(pieces, u, k =>
        {
            (double end, double lower, double upper) = pieces[k];
            if (pieces[k].IsAtom)
            {
                Require(
                    k == 0 || !(end - pieces[k - 1].End < MapPiece.LeastWidth),
                    $"the value {lower} is too rare to lie between common ones; give it a bernoulli variable");
                return Node.Tunable(lower);
            }

            Node x = double.IsFinite(lower) ? Node.Max(smooth!.Value, Node.Tunable(lower)) : smooth!.Value;
            leaves.Add(double.IsFinite(upper) ? Node.Min(x, Node.Tunable(upper)) : x);
            return leaves[^1];
        });
    }

    /// <summary>The logarithm of the density, for x inside the support.</summary>
    internal abstract double LogDensity(double x);

    internal static void Require(bool holds, FormattableString cause)
    {
        if (!holds)
        {
            throw new ArgumentException(cause.ToString(CultureInfo.InvariantCulture));
        }
    }

    /// <summary>Text that tells this distribution from every other, and so can be the key of a cache.</summary>
    private protected abstract FormattableString Describe();

    private protected virtual Distribution Restrict(double lower, double upper) =>
        new TruncatedDistribution(this, lower, upper);

    /// <summary>The moments by quadrature, which is told where the map has steps or corners.</summary>
    private protected (double Mean, double Sd) Integrate(IEnumerable<double> breaks)
    {
        double index = Math.Min(TailIndex.Lower, TailIndex.Upper);
        (double mean, double sd) = index > 1
            ? NormalQuadrature.Moments(FromStandardNormal, breaks)
            : (double.PositiveInfinity, 0);
        return (mean, index > 2 ? sd : double.PositiveInfinity);
    }
}
