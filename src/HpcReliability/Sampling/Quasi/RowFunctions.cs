using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Modeling.Distributions.Tables;
using HpcReliability.Numerics;

namespace HpcReliability.Sampling.Quasi;

/// <summary>Functions of one number that run on a back end's vector code, in place on a row of values.</summary>
internal static class RowFunctions
{
    // Both tables are good to 1e-11 with so many rows. A Sobol point's tail is at least 2^-53, where the root is 8.6.
    private const int RowsPerUnit = 8, LargestRoot = 9, Furthest = 40, LargestLog = 700;

    private static readonly PolynomialTable Quantiles =
        Polynomial.Tabulate(root => StandardNormal.QuantileOfLog(-root * root / 2), RowsPerUnit, 1, LargestRoot);

    private static readonly PolynomialTable LogTails =
        Polynomial.Tabulate(t => StandardNormal.LogCdf(-t), RowsPerUnit, 0, Furthest);

    /// <summary>The standard normal quantile of x + 1/2.</summary>
    public static Action<PointSet, int> Normal(IHostBackend host) => Compile(host, x =>
    {
        Node lower = Node.Lookup(Quantiles, Node.Sqrt(-2 * Node.Log(0.5 - Node.Abs(x))) * RowsPerUnit);
        return Node.If(x < 0, lower, -lower);
    });

    /// <summary>The probability beyond |t|, in a unit.</summary>
    public static Action<PointSet, int> Tail(IHostBackend host, double logUnit) =>
        Compile(host, t => Node.Exp(Node.Lookup(LogTails, Node.Abs(t) * RowsPerUnit) - Node.Tunable(logUnit)));

    /// <summary>It stops short of infinity, so that a ratio of two is a number.</summary>
    public static Action<PointSet, int> Exp(IHostBackend host) => Compile(host, x => Node.Exp(Node.Min(x, LargestLog)));

    private static Action<PointSet, int> Compile(IHostBackend host, Func<Node, Node> function)
    {
        var graph = new Graph(1);
        int output = graph.IdOf(function(graph.NodeAt(0)));
        PointFunction into = host.EvaluatingInto(new(graph, [], [], output, UndefinedSamples.Unspecified), [output]);
        return (row, count) => into(row, count, row);
    }
}
