using HpcReliability.Jobs;
using HpcReliability.Numerics;
using HpcReliability.Sampling;
using HpcReliability.Sampling.Fitting;
using MathNet.Numerics.Distributions;

namespace HpcReliability.Tests.Sampling.Fitting;

/// <summary>Exact samples of simple regions, made without the engine's generator or its methods.</summary>
internal static class Particles
{
    public static double[] Normals(Random random, int dimension) =>
        [.. Normal.Samples(random, 0, 1).Take(dimension)];

    /// <summary>A standard normal point, given that coordinate <paramref name="axis"/> is beyond beta.</summary>
    public static double[] BeyondPlane(Random random, int dimension, int axis, double beta)
    {
        double[] u = Normals(random, dimension);
        u[axis] = Math.Sign(beta) * -Normal.InvCDF(0, 1, (1 - random.NextDouble()) * Tail(beta));
        return u;
    }

    /// <summary>In two dimensions, half the squared radius is exponential.</summary>
    public static double[] OutsideCircle(Random random, double radius)
    {
        double r = Math.Sqrt(radius * radius + 2 * Exponential.Sample(random, 1));
        double angle = 2 * Math.PI * random.NextDouble();
        return [r * Math.Cos(angle), r * Math.Sin(angle)];
    }

    public static double Tail(double beta) => Normal.CDF(0, 1, -Math.Abs(beta));

    public static WeightedParticles Draw(int count, double probability, Func<int, double[]> point) => new(
        [.. Enumerable.Range(0, count).Select(point)],
        [.. Enumerable.Repeat(1.0 / count, count)],
        Math.Log(probability),
        Independence: 1);

    /// <summary>The variance of one sample over Pf squared: the mean weight of a failure, over Pf, less 1.</summary>
    public static double RelativeVariance(Mixture density, WeightedParticles failures) =>
        Vectors.Dot(failures.Weights, failures.RelativeWeights(density, failures.LogProbability)) - 1;

    /// <summary>The relative variance of a unit normal on the design point of a plane.</summary>
    public static double VarianceOfShift(double beta) =>
        Math.Exp(beta * beta) * Tail(2 * beta) / (Tail(beta) * Tail(beta)) - 1;
}
