using System.Reflection;
using System.Runtime.Loader;
using CsCheck;
using HpcReliability.Backends;
using HpcReliability.Backends.Devices;
using HpcReliability.Backends.Devices.Discovery;
using HpcReliability.Backends.Simd;
using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;

namespace HpcReliability.Tests.Backends.Devices;

/// <summary>Which device runs a job, and in launches of what size.</summary>
public class ChoiceTests
{
    private const double Large = 1e12;
    private static readonly SamplingJob Margin = DeviceModels.Crude(DeviceModels.Margin());

    private static readonly DeviceInfo[] Mixed =
    [
        new(Backend.OpenCL, 0, "CPU"),
        new(Backend.OpenCL, 1, "integrated") { IsGpu = true, Unfit = "it has no double precision" },
        new(Backend.OpenCL, 2, "first") { IsGpu = true },
        new(Backend.OpenCL, 3, "second") { IsGpu = true },
    ];

    [Theory]
    [InlineData(null, 0, "first")]
    [InlineData(null, 1, "second")]
    [InlineData(null, 2, "first")]
    [InlineData(0, 1, "CPU")]
    public void RanksTakeTheFitGpusInTurnUnlessOneDeviceIsNamed(int? index, int rank, string expected) =>
        Assert.Equal(expected, DeviceInfo.Pick(Backend.OpenCL, Mixed, index, rank).Name);

    [Fact]
    public void AutoPrefersCudaAndNeverTakesAnOpenCLCpu()
    {
        DeviceInfo cuda = new(Backend.Cuda, 0, "cuda") { IsGpu = true };

        Assert.Null(BackendChooser.GpuAmong(kind => kind == Backend.OpenCL ? Mixed[..2] : [], 0));
        Assert.Equal(Mixed[2], BackendChooser.GpuAmong(kind => kind == Backend.OpenCL ? Mixed : [], 0));
        Assert.Equal(cuda, BackendChooser.GpuAmong(kind => kind == Backend.OpenCL ? Mixed : [cuda], 0));
    }

    [Fact]
    public void AutoOpensAGpuOnlyForALargeJobAndKeepsItIfItIsFaster()
    {
        int opened = 0;
        using BackendChooser auto = Auto(_ => new Pretended(_ => 1L << 50, ++opened));

        Assert.Equal((Backend.Simd, Backend.Simd, 0), (auto.For(Margin, 1e6).Kind, auto.Used.Kind, opened));
        Assert.Equal((Backend.Cuda, Backend.Cuda), (auto.For(Margin, Large).Kind, auto.Used.Kind));
        Assert.Equal((Backend.Cuda, 1), (auto.For(Margin, 1e6).Kind, opened));
        Assert.Equal(Backend.Simd, auto.ForPoints(Margin.Model).Kind);
    }

    [Fact]
    public void AutoTimesEachLargeStageAsItWillRun()
    {
        SamplingJob weighted = DeviceModels.MixtureWithEvents();
        var gpu = new Pretended(job => job.Density.IsStandard ? 1L << 50 : 1, 0);
        using BackendChooser auto = Auto(_ => gpu);

        Backend[] chosen =
            [auto.For(weighted, Large).Kind, auto.For(Margin, Large).Kind, auto.For(weighted, Large).Kind];

        Assert.Equal([Backend.Simd, Backend.Cuda, Backend.Simd], chosen);
        Assert.Equal([(weighted, Large), (Margin, Large), (weighted, Large)], gpu.Prepared);
        Assert.Equal(Backend.Cuda, auto.Used.Kind);

        // The pretended GPU sleeps through at least two batches of each race.
        Assert.True(auto.SecondsPreparing > 0.55);
    }

    [Fact]
    public void CompilingDoesNotCountInTheRateOfProgress()
    {
        // A model of a structure that no other test has, so that it must be compiled now.
        Model model = new ModelBuilder()
            .Variable("x", Distribution.Normal(0, 1)).LimitState("g", "x * x - x / 3").Build();
        List<SamplingProgress> reports = [];
        AnalysisOptions options = Hardware.Options(Backend.Cuda) with { Samples = 4096, Progress = new Told(reports) };
        using var context = new RunContext(options) { ProgressShown = TimeSpan.FromSeconds(-1) };

        Sampler.Run(context, DeviceModels.Crude(model), StopRule.Of(options, model.Compiled));

        double preparing = context.BackendForPoints(model.Compiled).SecondsPreparing;
        Assert.True(preparing > 0);
        Assert.InRange(4096 / reports[0].SamplesPerSecond, 0, reports[0].Elapsed.TotalSeconds - 0.9 * preparing);
    }

    [Fact]
    public void TheSecondRankOfAMachineRunsOnItsSecondGpu()
    {
        CudaStandIn.Require();
        string[] command = ["run", Repository.PathOf("examples/tie-rod.toml"), "--method", "crude", "--samples", "1e4"];

        ToolOutput output = RunningTool.Run(
        [
            $"LD_LIBRARY_PATH={CudaStandIn.Folder}", "PALS_LOCAL_RANKID=1",
            .. RunningTool.Tool, .. command, "--backend", "cuda", "--format", "json",
        ]);

        Assert.Equal("Stand-in 1", output["run.device"].GetString());
    }

