using HpcReliability.Compilation;
using HpcReliability.Numerics;

namespace HpcReliability.Modeling.Distributions.Families;

/// <summary>A variable that takes separate values: x(u) is a staircase.</summary>
internal sealed class DiscreteDistribution : Distribution
{
    // A sum of weights and the same probability as it is written differ in their last bits. Both mean the lower value.
    private const double Rounding = 1e-13;

    // A value with less than this share of the probability on each side of it has a step too thin to find or sample.
    private const double ThinShare = 1e-3;

    private readonly double[] values, weights;

    private DiscreteDistribution(string name, double[] values, double[] weights, (double Value, double Weight)[] atoms)
        : base(name, atoms[0].Value, atoms[^1].Value)
    {
        (this.values, this.weights) = (values, weights);
        (Pieces, PiecesIfIndependent) = (StepsOf(atoms), StepsOf(ThinInTail(atoms)));
        double mean = Mean = Vectors.Dot(values, weights);
        StandardDeviation = Vectors.Norm([.. values.Zip(weights, (x, weight) => (x - mean) * Math.Sqrt(weight))]);
    }

    public override double Mean { get; }

    public override double StandardDeviation { get; }

    /// <summary>The values as they were given, with their probabilities.</summary>
    public IEnumerable<(double Value, double Weight)> Atoms => values.Zip(weights);

    internal override MapPiece[] Pieces { get; }

    internal override MapPiece[] PiecesIfIndependent { get; }

    internal override Dictionary<string, double> OwnKeys =>
        Name == "bernoulli" ? new() { ["p"] = weights[1] } : KeyLists.Of(("values", values), ("weights", weights));

    /// <summary>The values may come in any order, and repeat. The weights sum to 1.</summary>
    public static Distribution Of(string name, double[] values, double[] weights)
    {
        (double Value, double Weight)[] atoms = [.. values.Zip(weights).Where(atom => atom.Second > 0)
            .GroupBy(atom => atom.First, atom => atom.Second).Select(same => (same.Key, same.Sum())).Order()];
        return atoms.Length == 1 ? Constant(atoms[0].Value) : new DiscreteDistribution(name, values, weights, atoms);
    }

    public override double FromStandardNormal(double u) =>
        double.IsNaN(u) ? u : Pieces[MapPiece.IndexAt(Pieces, u - Rounding)].Lower;

    public override double ToStandardNormal(double x) =>
        double.IsNaN(x) ? x
        : x < Support.Lower ? double.NegativeInfinity
        : Array.FindLast(Pieces, piece => piece.Lower <= x).End;

    internal override Node Map(Node u) => Trace(u, []);

    internal override double LogDensity(double x) => double.NegativeInfinity;

    private protected override Distribution Restrict(double lower, double upper)
    {
        double[] kept = [.. Atoms.Select(atom => atom.Value >= lower && atom.Value <= upper ? atom.Weight : 0)];
        Require(kept.Sum() > 0, $"truncate = [{lower}, {upper}] holds none of the values");
        return Discrete(values, kept);
    }

    private protected override FormattableString Describe() => Name == "bernoulli"
        ? (FormattableString)$"bernoulli(p = {weights[1]})"
        : $"discrete(values = {KeyLists.Show(values)}, weights = {KeyLists.Show(weights)})";

    /// <summary>Each step's end comes from the smaller tail, so that rare values keep their digits.</summary>
    private static MapPiece[] StepsOf((double Value, double Weight)[] atoms)
    {
        var steps = new MapPiece[atoms.Length];
        double[] above = Above(atoms);
        double below = 0;
        for (int k = 0; k < steps.Length; k++)
        {
            below += atoms[k].Weight;
            double end = below < above[k] ? StandardNormal.Quantile(below) : -StandardNormal.Quantile(above[k]);
            steps[k] = new MapPiece(end, atoms[k].Value, atoms[k].Value);
        }

        return steps;
    }

    /// <summary>Moves each rare value between common ones so far up that no more than its own weight follows.</summary>
    private static (double Value, double Weight)[] ThinInTail((double Value, double Weight)[] atoms)
    {
        List<(double Value, double Weight)> ordered = [], thin = [];
        double[] above = Above(atoms);
        double below = 0;
        for (int k = 0; k < atoms.Length; below += atoms[k++].Weight)
        {
            (atoms[k].Weight < ThinShare * Math.Min(below, above[k]) ? thin : ordered).Add(atoms[k]);
        }

        foreach ((double Value, double Weight) atom in thin.OrderByDescending(atom => atom.Weight))
        {
            ordered.Insert(Array.FindIndex(Above([.. ordered]), rest => rest <= atom.Weight) + 1, atom);
        }

        return [.. ordered];
    }

    /// <summary>For each value, the weight of those after it.</summary>
    private static double[] Above((double Value, double Weight)[] atoms)
    {
        double[] above = new double[atoms.Length];
        for (int k = atoms.Length - 2; k >= 0; k--)
        {
            above[k] = above[k + 1] + atoms[k + 1].Weight;
        }

        return above;
    }
}
