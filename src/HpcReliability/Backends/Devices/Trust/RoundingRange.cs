using HpcReliability.Compilation;

namespace HpcReliability.Backends.Devices.Trust;

/// <summary>The values that a result was seen to take.</summary>
internal readonly record struct Spread(double Low, double High, bool HasNaN)
{
    public static Spread Empty => new(double.PositiveInfinity, double.NegativeInfinity, false);

    public Spread With(double value) =>
        double.IsNaN(value) ? this with { HasNaN = true } : new(Math.Min(Low, value), Math.Max(High, value), HasNaN);

    /// <summary>A few trials do not reach the ends of the range, so it counts three times as wide.</summary>
    public bool Excuses(double value)
    {
        double width = High > Low ? High - Low : 0;
        return double.IsNaN(value)
            ? HasNaN
            : double.IsInfinity(width) || (value >= Low - width && value <= High + width);
    }
}

/// <summary>
/// Finds how far rounding alone can move a graph's outputs at a point, by evaluating it with every result disturbed
/// in its last digits. No fixed tolerance could: near g = 0 the terms cancel, and at a branch g jumps.
/// </summary>
internal sealed class RoundingRange(Graph graph, int[] outputs)
{
    private const int Trials = 32;

    // Some hundred units in the last place, since pow and gamma may lose as many for large arguments.
    private const double Disturbance = 1e-13;

    private readonly Random random = new(1);
    private int[]? needed;

    public Spread[] At(double[] u)
    {
        needed ??= graph.Needed(outputs);
        double[] values = new double[graph.Count];
        Spread[] ranges = Array.ConvertAll(outputs, _ => Spread.Empty);
        for (int trial = 0; trial < Trials; trial++)
        {
            foreach (int node in needed)
            {
                values[node] = Disturbed(graph[node], u, values);
            }

            for (int i = 0; i < outputs.Length; i++)
            {
                ranges[i] = ranges[i].With(values[outputs[i]]);
            }
        }

        return ranges;
    }

    private double Disturbed(Operation operation, double[] u, double[] values)
    {
        double noise = Disturbance * (2 * random.NextDouble() - 1);
        switch (operation.Op)
        {
            case Op.Constant:
                return operation.Value;
            case Op.Input:
                // A coordinate near 0 is a difference of numbers near 1.
                return u[operation.Index] + noise * Math.Max(Math.Abs(u[operation.Index]), 1);
            case Op.Lookup:
                return graph.Tables[operation.Index].At(values[operation.A]) * (1 + noise);
        }

        double value = Operation.Apply(operation.Op, ValueOf(operation.A), ValueOf(operation.B), ValueOf(operation.C));
        bool isExact = operation.Op is Op.Negate or Op.Abs or >= Op.Min;
        return isExact ? value : value * (1 + noise);

        double ValueOf(int operand) => operand < 0 ? 0 : values[operand];
    }
}
