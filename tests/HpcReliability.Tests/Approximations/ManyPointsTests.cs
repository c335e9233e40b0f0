using CsCheck;
using HpcReliability.Approximations.HalfSpaces;
using HpcReliability.Jobs;
using HpcReliability.Numerics;
using static HpcReliability.Tests.Support.Closeness;
using static HpcReliability.Tests.Support.StandardModels;

namespace HpcReliability.Tests.Approximations;

/// <summary>Systems with more design points than can be listed.</summary>
public class ManyPointsTests
{
    private const int Links = 2100;

    // The load has next to no scatter, so the links are independent, each with beta = 5.
    private static readonly Model Large = Chain(Links, loadSd: 1e-6, strengthSd: 220);

    [Fact]
    public void PointsThatAreNotListedStillCount()
    {
        MethodResult result = Reliability.Run(Large, Method.Form);

        Assert.InRange(result.Form!.DesignPoints.Count, 8, 100);
        Assert.InRange(result.Form.PointCount, 0.999 * Links, Links);
        AssertClose(1 - Math.Pow(1 - Tail(5), Links), result.Form.PfAllPoints, 1.1e-3);
        AssertClose(1.0 / Links, result.Importance[Links - 10].Share, 2e-3);
    }

    [Fact]
    public void SamplingAtTheListedPointsAloneIsDoubtful()
    {
        MethodResult result = Reliability.Run(Large, Method.Importance, new() { Samples = 256 });

        Assert.Equal(Status.Doubtful, result.Status);
        Assert.Contains(result.Warnings, warning => warning.Code == WarningCodes.SeveralDesignPoints);
    }

    [Fact]
    public void LongAlgebraGivesWayToAStop()
    {
        var spent = new Budget(cancellation: new CancellationToken(true));
        HalfSpace[] planes = [new(3, [1, 0]), new(3, [0, 1])];

        Assert.Null(Multinormal.Of(spent, Multinormal.Joined(2, needsAll: false), planes));
        Assert.Null(SymmetricEigen.Values(Vectors.Matrix(200, 200), () => spent.MustStop));
    }

    [Fact]
    public void SparseVectorsCompareAsDenseOnesDo() =>
        Gen.Select(Gen.Int[-1, 1].Array[6], Gen.Int[-1, 1].Array[6]).Sample(
            (first, second) =>
            {
                double[] a = [.. first.Select(x => x / 1.0)], b = [.. second.Select(x => x / 2.0)];
                Assert.Equal(a, SparseVector.Of(a));
                Assert.Equal(Vectors.Dot(a, b), SparseVector.Of(a).Dot(b));
                Assert.Equal(
                    a.Zip(b).All(pair => Math.Abs(pair.First - pair.Second) <= 0.7),
                    SparseVector.Of(a).IsWithin(SparseVector.Of(b), 0.7));
            },
            seed: "0000000000001", iter: 300, threads: 1);
}
