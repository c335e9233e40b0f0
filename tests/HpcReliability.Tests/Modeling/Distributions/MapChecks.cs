using System.Globalization;
using HpcReliability.Compilation;
using HpcReliability.Modeling;

namespace HpcReliability.Tests.Modeling.Distributions;

internal static class MapChecks
{
    /// <summary>
    /// Reads "normal mean=0 sd=1 from=9 to=inf", where from and to truncate. A mixture's components follow bars.
    /// </summary>
    public static Distribution Parse(string text)
    {
        string[] parts = text.Split(" | "), words = parts[0].Split(' ');
        var keys = words.Skip(1).Select(word => word.Split('=')).ToDictionary(pair => pair[0], pair => Number(pair[1]));
        (double lower, double upper) = keys.Remove("from", out double from) && keys.Remove("to", out double to)
            ? (from, to)
            : (double.NegativeInfinity, double.PositiveInfinity);
        return new Marginal(words[0], keys, lower, upper)
        {
            Components = [.. parts.Skip(1).Select(part => Marginal.Of(Parse(part)))],
        }.Distribution;
    }

    public static double Number(string text) =>
        double.Parse(text.Replace("inf", "Infinity", StringComparison.Ordinal), CultureInfo.InvariantCulture);

    public static string[][] Table(string name) =>
        [.. File.ReadLines(Repository.PathOf($"tests/data/{name}")).Skip(1).Select(line => line.Split(','))];

    /// <summary>The promised accuracy in x, where dx/du is the slope.</summary>
    public static double Allowed(double x, double u, double slope) =>
        Math.Max(1e-11 * Math.Max(1, Math.Abs(u)) * slope, 2e-15 * Math.Abs(x));

    /// <summary>The map that the back ends run, evaluated on the host.</summary>
    public static Func<double, double> Traced(Distribution distribution)
    {
        var graph = new Graph(1);
        int output = graph.IdOf(distribution.Map(graph.NodeAt(0)));
        return u =>
        {
            double[] values = new double[graph.Count];
            for (int id = 0; id < values.Length; id++)
            {
                var node = graph[id];
                values[id] = node.Op switch
                {
                    Op.Input => u,
                    Op.Constant => node.Value,
                    Op.Lookup => graph.Tables[node.Index].At(values[node.A]),
                    _ => Operation.Apply(
                        node.Op, values[node.A], values[Math.Max(node.B, 0)], values[Math.Max(node.C, 0)]),
                };
            }

            return values[output];
        };
    }
}
