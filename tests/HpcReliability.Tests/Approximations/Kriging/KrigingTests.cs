using CsCheck;
using HpcReliability.Approximations.Kriging;
using HpcReliability.Compilation;
using HpcReliability.Jobs;
using MathNet.Numerics.LinearAlgebra;

namespace HpcReliability.Tests.Approximations.Kriging;

public sealed class KrigingTests
{
    private static readonly Gen<double[]> Point = Gen.Int[-3000, 3000].Select(i => i / 1000.0).Array[3];

    [Fact]
    public void PredictionsFollowTheTextbook() => Gen.Select(Point.Array[2, 20], Point.Array[1, 70]).Sample(
        (known, asked) =>
        {
            var covariance = new Covariance([0.5, 1, 1.5, 0, Math.Log(1e-3)]);
            double[] values = Array.ConvertAll(known, Curved);
            var factor = covariance.Factor(known)!;
            Response[] responses =
                [new(new Warp(0, 1, 0), new double[known.Length], factor), new(new Warp(1, 2, 0.5), values, factor)];
            var model = new KrigingModel(known, covariance, factor, responses);
            (PointSet all, double[] deviations) = model.Predict(PointSet.Of(3, asked));
            double[] means = [.. all.Coordinate(1)];
            var graph = new Graph(3);
            var formula = new Tape(graph, [model.AsFormulas([.. Enumerable.Range(0, 3).Select(graph.NodeAt)])[1].Id]);

            Matrix<double> inverse = Matrix<double>.Build.Dense(
                known.Length, known.Length,
                (i, j) => covariance.Between(known[i], known[j]) + (i == j ? 1e-3 : 0)).Inverse();
            Vector<double> y = Vector<double>.Build.Dense(values);
            foreach ((double[] u, double mean, double deviation) in asked.Zip(means, deviations))
            {
                Vector<double> k = Vector<double>.Build.Dense(known.Length, i => covariance.Between(u, known[i]));
                double variance = y * inverse * y / known.Length * (covariance.Between(u, u) + 1e-3 - k * inverse * k);
                formula.Evaluate(u);
                Assert.Equal(k * inverse * y, mean, 1e-7);
                Assert.Equal(1, deviation * Math.Sqrt(responses[1].Variance / variance), 1e-6);
                Assert.Equal(1 + 2 * Math.Sinh(k * inverse * y - 0.5), formula.Output(0), 1e-5);
            }
        },
        seed: "0000000000001", iter: 20, threads: 1);

    [Fact]
    public void AFitFindsTheIdleCoordinateAndTheSignOfNewPoints()
    {
        var random = new Random(1);
        double[][] points = [.. Enumerable.Range(0, 260).Select(_ => (double[])[Draw(), Draw(), Draw()])];
        KrigingModel model = new KrigingFit(points[..60], [(Array.ConvertAll(points[..60], Curved), 0)])
            .From(Covariance.First(3), 30, () => false);

        Assert.True(model.Covariance.Rates[2] < model.Covariance.Rates[1] / 5);
        double[][] clear = [.. points[60..].Where(u => Math.Abs(Curved(u)) > 0.1)];
        double[] means = model.Predict(PointSet.Of(3, clear)).Means.Values;
        Assert.Equal(clear.Select(u => Curved(u) > 0), means.Select(y => y > 0));

        double Draw() => 6 * random.NextDouble() - 3;
    }

    [Fact]
    public void EveryWarpIsZeroAtTheCriticalValueAndHasAnInverse() => Point.Sample(
        values => Assert.All(Warp.For(values[1..], values[0]), warp =>
        {
            Assert.Equal(0, warp.Of(values[0]), 1e-12);
            Assert.Equal(values[1], warp.Inverse(warp.Of(values[1])), 1e-9);
        }),
        seed: "0000000000001", threads: 1);

    private static double Curved(double[] u) => 1.0001 - u[0] + Math.Sin(u[1]);
}
