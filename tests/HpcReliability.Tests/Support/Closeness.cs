namespace HpcReliability.Tests.Support;

/// <summary>Assertions on computed and on sampled values.</summary>
internal static class Closeness
{
    public static void AssertClose(double expected, double? actual, double relative) =>
        Assert.Equal(expected, Assert.NotNull(actual), relative * Math.Abs(expected));

    /// <summary>Within 4.3 standard errors, on the side where the interval may be longer.</summary>
    public static void AssertCovers(double expected, SampledValue? sampled)
    {
        var (value, (lower, upper)) = Assert.NotNull(sampled);
        Assert.InRange(
            expected, value - 2.2 * (value - lower) - 1e-9 * value, value + 2.2 * (upper - value) + 1e-9 * value);
    }

    public static void AssertCovers(double expected, Estimate sampled) =>
        AssertCovers(expected, new SampledValue(Assert.NotNull(sampled.Pf), sampled.Ci95));
}
