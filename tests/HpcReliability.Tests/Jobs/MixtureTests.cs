using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Numerics;
using HpcReliability.Sampling;
using HpcReliability.Sampling.Fitting;
using HpcReliability.Tests.Backends.Simd;

namespace HpcReliability.Tests.Jobs;

public class MixtureTests
{
    private const int Dimension = 4;

    /// <summary>Only if samples are placed as the density says do the weights undo the change of density.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(7)]
    [InlineData(40)]
    public void AnyMixtureGivesTheProbabilityOfAHalfSpace(int components)
    {
        var random = new Random(components);
        var graph = new Graph(Dimension);
        Node g = 2 - (graph.NodeAt(0) + graph.NodeAt(1) - graph.NodeAt(2) + graph.NodeAt(3));
        using var context = new RunContext();
        for (uint trial = 0; trial < 4; trial++)
        {
            var job = new SamplingJob(Widths.ModelOf(graph, g), RandomMixture(random, components), 1, trial);
            Estimate estimate = Estimates.Of(Sampler.Run(context, job, new StopRule(null, 400_000)), Method.Importance);
            Assert.InRange(estimate.Cov!.Value, 0, 0.02);
            Assert.Equal(1, estimate.Pf!.Value / 0.15865525393145707, 4 * estimate.Cov.Value);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    [InlineData(40)]
    public void WeightsAreTheRatioOfTheDensities(int components)
    {
        Mixture mixture = RandomMixture(new Random(7), components);
        var graph = new Graph(Dimension);
        using var context = new RunContext();
        DrawnSamples drawn = new SampleDrawer(context, new(Widths.ModelOf(graph, 1), mixture, 1, 0)).Draw(0, 100);
        for (int i = 0; i < drawn.Count; i++)
        {
            double[] u = drawn.U(i);
            double expected = Math.Exp(-Vectors.Dot(u, u) / 2) / mixture.Components.Sum(each => Density(each, u));
            double logOnHost = HostDensity.LogWeight(mixture, u, new double[components]) + mixture.LogUnit;
            Assert.Equal(1, drawn.Weight(i) / expected, 1e-12);
            Assert.Equal(Math.Log(expected), logOnHost, 1e-7);
        }
    }

    /// <summary>Straight from the definition, and without the factor that all normal densities share.</summary>
    private static double Density(Component component, double[] u)
    {
        double[] z = [.. u], own = new double[component.Indices.Length];
        for (int i = 0; i < own.Length; i++)
        {
            own[i] = (u[component.Indices[i]] - component.Mean[i]) / component.Scale[i];
            z[component.Indices[i]] = 0;
        }

        double volume = component.Scale.Aggregate(1.0, (product, scale) => product * scale);
        foreach ((double[] direction, double factor) in component.Axes)
        {
            Vectors.AddScaled(own, Vectors.Dot(own, direction) * (1 / factor - 1), direction);
            volume *= factor;
        }

        return component.Share * Math.Exp(-(Vectors.Dot(z, z) + Vectors.Dot(own, own)) / 2) / volume;
    }

    private static Mixture RandomMixture(Random random, int count)
    {
        double[] Some(double low, double high) =>
            [.. Enumerable.Range(0, Dimension).Select(_ => low + (high - low) * random.NextDouble())];

        var components = new List<Component>();
        while (components.Count < count)
        {
            var axes = new List<double[]>();
            for (int rank = random.Next(3); axes.Count < rank;)
            {
                double[] axis = Some(-1, 1);
                Vectors.Orthogonalize(axis, axes);
                Vectors.Normalize(axis);
                axes.Add(axis);
            }

            double[] mean = Some(-0.4, 0.6);
            mean[random.Next(Dimension)] = 0;
            PrincipalAxis[] stretches = [.. axes.Select(axis => new PrincipalAxis(axis, 0.9 + random.NextDouble()))];
            double[] scale = random.Next(2) == 0 ? null : Some(0.9, 1.5);
            components.Add(Component.Dense(0.05 + random.NextDouble(), mean, scale, stretches));
        }

        return new Mixture(components, -3);
    }
}
