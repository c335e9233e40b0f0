using HpcReliability.Compilation;
using HpcReliability.Numerics;

namespace HpcReliability.Modeling;

/// <summary>
/// A model's variables at the points of a Korobov lattice, for the moments that no formula gives. It is computed when
/// it is first needed, and is the same on every machine.
/// </summary>
internal sealed class JointSample(Graph graph, int[] variables)
{
    // Operations that the sample may cost, and values that it may hold.
    private const double MostWork = 1e8, MostValues = 5e6;

    // Primes, each with a primitive root whose powers make a good lattice.
    private static readonly (int Points, int Multiplier)[] Lattices = [(16381, 665), (4093, 219), (1021, 331)];

    private double[][] Columns => field ??= Draw();

    /// <summary>The values of one variable.</summary>
    public double[] Of(int variable) => Columns[variable];

    private double[][] Draw()
    {
        var tape = new Tape(graph, variables);
        (int count, int multiplier) = Lattices.FirstOrDefault(
            each => tape.Length <= MostWork / each.Points && variables.Length <= MostValues / each.Points,
            Lattices[^1]);
        double[] normals = new double[count], u = new double[tape.Inputs.Length];
        for (int k = 0; k <= count / 2; k++)
        {
            normals[k] = StandardNormal.Quantile((k + 0.5) / count);
            normals[^(k + 1)] = -normals[k];
        }

        double[][] columns = Array.ConvertAll(variables, _ => new double[count]);
        for (int point = 0; point < count; point++)
        {
            for (int k = 0, place = point; k < u.Length; k++, place = place * multiplier % count)
            {
                u[k] = normals[(place + count / 2) % count];
            }

            tape.Evaluate(u);
            for (int i = 0; i < columns.Length; i++)
            {
                columns[i][point] = tape.Output(i);
            }
        }

        return columns;
    }
}
