using HpcReliability.Compilation;
using HpcReliability.Modeling.Distributions.Tables;
using HpcReliability.Numerics;

namespace HpcReliability.Modeling.Distributions;

/// <summary>
/// Logarithms of functions that would underflow or cancel in the tails, as operations of a graph. Each is a table
/// between its asymptotes, good to about 1e-13. It is written with rising parts only, so its interval bounds are tight.
/// </summary>
internal static class TailFunctions
{
    // exp(-36) is lost beside 1, and so is exp(-exp(4)).
    private const int Far = 36, FarTwice = 4, RowsPerUnit = 16;

    private static readonly Lazy<PolynomialTable>
        OfSoftplus = Tabulated(q => Math.Log(Elementary.LogSum(0, q)), -Far, Far),
        OfComplement = Tabulated(r => Elementary.LogComplement(-Math.Exp(r)), -Far, FarTwice),
        OfGrowth = Tabulated(t => Elementary.Log1P(Elementary.ExpRemainder(t) / t), -Far, Far),
        OfOdds = Tabulated(
            u => StandardNormal.LogCdf(u) - StandardNormal.LogCdf(-u), -FittedMap.Reach, FittedMap.Reach);

    /// <summary>log(log(1 + exp(q))).</summary>
    public static Node LogSoftplus(Node q) =>
        Between(OfSoftplus, q, Far) + Node.Min(q + Far, 0) + Node.Log(Node.Max(q / Far, 1));

    /// <summary>log(1 - exp(-exp(r))).</summary>
    public static Node LogComplement(Node r) => Between(OfComplement, r, FarTwice) + Node.Min(r + Far, 0);

    /// <summary>log((exp(t) - 1) / t), which is 0 at t = 0.</summary>
    public static Node LogGrowth(Node t) =>
        Between(OfGrowth, t, Far) + Node.Max(t - Far, 0) - Node.Log(Node.Max(Node.Abs(t) / Far, 1));

    /// <summary>log(Phi(u) / Phi(-u)).</summary>
    public static Node LogOdds(Node u) => Node.Lookup(OfOdds.Value, u * RowsPerUnit);

    public static Node Log1P(Node x) => Node.Exp(LogSoftplus(Node.Log(x)));

    public static Node ExpM1(Node x) => Node.Tanh(x * 0.5) * (1 + Node.Exp(x));

    private static Lazy<PolynomialTable> Tabulated(Func<double, double> function, int from, int to) =>
        new(() => Polynomial.Tabulate(function, RowsPerUnit, from, to));

    private static Node Between(Lazy<PolynomialTable> table, Node x, int to) =>
        Node.Lookup(table.Value, Node.Min(Node.Max(x, -Far), to) * RowsPerUnit);
}
