using HpcReliability.Compilation;
using HpcReliability.Modeling.Distributions.Tables;
using HpcReliability.Numerics;

namespace HpcReliability.Modeling.Distributions.Families;

/// <summary>
/// The Gumbel variable z = -log(-log Phi(u)), of which every extreme-value distribution is a function.
/// </summary>
internal static class StandardGumbel
{
    private const int RowsPerUnit = 4;

    // The inverse is tabulated over log(z + 8), from u = -47 to 47.
    private const int InverseOffset = 8, InverseRowsPerUnit = 64, InverseEnd = 7;

    private static readonly Lazy<PolynomialTable> Table = new(() =>
        Polynomial.Tabulate(FromStandardNormal, RowsPerUnit, -FittedMap.Reach, FittedMap.Reach));

    private static readonly Lazy<PolynomialTable> InverseTable = new(() =>
        Polynomial.Tabulate(s => ToStandardNormal(Math.Exp(s) - InverseOffset), InverseRowsPerUnit, 0, InverseEnd));

    public static double FromStandardNormal(double u) =>
        u > 9 ? -StandardNormal.LogCdf(-u) : -Math.Log(-StandardNormal.LogCdf(u));

    public static double ToStandardNormal(double z) =>
        z > 40 ? -StandardNormal.QuantileOfLog(-z) : StandardNormal.QuantileOfLog(-Math.Exp(-z));

    public static double LogDensity(double z) => -z - Math.Exp(-z);

    /// <summary>z at side * u.</summary>
    public static Node Map(Node u, int side) => Node.Lookup(Table.Value, u * (side * RowsPerUnit));

    /// <summary><see cref="ToStandardNormal"/> as operations of a graph.</summary>
    public static Node Unmap(Node z) =>
        Node.Lookup(InverseTable.Value, Node.Log(Node.Max(z + InverseOffset, 1)) * InverseRowsPerUnit);
}
