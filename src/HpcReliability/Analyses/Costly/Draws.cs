using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Numerics;
using HpcReliability.Sampling;

namespace HpcReliability.Analyses.Costly;

/// <summary>The random numbers of one costly analysis, in the order in which it asks for them.</summary>
internal sealed class Draws(RunContext context, int dimension)
{
    private readonly RandomBits bits = new(context.Options.Seed, Streams.Surrogate);
    private long uniforms;

    public NormalSource Normals { get; } = new(context.Host, dimension, context.Options.Seed, Streams.Surrogate);

    public double Uniform() => RandomBits.Uniform(bits.KeyOf(uniforms++));

    /// <summary>The next samples of a mixture. As with <see cref="Normals"/>, the position decides them.</summary>
    public PointSet Next(Mixture density, int count)
    {
        long first = Normals.Position;
        PointSet points = Normals.Next(count);
        HostDensity.Place(density, points, first, new RandomBits(context.Options.Seed, Streams.SurrogateGuide));
        return points;
    }

    /// <summary>Points spread evenly over a sphere around the origin, in the span of orthonormal directions.</summary>
    public double[][] OnSphere(List<double[]> directions, int count, double radius)
    {
        PointSet set = Normals.Next(count);
        double[][] points = Vectors.Matrix(directions is [] ? 0 : count, dimension);
        for (int p = 0; p < points.Length; p++)
        {
            double[] steps = set.Point(p, 0, directions.Count);
            foreach ((double[] direction, double step) in directions.Zip(steps))
            {
                Vectors.AddScaled(points[p], radius * step / Vectors.Norm(steps), direction);
            }
        }

        return points;
    }

    /// <summary>So many places by <see cref="Resampling.Systematic"/>; none if the weights give no shares.</summary>
    public int[] Resample(double[] weights, int count)
    {
        double offset = Uniform();
        return weights.Sum() is > 0 and < double.PositiveInfinity ? Resampling.Systematic(weights, count, offset) : [];
    }
}
