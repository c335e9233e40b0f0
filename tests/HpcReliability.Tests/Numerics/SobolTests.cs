using CsCheck;
using HpcReliability.Numerics;

namespace HpcReliability.Tests.Numerics;

public sealed class SobolTests
{
    private static readonly Sobol Sequence = new(400);
    private static readonly Gen<(ulong, ulong, ulong)> Keys = Gen.Select(Gen.ULong, Gen.ULong, Gen.ULong);

    /// <summary>From SciPy's scipy.stats.qmc.Sobol without scrambling, times 1024.</summary>
    [Theory]
    [InlineData(0, new[] { 256, 856, 450, 1 })]
    [InlineData(1, new[] { 768, 856, 66, 771 })]
    [InlineData(2, new[] { 768, 8, 354, 627 })]
    [InlineData(6, new[] { 768, 232, 58, 143 })]
    [InlineData(13, new[] { 768, 344, 774, 681 })]
    [InlineData(24, new[] { 768, 872, 254, 245 })]
    [InlineData(36, new[] { 768, 568, 834, 965 })]
    public void ThePlainPointsAreThePublishedOnes(int axis, int[] expected) =>
        Assert.Equal(expected, ((int[])[3, 77, 500, 1023]).Select(index => (int)(1024 * Sequence.Plain(axis, index))));

    [Fact]
    public void EveryAlignedRunHasOnePointInEachStratum() =>
        Gen.Select(Gen.Int[0, 399], Gen.Int[0, 10], Gen.Int[0, 1000], Keys).Sample(
            (axis, bits, run, key) =>
            {
                int count = 1 << bits;
                Assert.Equal(Enumerable.Range(0, count), Strata(axis, run * count, count, count, key).Order());
            },
            seed: "0N0XIzNsQ0O2", iter: Trials.Of(200));

    [Fact]
    public void TheFirstTwoAxesHaveOnePointInEachBox() => Gen.Select(Gen.Int[0, 10], Keys, Keys).Sample(
        (bits, first, second) => Assert.Equal(
            1024,
            Strata(0, 0, 1024, 1 << bits, first).Zip(Strata(1, 0, 1024, 1024 >> bits, second)).Distinct().Count()),
        seed: "0N0XIzNsQ0O2", iter: Trials.Of(50));

    /// <summary>Primitive polynomials up to degree 12 make any two axes a net with t below their two degrees.</summary>
    [Fact]
    public void NoTwoAxesAreAlike() => Gen.Select(Gen.Int[0, 398], Gen.Int[1, 399], Keys).Sample(
        (axis, apart, key) => Assert.Equal(
            16,
            Strata(axis, 0, 1 << 16, 4, key).Zip(Strata((axis + apart) % 400, 0, 1 << 16, 4, key)).Distinct().Count()),
        seed: "0N0XIzNsQ0O2", iter: Trials.Of(10));

    /// <summary>Owen (1997): nested scrambling leaves a smooth integrand a variance of mean(f'^2) / (12 n^3).</summary>
    [Fact]
    public void TheScramblingIsUnbiasedAndHasTheVarianceOfANestedOne()
    {
        const int Count = 256, Runs = 2000;
        var random = new Random(1);
        ulong Bits() => (ulong)random.NextInt64() << 1 ^ (ulong)random.Next();
        double[] values = new double[Count];
        double[] errors = [.. Enumerable.Range(0, Runs).Select(_ =>
        {
            Sequence.Fill(5, 0, (Bits(), Bits(), Bits()), values);
            return values.Average(x => Math.Exp(x)) - 2 * Math.Sinh(0.5);
        })];
        double variance = Math.Sinh(1) / (12.0 * Count * Count * Count);
        Assert.Equal(0, errors.Average(), 4 * Math.Sqrt(variance / Runs));

        // A linear scrambling has the same variance, but from a few wild runs.
        double second = errors.Average(error => error * error), fourth = errors.Average(error => Math.Pow(error, 4));
        Assert.Equal(1, second / variance, 0.3);
        Assert.InRange(fourth / (second * second), 1, 8);
    }

    private static IEnumerable<int> Strata(int axis, int first, int count, int strata, (ulong, ulong, ulong) key)
    {
        double[] values = new double[count];
        Sequence.Fill(axis, first, key, values);
        return values.Select(x => (int)((x + 0.5) * strata));
    }
}
