using System.Globalization;
using HpcReliability.Backends.Devices;
using HpcReliability.Backends.Devices.Code;
using HpcReliability.Backends.Devices.Discovery;
using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using Tomlyn;
using Tomlyn.Model;

namespace HpcReliability.Tests.Backends.Devices;

/// <summary>The generated OpenCL against the vector back end. ILGPU's CPU accelerator cannot vouch for it.</summary>
public class OpenCLTests
{
    private static readonly string[] Unary =
        "- sqrt exp log log10 sin cos tan asin acos atan sinh cosh tanh abs gamma".Split(' ');

    private static readonly string[] Binary =
    [
        "({0} + {1})", "({0} - {1})", "({0} * {1})", "({0} / {1})", "({0})^({1})", "min({0}, {1})", "max({0}, {1})",
        "atan2({0}, {1})", "if({0} < {1}, x, {0})", "if({0} >= {1}, {1}, y)",
    ];

    /// <summary>Every reference problem, and every case that is a valid model.</summary>
    public static TheoryData<string> ModelFiles =>
    [
        .. Directory.GetFiles(Repository.PathOf("benchmarks/problems"), "*.toml")
            .Select(path => $"benchmarks/problems/{Path.GetFileName(path)}"),
        .. TomlSerializer.Deserialize<TomlTable>(File.ReadAllText(Repository.PathOf("tests/data/cases/expected.toml")))
            .Where(entry => !((TomlTable)entry.Value).TryGetValue("exit", out object exit) || (long)exit != 2)
            .Select(entry => $"tests/data/cases/{entry.Key}.toml"),
    ];

