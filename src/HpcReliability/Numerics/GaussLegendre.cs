namespace HpcReliability.Numerics;

/// <summary>
/// A Gauss-Legendre rule on [0, 1]. Ours, because loading Math.NET would slow the start of every run.
/// </summary>
internal sealed class GaussLegendre
{
    public GaussLegendre(int points)
    {
        (Nodes, Weights) = (new double[points], new double[points]);
        for (int i = 0; i < points; i++)
        {
            double z = Math.Cos(Math.PI * (i + 0.75) / (points + 0.5)), slope = 0;
            for (int step = 0; step < 6; step++)
            {
                double value = 1, previous = 0;
                for (int n = 1; n <= points; n++)
                {
                    (value, previous) = (((2 * n - 1) * z * value - (n - 1) * previous) / n, value);
                }

                slope = points * (z * value - previous) / (z * z - 1);
                z -= value / slope;
            }

            (Nodes[i], Weights[i]) = ((1 - z) / 2, 1 / ((1 - z * z) * slope * slope));
        }
    }

    public static GaussLegendre Eight { get; } = new(8);

    public static GaussLegendre Sixteen { get; } = new(16);

    public double[] Nodes { get; }

    public double[] Weights { get; }
}
