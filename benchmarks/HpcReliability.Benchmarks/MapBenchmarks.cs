using BenchmarkDotNet.Attributes;

namespace HpcReliability.Benchmarks;

/// <summary>The time to turn one standard normal u into x.</summary>
public class MapBenchmarks
{
    private static readonly Dictionary<string, Distribution> Distributions = new()
    {
        ["normal"] = Distribution.Normal(10, 2),
        ["lognormal"] = Distribution.Lognormal(10, 2),
        ["gumbel"] = Distribution.Gumbel(10, 2),
        ["weibull"] = Distribution.Weibull(10, 2),
        ["gamma"] = Distribution.Gamma(10, 2),
        ["beta"] = Distribution.Beta(10, 2, 0, 15),
        ["uniform"] = Distribution.Uniform(5, 15),
        ["triangular"] = Distribution.Triangular(5, 8, 15),
        ["truncated"] = Distribution.Normal(10, 2).Truncate(7, 20),
    };

    private Pipeline map = null!;

    public static IEnumerable<string> Families => Distributions.Keys;

    [ParamsSource(nameof(Families))]
    public string Family { get; set; } = "";

    [GlobalSetup]
    public void Compile() =>
        map = Pipeline.Evaluating(new ModelBuilder().Variable("x", Distributions[Family]).LimitState("g", "x").Build());

    [Benchmark(OperationsPerInvoke = Pipeline.Samples)]
    public long Map() => map.Run();
}
