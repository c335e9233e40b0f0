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
    private static readonly CompiledModel Margin = DeviceModels.Margin().Compiled;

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
        using BackendChooser auto = Auto(_ => new Pretended(1L << 50, ++opened));

        Assert.Equal((Backend.Simd, Backend.Simd, 0), (auto.For(Margin, 1e6).Kind, auto.Used.Kind, opened));
        Assert.Equal((Backend.Cuda, Backend.Cuda), (auto.For(Margin, Large).Kind, auto.Used.Kind));
        Assert.Equal((Backend.Cuda, 1), (auto.For(Margin, 1e6).Kind, opened));
        Assert.Equal(Backend.Simd, auto.ForPoints(Margin).Kind);
    }

    [Fact]
    public void AutoPassesOverASlowOrBrokenGpuButNotAWrongOne()
    {
        using BackendChooser slow = Auto(_ => new Pretended(1, 0));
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
    private sealed class Pretended(long claimed, int number) : IBackend
    {
        public Backend Kind => Backend.Cuda;

        public string Device => $"GPU {number}";

        public Sums[] Sum(SamplingJob job, Chunk[] chunks, Func<bool> mustStop)
        {
            Thread.Sleep(100);
            return [.. chunks.Select(_ => new WeightedStage(job).NoSums with { Samples = claimed })];
        }

        public double[] Evaluate(CompiledModel model, PointSet points) => throw new NotSupportedException();

        public void Dispose()
        {
        }
    }

    /// <summary>Loads the product again, as a new process would.</summary>
    private sealed class FreshContext : AssemblyLoadContext
    {
        protected override Assembly? Load(AssemblyName name) =>
            name.Name == "ILGPU" || name.Name!.StartsWith(nameof(HpcReliability), StringComparison.Ordinal)
                ? LoadFromAssemblyPath(Path.Combine(AppContext.BaseDirectory, $"{name.Name}.dll"))
                : null;
    }
}
