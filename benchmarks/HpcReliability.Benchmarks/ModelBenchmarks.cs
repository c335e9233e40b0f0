using BenchmarkDotNet.Attributes;

namespace HpcReliability.Benchmarks;

/// <summary>The time for one sample of a model in benchmarks/speed, and for reading and changing that model.</summary>
public class ModelBenchmarks
{
    // Enough that setting up a run, and FORM before importance sampling, are a small share.
    private const int SamplesInRun = 1 << 24;

    private static readonly AnalysisOptions Options =
        new() { Samples = SamplesInRun, Threads = 1, Backend = Backend.Simd };

    private string text = "";
    private Model model = null!;
    private Pipeline formula = null!, mapsAndFormula = null!;

    [Params("rs", "rp8", "fad", "gamma-beta")]
    public string Name { get; set; } = "";

    [GlobalSetup]
    public void Compile()
    {
        text = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "speed", Name + ".toml"));
        model = Model.Parse(text);
        mapsAndFormula = Pipeline.Evaluating(model);
        formula = Pipeline.Evaluating(model.Variables.Aggregate(model, (changed, variable) =>
            changed.With(
                variable.Name,
                Distribution.Normal(variable.Distribution.Mean, variable.Distribution.StandardDeviation))));
    }

    /// <summary>With normal variables, whose map is one multiplication and one addition.</summary>
    [Benchmark(OperationsPerInvoke = Pipeline.Samples)]
    public long Formula() => formula.Run();

    [Benchmark(OperationsPerInvoke = Pipeline.Samples)]
    public long MapsAndFormula() => mapsAndFormula.Run();

    [Benchmark(OperationsPerInvoke = SamplesInRun)]
    public MethodResult CrudeSample() => Unchecked.Run(model, Method.Crude, Options);

    [Benchmark(OperationsPerInvoke = SamplesInRun)]
    public MethodResult ImportanceSample() => Unchecked.Run(model, Method.Importance, Options);

    [Benchmark]
    public Model Parse() => Model.Parse(text);

    [Benchmark]
    public Model ChangeOneKey() =>
        model.With(model.Variables[0].Name + ".mean", 0.99 * model.Variables[0].Distribution.Mean);
}
