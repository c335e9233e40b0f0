using HpcReliability.Modeling.Distributions;
using HpcReliability.Numerics;
using static HpcReliability.Distribution;

namespace HpcReliability.Modeling;

/// <summary>Turns correlations of any kind into those of the Gaussian copula, and remembers them.</summary>
internal sealed class CorrelationConverter
{
    // A value with a greater probability makes ties that a rank correlation would show.
    private const double LargestTie = 0.01;

    private const int MostRemembered = 100_000;

    private readonly Dictionary<(Distribution, Distribution, double), double> known = [];
    private readonly HashSet<Marginal> withoutTies = [];
    private (Distribution? First, Distribution? Second, Nataf? Relation) last;

    /// <param name="a">One variable, which has scatter.</param>
    /// <param name="b">The other.</param>
    /// <param name="rho">Their correlation.</param>
    /// <param name="kind">What it measures.</param>
    /// <param name="isPlain">Whether the result must have the very bits that version 0.1.0 gave.</param>
    /// <exception cref="ArgumentException">No copula gives this correlation.</exception>
    public double InCopula(Marginal a, Marginal b, double rho, CorrelationKind kind, bool isPlain)
    {
        if (kind == CorrelationKind.Normal)
        {
            return rho;
        }

        if (a.IsDependent || b.IsDependent)
        {
            throw new ArgumentException(
                "the keys of one depend on other variables, so only kind = \"normal\" is possible: it correlates "
                + "their scatter for given keys");
        }

        if (kind != CorrelationKind.Pearson)
        {
            RequireNoTies(a);
            RequireNoTies(b);
            return kind == CorrelationKind.Spearman ? 2 * Math.Sin(Math.PI * rho / 6) : Math.Sin(Math.PI * rho / 2);
        }

        if (!known.TryGetValue((a.Distribution, b.Distribution, rho), out double found))
        {
            found = RelationOf(a.Distribution, b.Distribution).InCopula(rho, toTheLastBit: isPlain);
            _ = known.Count < MostRemembered && known.TryAdd((a.Distribution, b.Distribution, rho), found);
        }

        return found;
    }

    /// <summary>The Pearson correlation of a pair of variables with fixed keys and finite variances.</summary>
    public double Pearson(CorrelatedPair pair, Distribution first, Distribution second) =>
        pair.Kind == CorrelationKind.Pearson ? pair.Rho : RelationOf(first, second).Pearson(pair.InCopula);

    private Nataf RelationOf(Distribution first, Distribution second)
    {
        last = last.First == first && last.Second == second ? last : (first, second, new Nataf(first, second));
        return last.Relation!;
    }

    private void RequireNoTies(Marginal marginal)
    {
        MapPiece[] pieces = withoutTies.Add(marginal) ? marginal.Distribution.Pieces : [];
        for (int k = 0; k < pieces.Length; k++)
        {
            double mass = StandardNormal.Cdf(pieces[k].End) - (k > 0 ? StandardNormal.Cdf(pieces[k - 1].End) : 0);
            Require(
                !pieces[k].IsAtom || mass <= LargestTie,
                $"the value {pieces[k].Lower} gives tied ranks, which have no one meaning; use kind = \"normal\"");
        }
    }
}