    [Theory]
    [MemberData(nameof(ModelFiles))]
    public void TheEstimateOfVerifyHasTheSameCountsAndPf(string file)
    {
        AnalysisOptions options = Hardware.Options(Backend.OpenCL) with { Samples = 20_000, Seed = 7 };
        var model = Model.Load(Repository.PathOf(file));

        Verification simd = Reliability.Verify(model, options with { Backend = Backend.Simd });
        using var context = new RunContext(options);

        // The search would find the same density again, and the independent check draw millions more.
        SamplingRun run = Sampler.Run(context, simd.Job!, StopRule.Of(options, model.Compiled));

        Hardware.AssertSame(simd.Estimate, Estimates.Of(run, simd.Estimate.Method));
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    public void RandomFormulasAgreeSampleBySample(int seed, bool interpreted)
    {
        var random = new Random(seed);
        int count = interpreted ? 600 : 60;
        ModelBuilder builder = new ModelBuilder()
            .Variable("x", Distribution.Normal(0, 2))
            .Variable("y", Distribution.Uniform(-1, 1))
            .Variable("z", Distribution.Lognormal(1, 1));
        string[] formulas = [.. Enumerable.Range(0, count).Select(_ => Formula(random, depth: 3))];
        CompiledModel model = formulas.Index()
            .Aggregate(builder, (each, formula) => each.LimitState($"g{formula.Index}", formula.Item)).Build().Compiled;
        var job = new SamplingJob(model, Mixture.Standard, (ulong)seed, 0) { Events = model.Modes };
        DeviceInfo device = Hardware.Require(Backend.OpenCL);
        var session = DeviceSession.For(device);

        PointSet actual = session.Use(() =>
        {
            using var runner = new DeviceRunner(
                device, session, job, interpreted ? _ => typeof(Interpreter) : ProgramEmitter.TypeOf);
            return runner.Inspect(512);
        });

        PointSet expected = Hardware.Simd().Drawing(job, [model.System, .. job.Events])(0, 512);
        Assert.InRange(expected.Values.Count(double.IsNaN), expected.Values.Length / 20, expected.Values.Length * 0.8);
        Assert.Empty(formulas.Where((_, i) => expected.Coordinate(5 + i).ToArray()
            .Zip(actual.Coordinate(5 + i).ToArray())
            .Any(pair => !pair.First.Equals(pair.Second) &&
                         !(Math.Abs(pair.Second - pair.First) <= 1e-9 * Math.Min(Math.Abs(pair.First) + 1, 1e308)))));
    }

    [Fact]
    public void EveryDistributionWorksWithCorrelationAndTruncation()
    {
        Model model = Model.Parse($$"""
            correlation = [{ between = ["x1", "x3"], rho = 0.4 }, { between = ["x8", "x3"], rho = -0.3 }]
            [variables]
            x1 = { dist = "normal", mean = 1, sd = 0.3, truncate = [0.5, 2] }
            x2 = { dist = "lognormal", mean = 1, sd = 0.3 }
            x3 = { dist = "gumbel", mean = 1, sd = 0.3 }
            x4 = { dist = "gumbel_min", mean = 1, sd = 0.3 }
            x5 = { dist = "frechet", mean = 1, sd = 0.3 }
            x6 = { dist = "weibull", mean = 1, sd = 0.3, truncate = [0.2, inf] }
            x7 = { dist = "gamma", shape = 0.5, scale = 2 }
            x8 = { dist = "exponential", mean = 1 }
            x9 = { dist = "rayleigh", mean = 1 }
            x10 = { dist = "uniform", lower = 0, upper = 2 }
            x11 = { dist = "beta", mean = 1, sd = 0.3, lower = 0, upper = 3 }
            x12 = { dist = "triangular", lower = 0, mode = 0.5, upper = 2.5 }
            [limit_states]
            {{string.Join("\n", Enumerable.Range(1, 12).Select(i => $"above{i} = '1 - x{i}'"))}}
            """);
        using IBackend backend = Hardware.Open(Backend.OpenCL);

        Hardware.AssertSumsAsSimd(
            backend, DeviceModels.Crude(model) with { Events = model.Compiled.Modes }, new Chunk(0, 50_000));
    }

    [Fact]
    public void TheMemoryLayoutAndLaunchShapeOfAGpuGiveTheSameSums()
    {
        DeviceInfo asGpu = Hardware.Require(Backend.OpenCL) with { IsGpu = true, MemoryBytes = 1 << 20 };
        using var backend = new DeviceBackend(asGpu, Hardware.Simd());

        Hardware.AssertSumsAsSimd(
            backend, DeviceModels.MixtureWithEvents(), new(0, 100), new(256, 400_001), new(1L << 40, 70_000));
    }

    [Fact]
    public void AModelTooLongToCompileIsInterpreted()
    {
        Model model = new ModelBuilder()
            .Variable("x[1..1000]", Distribution.Lognormal(1, 0.1))
            .LimitState("g", "1003 - sum(x)")
            .Build();
        using IBackend backend = Hardware.Open(Backend.OpenCL);

        var program = new DeviceProgram(model.Compiled.Graph, [model.Compiled.System]);
        Assert.Equal(typeof(Interpreter), ProgramEmitter.TypeOf(program));
        Hardware.AssertSumsAsSimd(backend, DeviceModels.Crude(model), new Chunk(0, 1000));
    }

    [Fact]
    public void OtherParametersAndDesignPointsCompileNothing()
    {
        AnalysisOptions options = Hardware.Options(Backend.OpenCL) with { Samples = 1000 };
        var session = DeviceSession.For(Hardware.Require(Backend.OpenCL));
        var model = Model.Load(Repository.PathOf("benchmarks/problems/rp14.toml"));
        string name = model.Variables[2].Name;

        // Holding the device keeps other tests from compiling in between.
        int compiled = session.Use(() =>
        {
            Reliability.Run(model, Method.Crude, options);
            Reliability.Run(DeviceModels.Margin(), Method.Crude, options);
            int before = session.Compilations;
            Reliability.Run(model.With($"{name}.mean", 1400).With($"{name}.cov", 0.3), Method.Importance, options);
            Reliability.Sweep(
                DeviceModels.Margin(), [new("limit", 0, 1, 2), new("R.mean", 2, 6)], Method.Importance, options);
            return session.Compilations - before;
        });

        Assert.Equal(0, compiled);
    }

    [Theory]
    [InlineData("verify")]
    [InlineData("system")]
    public void ACommandGivesTheSameAnswerAndNamesTheDevice(string command)
    {
        DeviceInfo device = Hardware.Require(Backend.OpenCL);
        string[] line =
            [command, Repository.PathOf("benchmarks/problems/rp33.toml"), "--cov", "0.02", "--format", "json"];

        ToolOutput simd = Hpcrel.Run([.. line, "--backend", "simd"]);
        ToolOutput openCL = Hpcrel.Run([.. line, "--backend", "opencl", "--device", $"{device.Index}"]);

        Assert.Equal((0, "opencl"), (openCL.Exit, openCL["run.backend"].GetString()));
        Assert.Equal(device.Name, openCL["run.device"].GetString());
        Assert.Equal(simd.Number("calls"), openCL.Number("calls"));
        Assert.Equal(1, openCL.Number("pf") / simd.Number("pf"), 1e-10);
    }

    private static string Formula(Random random, int depth) => (depth == 0 ? 0 : random.Next(1, 6)) switch
    {
        0 => random.GetItems(["x", "y", "z", "x", "y", "z", "0", "1", "2", "0.5", "(-3)"], 1)[0],
        1 or 2 => $"{Unary[random.Next(Unary.Length)]}({Formula(random, depth - 1)})",
        _ => string.Format(
            CultureInfo.InvariantCulture,
            Binary[random.Next(Binary.Length)],
            Formula(random, depth - 1),
            Formula(random, depth - 1)),
    };
}
