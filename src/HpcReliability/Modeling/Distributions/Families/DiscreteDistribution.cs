using HpcReliability.Compilation;
using HpcReliability.Numerics;

namespace HpcReliability.Modeling.Distributions.Families;

/// <summary>A variable that takes separate values: x(u) is a staircase.</summary>
internal sealed class DiscreteDistribution : Distribution
{
    // A sum of weights and the same probability as it is written differ in their last bits. Both mean the lower value.
    private const double Rounding = 1e-13;

    private readonly double[] values, weights;

    private DiscreteDistribution(string name, double[] values, double[] weights, MapPiece[] pieces)
        : base(name, pieces[0].Lower, pieces[^1].Lower)
    {
        (this.values, this.weights, Pieces) = (values, weights, pieces);
        double mean = Mean = Vectors.Dot(values, weights);
        StandardDeviation = Vectors.Norm([.. values.Zip(weights, (x, weight) => (x - mean) * Math.Sqrt(weight))]);
    }

    public override double Mean { get; }

    public override double StandardDeviation { get; }

    /// <summary>The values as they were given, with their probabilities.</summary>
    public IEnumerable<(double Value, double Weight)> Atoms => values.Zip(weights);

    internal override MapPiece[] Pieces { get; }

    internal override Dictionary<string, double> OwnKeys =>
        Name == "bernoulli" ? new() { ["p"] = weights[1] } : KeyLists.Of(("values", values), ("weights", weights));

    /// <summary>The values may come in any order, and repeat. The weights sum to 1.</summary>
    public static Distribution Of(string name, double[] values, double[] weights)
    {
        (double Value, double Weight)[] atoms = [.. values.Zip(weights).Where(atom => atom.Second > 0)
            .GroupBy(atom => atom.First, atom => atom.Second).Select(same => (same.Key, same.Sum())).Order()];
        double[] ends = EndsOf([.. atoms.Select(atom => atom.Weight)]);
        return atoms.Length == 1
            ? Constant(atoms[0].Value)
            : new DiscreteDistribution(
                name, values, weights, [.. atoms.Zip(ends, (atom, end) => new MapPiece(end, atom.Value, atom.Value))]);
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

    /// <summary>The u at which each step ends, from the smaller tail, so that rare values keep their digits.</summary>
    private static double[] EndsOf(double[] weights)
    {
        double[] ends = new double[weights.Length], above = new double[weights.Length];
        for (int k = weights.Length - 2; k >= 0; k--)
        {
            above[k] = above[k + 1] + weights[k + 1];
        }

        double below = 0;
        for (int k = 0; k < ends.Length; k++)
        {
            below += weights[k];
            ends[k] = below < above[k] ? StandardNormal.Quantile(below) : -StandardNormal.Quantile(above[k]);
        }

        return ends;
    }
}
