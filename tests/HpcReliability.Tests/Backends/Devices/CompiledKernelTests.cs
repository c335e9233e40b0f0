using System.Collections.Concurrent;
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

/// <summary>The generated OpenCL and PTX against the CPU. ILGPU's CPU accelerator cannot vouch for them.</summary>
public class CompiledKernelTests
{
    private static readonly ConcurrentDictionary<string, Verification> OnSimd = [];

    private static readonly string[] Unary =
        "- sqrt exp log log10 sin cos tan asin acos atan sinh cosh tanh abs gamma".Split(' ');

    private static readonly string[] Binary =
    [
        "({0} + {1})", "({0} - {1})", "({0} * {1})", "({0} / {1})", "({0})^({1})", "min({0}, {1})", "max({0}, {1})",
        "atan2({0}, {1})", "if({0} < {1}, x, {0})", "if({0} >= {1}, {1}, y)",
    ];

    public static TheoryData<Backend> Kinds => [Backend.OpenCL, Backend.Cuda];

    public static TheoryData<Backend, string> KindsAndFiles =>
        new MatrixTheoryData<Backend, string>(Kinds.Select(row => row.Data), ModelFiles);

    /// <summary>Every reference problem, and every case that is a valid model.</summary>
    private static string[] ModelFiles =>
    [
        .. Directory.GetFiles(Repository.PathOf("benchmarks/problems"), "*.toml")
            .Select(path => $"benchmarks/problems/{Path.GetFileName(path)}"),
        .. TomlSerializer.Deserialize<TomlTable>(File.ReadAllText(Repository.PathOf("tests/data/cases/expected.toml")))
            .Where(entry => !((TomlTable)entry.Value).TryGetValue("exit", out object exit) || (long)exit != 2)
            .Select(entry => $"tests/data/cases/{entry.Key}.toml"),
    ];

    [Theory]
    [MemberData(nameof(KindsAndFiles))]
    public void TheEstimateOfVerifyHasTheSameCountsAndPf(Backend kind, string file)
    {
        AnalysisOptions options = Hardware.Options(kind) with { Samples = 20_000, Seed = 7 };
        var model = Model.Load(Repository.PathOf(file));

        Verification simd =
            OnSimd.GetOrAdd(file, _ => Reliability.Verify(model, options with { Backend = Backend.Simd }));
        using var context = new RunContext(options);
        if (simd.Job is null)
        {
            // A proof has left nothing to sample.
            SamplingJob crude = DeviceModels.Crude(model);
            Hardware.AssertSumsAsSimd(context.BackendFor(crude, 0), crude, new Chunk(0, 20_000));
            return;
        }

        // The search would find the same density again, and the independent check draw millions more.
        SamplingRun run = Sampler.Run(context, simd.Job, StopRule.Of(options, model.Compiled));

        Hardware.AssertSame(simd.Estimate, Estimates.Of(run, simd.Estimate.Method));
    }

    [Theory]
    [InlineData(Backend.OpenCL, 1, false)]
    [InlineData(Backend.OpenCL, 2, true)]
    [InlineData(Backend.Cuda, 3, false)]
    [InlineData(Backend.Cuda, 4, true)]
    public void RandomFormulasAgreeToTheLastBit(Backend kind, int seed, bool interpreted)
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
        DeviceInfo device = Hardware.Require(kind);
        var session = DeviceSession.For(device);

        PointSet actual = session.Use(() =>
        {
            var program = new DeviceProgram(model.Graph, [model.System, .. job.Events]);
            Type type = interpreted ? PrimitiveEmitter.InterpreterOf(program) : ProgramEmitter.TypeOf(program);
            var form = KernelForm.For(job, type, false);
            using var runner = new DeviceRunner(device, session, job, program, form);
            return runner.Inspect(512);
        });

