using HpcReliability.Numerics;
using HpcReliability.Sampling.Lines;
using static HpcReliability.Tests.Support.StandardModels;

namespace HpcReliability.Tests.Sampling.Lines;

public class FeetTests
{
    [Theory]
    [InlineData(new[] { 1.0, 0 })]
    [InlineData(new[] { 0.6, -0.8 })]
    [InlineData(new[] { 0.5, 0.5, -0.1, 0.7, 0 })]
    public void WeightedFeetAreStandardNormalInThePlane(double[] direction)
    {
        const int Count = 40_000;
        var random = new Random(1);
        var feet = new Feet(direction, 4);
        double[] weights = new double[Count], squares = new double[Count];
        for (int i = 0; i < Count; i++)
        {
            double[] foot = Array.ConvertAll(direction, _ => StandardNormal.Quantile(random.NextDouble()));
            feet.Project(foot);
            weights[i] = feet.Widen(foot, random.NextDouble());
            squares[i] = weights[i] * Vectors.Dot(foot, foot);
            Assert.Equal(0, Vectors.Dot(foot, direction), 1e-12);
        }

        Assert.InRange(weights.Max(), 1, 2);
        AssertMean(1, weights);
        AssertMean(direction.Length - 1, squares);

        static void AssertMean(double mean, double[] values) =>
            Assert.Equal(mean, values.Average(), 4 * Math.Sqrt(values.Average(x => Math.Pow(x - mean, 2)) / Count));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(64)]
    [InlineData(5000)]
    public void TheWeightsAddNoScatterOnAPlane(int lines) => Closeness.AssertClose(
        Tail(3), Reliability.Run(Standard(["6 - a - b - c - d"]), Method.Line, new() { Samples = lines }).Pf, 1e-6);

    /// <summary>One plain line in 6,000 meets the ledge, which adds 1.5% to Pf.</summary>
    [Fact]
    public void TheStandardErrorIsHonestWithARegionFarToTheSide()
    {
        const int Seeds = 40;
        Model model = Standard(["3.5 - a - if(b > 3.6, 1.5, 0)"]);
        double pf = Tail(3.5) * (1 - Tail(3.6)) + Tail(2) * Tail(3.6);
        double[] z = [.. Enumerable.Range(1, Seeds)
            .Select(seed => Reliability.Run(model, Method.Line, new() { Seed = (ulong)seed, Samples = 4096 }).Estimate)
            .Select(estimate => Math.Log(estimate.Pf.Value / pf) / estimate.Cov.Value)];
        Assert.Equal(0, z.Average(), 4 / Math.Sqrt(Seeds));
        Assert.Equal(1, Math.Sqrt(z.Average(value => value * value)), 4 / Math.Sqrt(2 * Seeds));
    }
}
