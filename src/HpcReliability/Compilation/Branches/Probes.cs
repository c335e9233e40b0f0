using HpcReliability.Kernels;

namespace HpcReliability.Compilation.Branches;

/// <summary>A few fixed standard normal points, which show the usual values of a node. No seed is involved.</summary>
internal static class Probes
{
    public const int Count = 64;

    public static double Coordinate(int probe, int i)
    {
        (Scalar first, Scalar second) = Philox.Generate<Scalar>(Scalar.Bits(probe), Scalar.Bits(i), 0, 0, 0, 0);
        return Variates.Normals(first, second).First.Value;
    }

    /// <summary>Each node's values in ascending order, in which NaN comes first.</summary>
    public static double[][] Sorted(Graph graph, int[] nodes)
    {
        var tape = new Tape(graph, nodes);
        double[] point = new double[tape.Inputs.Length];
        double[][] values = Array.ConvertAll(nodes, _ => new double[Count]);
        for (int probe = 0; probe < Count && !tape.HasCalls; probe++)
        {
            for (int i = 0; i < point.Length; i++)
            {
                point[i] = Coordinate(probe, i);
            }

            tape.Evaluate(point);
            for (int k = 0; k < nodes.Length; k++)
            {
                values[k][probe] = tape.Output(k);
            }
        }

        Array.ForEach(values, Array.Sort);
        return values;
    }

    /// <summary>
    /// The power of two nearest to the range between the quartiles, or else to the size of the values.
    /// </summary>
    public static double Scatter(double[] sorted)
    {
        double range = sorted[3 * Count / 4] - sorted[Count / 4], size = Math.Abs(sorted[Count / 2]);
        return Math.ScaleB(
            1, (int)Math.Round(Math.Log2(double.IsNormal(range) ? range : double.IsNormal(size) ? size : 1)));
    }
}