    [Theory]
    [InlineData("PALS_LOCAL_RANKID=3", 3)]
    [InlineData("SLURM_LOCALID=0 PALS_LOCAL_RANKID=2", 2)]
    [InlineData("SLURM_LOCALID=0 MPI_LOCALRANKID=1", 1)]
    [InlineData("SLURM_LOCALID=5 OMPI_COMM_WORLD_LOCAL_RANK=x", 5)]
    [InlineData("PALS_RANKID=7", 0)]
    public void TheLocalRankIsThatOfTheInnermostLauncher(string settings, int expected)
    {
        var variables = settings.Split(' ').Select(each => each.Split('=')).ToDictionary(p => p[0], p => p[1]);

        Assert.Equal(expected, DeviceInfo.LocalRankIn(variables.GetValueOrDefault));
    }

    [Fact]
    public void AutoPassesOverASlowOrBrokenGpuButNotAWrongOne()
    {
        using BackendChooser slow = Auto(_ => new Pretended(_ => 1, 0));
        using BackendChooser broken = Auto(_ => throw new DeviceException("busy"));
        using BackendChooser wrong = Auto(_ => throw new DeviceException("wrong") { IsDisagreement = true });

        Assert.Equal((Backend.Simd, Backend.Simd), (slow.For(Margin, Large).Kind, broken.For(Margin, Large).Kind));
        Assert.Throws<DeviceException>(() => wrong.For(Margin, Large));
    }

    [Theory]
    [InlineData(Backend.Auto, false)]
    [InlineData(Backend.Simd, false)]
    [InlineData(Backend.IlgpuCpu, true)]
    public void IlgpuIsLoadedOnlyForADevice(Backend backend, bool loaded)
    {
        var fresh = new FreshContext();

        fresh.LoadFromAssemblyName(typeof(ChoiceTests).Assembly.GetName()).GetType(typeof(ChoiceTests).FullName!)!
            .GetMethod(nameof(Analyse), BindingFlags.NonPublic | BindingFlags.Static)!.Invoke(null, [(int)backend]);

        Assert.Equal(loaded, fresh.Assemblies.Any(assembly => assembly.GetName().Name == "ILGPU"));
    }

    [Fact]
    public void LaunchesFillTheDeviceYetStayShort() => Gen.Select(Gen.Int[4, 600], Gen.Double[0, 4]).Sample(
        (fewest, digits) =>
        {
            double tilesPerSecond = fewest * 10 * Math.Pow(10, digits);
            var pacer = new LaunchPacer(fewest, 64 * fewest);
            for (int wave = 0; wave < 6; wave++)
            {
                Assert.InRange(pacer.Tiles, fewest, Math.Min(0.1001 * tilesPerSecond, 64 * fewest));
                double tiles = (double)pacer.Tiles * pacer.LaunchesInWave;
                pacer.Record(tiles, tiles / tilesPerSecond);
            }

            Assert.InRange(pacer.Tiles * (double)pacer.LaunchesInWave / tilesPerSecond, 0.04, 0.13);
        },
        seed: "0000000000001",
        threads: 1);

    private static void Analyse(int backend)
    {
        var options = new AnalysisOptions { Backend = (Backend)backend, Samples = 1000 };
        Method method = options.Backend == Backend.IlgpuCpu ? Method.Form : Method.Importance;
        Reliability.Run(DeviceModels.Margin(), method, options);
    }

    private static BackendChooser Auto(Func<SimdBackend, IBackend> open) =>
        new(Backend.Auto, null, Hardware.Simd(), 1, () => false) { OpenGpu = open };

    /// <summary>A GPU whose speed is set by how many samples it claims for a chunk.</summary>
    private sealed class Pretended(Func<SamplingJob, long> claimed, int number) : IBackend
    {
        public List<(SamplingJob, double)> Prepared { get; } = [];

        public Backend Kind => Backend.Cuda;

        public string Device => $"GPU {number}";

        public void Prepare(SamplingJob job, double samples) => Prepared.Add((job, samples));

        public Sums[] Sum(SamplingJob job, Chunk[] chunks, Func<bool> mustStop)
        {
            Thread.Sleep(100);
            return [.. chunks.Select(_ => new WeightedStage(job).NoSums with { Samples = claimed(job) })];
        }

        public double[] Evaluate(CompiledModel model, PointSet points) => throw new NotSupportedException();

        public void Dispose()
        {
        }
    }

    private sealed class Told(List<SamplingProgress> reports) : IProgress<SamplingProgress>
    {
        public void Report(SamplingProgress value) => reports.Add(value);
    }

    /// <summary>Loads the product again, as a new process would.</summary>
    private sealed class FreshContext : AssemblyLoadContext
    {
        protected override Assembly? Load(AssemblyName name) =>
            name.Name!.Split('.')[0] is "ILGPU" or nameof(HpcReliability)
                ? LoadFromAssemblyPath(Path.Combine(AppContext.BaseDirectory, $"{name.Name}.dll"))
                : null;
    }
}