        PointSet expected = Hardware.Simd().Drawing(job, [model.System, .. job.Events])(0, 512);
        Assert.InRange(expected.Values.Count(double.IsNaN), expected.Values.Length / 20, expected.Values.Length * 0.8);
        Assert.Empty(formulas.Where((_, i) => !expected.Coordinate(5 + i).SequenceEqual(actual.Coordinate(5 + i))));
    }

    /// <summary>The check in each run sees only ordinary samples, and takes the two zeros for equal.</summary>
    [Theory]
    [MemberData(nameof(Kinds))]
    public void EachFunctionHasTheBitsOfTheCpuAtAnyOperands(Backend kind)
    {
        var random = new Random(5);
        double[] special = [0, 5e-324, 1e-310, 0.5, 1, 2, 3, 171.7, 709.8, 745.2, 1e14, 1e308, 1 / 0.0, double.NaN];
        IEnumerable<int> functions = Enumerable.Range(0, 60_000).Select(i => i % DeviceModels.Functions.Length);
        var points = PointSet.Of(4, [.. functions.Select(k => new[] { k, Any(), Any(), Any() })]);
        CompiledModel model = DeviceModels.AllFunctions();
        using IBackend backend = Hardware.Open(kind);

        double[] actual = backend.Evaluate(model, points);

        Assert.Empty(
            from each in Hardware.Simd().Evaluate(model, points).Index()
            where !each.Item.Equals(actual[each.Index]) || !(1 / each.Item).Equals(1 / actual[each.Index])
            let point = points.Point(each.Index, 0, 4)
            select $"{DeviceModels.Functions[(int)point[0]]}({point[1]}, {point[2]}) is {actual[each.Index]}");

        double Any() => (2 * random.Next(2) - 1) * random.Next(3) switch
        {
            0 => special[random.Next(special.Length)],
            1 => Math.ScaleB(random.NextDouble(), random.Next(-4, 10)),
            _ => BitConverter.Int64BitsToDouble(random.NextInt64()),
        };
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void EveryDistributionWorksWithCorrelationAndTruncation(Backend kind)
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
        using IBackend backend = Hardware.Open(kind);

        Hardware.AssertSumsAsSimd(
            backend, DeviceModels.Crude(model) with { Events = model.Compiled.Modes }, new Chunk(0, 50_000));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void AGpuWithLittleMemoryGivesTheSameSums(Backend kind)
    {
        DeviceInfo asGpu = Hardware.Require(kind) with { IsGpu = true, MemoryBytes = 1 << 20 };
        using var backend = new DeviceBackend(asGpu);

        Hardware.AssertSumsAsSimd(
            backend, DeviceModels.MixtureWithEvents(), new(0, 100), new(256, 400_001), new(1L << 40, 70_000));
    }

    /// <summary>Loading a job compares its first samples and their weights one by one.</summary>
    [Theory]
    [InlineData(Backend.Cuda, 1, true, "InRegisters`1")]
    [InlineData(Backend.Cuda, 16, true, "InRegisters`1")]
    [InlineData(Backend.OpenCL, 5, true, "InRegisters`1")]
    [InlineData(Backend.Cuda, 5, false, "InMemory")]
    [InlineData(Backend.Cuda, 17, true, "InMemory")]
    [InlineData(Backend.OpenCL, 17, true, "InMemory")]
    public void RandomMixturesAgreeWhereverASampleIsKept(Backend kind, int dimension, bool isInOrder, string kept)
    {
        Model model = new ModelBuilder()
            .Variable($"x[1..{dimension}]", Distribution.Normal(0, 1))
            .LimitState("g", "1 - sum(x)")
            .Build();
        var random = new Random(dimension);
        using IBackend backend = Hardware.Open(kind);
        foreach (int count in (int[])[1, 2, 5, 14])
        {
            var density = new Mixture([.. Enumerable.Range(0, count).Select(_ => RandomComponent())], -1);
            SamplingJob job = DeviceModels.Crude(model) with { Density = density };

            Assert.Equal(kept, KernelForm.For(job, typeof(FaultTests.CubeRoot), false).Sample.Name);
            Hardware.AssertSumsAsSimd(backend, job, new Chunk(0, 1000));
        }

        Component RandomComponent()
        {
            int[] indices = [.. Enumerable.Range(0, dimension).Where(i => i < 2 || random.Next(3) > 0)];
            double[] Numbers(double least) => Array.ConvertAll(indices, _ => least + random.NextDouble());
            double[] direction = Numbers(-0.5);
            double[] scale = random.Next(2) == 0 ? Numbers(0.7) : [.. indices.Select(_ => 1.0)];
            double length = Math.Sqrt(direction.Sum(x => x * x));
            PrincipalAxis[] axes = random.Next(2) == 0 ? [] : [new([.. direction.Select(x => x / length)], 1.7)];
            int[] listed = isInOrder ? indices : [.. indices.OrderDescending()];
            return new Component(0.1 + random.NextDouble(), listed, Numbers(-0.3), scale, axes);
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void AModelTooLongToCompileIsInterpreted(Backend kind)
    {
        Model model = new ModelBuilder()
            .Variable("x[1..1000]", Distribution.Lognormal(1, 0.1))
            .LimitState("g", "1003 - sum(x)")
            .Build();
        using IBackend backend = Hardware.Open(kind);

        var program = new DeviceProgram(model.Compiled.Graph, [model.Compiled.System]);
        Assert.Equal(typeof(Interpreter<NoPrimitives>), ProgramEmitter.TypeOf(program));
        Hardware.AssertSumsAsSimd(backend, DeviceModels.Crude(model), new Chunk(0, 1000));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void OtherParametersAndDesignPointsCompileNothing(Backend kind)
    {
        AnalysisOptions options = Hardware.Options(kind) with { Samples = 1000 };
        var session = DeviceSession.For(Hardware.Require(kind));
        var model = Model.Load(Repository.PathOf("benchmarks/problems/rp14.toml"));
        string name = model.Variables[2].Name;

        // Holding the device keeps other tests from compiling in between.
        int compiled = session.Use(() =>
        {
            Reliability.Run(model, Method.Importance, options);
            Reliability.Run(DeviceModels.Margin(), Method.Crude, options);
            Reliability.Run(DeviceModels.Margin(), Method.Importance, options);
            int before = session.Compilations;
            Reliability.Run(model.With($"{name}.mean", 1400).With($"{name}.cov", 0.3), Method.Importance, options);
            Reliability.Sweep(
                DeviceModels.Margin(), [new("limit", 0, 1, 2), new("R.mean", 2, 6)], Method.Importance, options);
            return session.Compilations - before;
        });

        Assert.Equal(0, compiled);
    }

    [Theory]
    [InlineData(Backend.OpenCL, "verify")]
    [InlineData(Backend.OpenCL, "system")]
    [InlineData(Backend.Cuda, "verify")]
    [InlineData(Backend.Cuda, "system")]
    public void ACommandGivesTheSameAnswerAndNamesTheDevice(Backend kind, string command)
    {
        DeviceInfo device = Hardware.Require(kind);
        string name = kind.ToString().ToLowerInvariant();
        string[] line =
            [command, Repository.PathOf("benchmarks/problems/rp33.toml"), "--cov", "0.02", "--format", "json"];

        ToolOutput simd = Hpcrel.Run([.. line, "--backend", "simd"]);
        ToolOutput onDevice = Hpcrel.Run([.. line, "--backend", name, "--device", $"{device.Index}"]);

        Assert.Equal((0, name), (onDevice.Exit, onDevice["run.backend"].GetString()));
        Assert.Equal(device.Name, onDevice["run.device"].GetString());
        Assert.Equal(simd.Number("calls"), onDevice.Number("calls"));
        Assert.Equal(1, onDevice.Number("pf") / simd.Number("pf"), 1e-10);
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
