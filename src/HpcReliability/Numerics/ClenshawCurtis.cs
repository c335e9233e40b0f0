namespace HpcReliability.Numerics;

/// <summary>The 17-point Clenshaw-Curtis rule on [0, 1]. Every other node belongs to the 9-point rule too.</summary>
internal static class ClenshawCurtis
{
    private const int Intervals = 16;

    public static double[] Nodes { get; } = Table(k => (1 + Math.Cos(Math.PI * k / Intervals)) / 2);

    public static double[] Weights { get; } = Table(k => Weight(k, Intervals));

    /// <summary>What turns each weight into that of the 9-point rule.</summary>
    public static double[] CoarseFactors { get; } =
        Table(k => k % 2 == 0 ? Weight(k / 2, Intervals / 2) / Weights[k] : 0);

    private static double[] Table(Func<int, double> entry) => [.. Enumerable.Range(0, Intervals + 1).Select(entry)];

    private static double Weight(int k, int intervals)
    {
        double sum = 1;
        for (int j = 1; 2 * j <= intervals; j++)
        {
            sum -= (2 * j == intervals ? 1 : 2) * Math.Cos(2 * Math.PI * j * k / intervals) / (4 * j * j - 1);
        }

        return sum / intervals / (k == 0 || k == intervals ? 2 : 1);
    }
}
