using HpcReliability.Backends.Devices;
using HpcReliability.Backends.Devices.Code;
using HpcReliability.Backends.Devices.Discovery;
using HpcReliability.Backends.Devices.Trust;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Kernels;
using ILGPU;

namespace HpcReliability.Tests.Backends.Devices;

/// <summary>A device that is wrong, unfit or absent stops the run with a message that names the cause.</summary>
public class FaultTests
{
    private static readonly Model Difference = new ModelBuilder()
        .Variable("a", Distribution.Normal(0, 1)).Variable("b", Distribution.Normal(0, 1))
        .LimitState("g", "a - b + 30")
        .Build();

    private static readonly SamplingJob Job = DeviceModels.Crude(Difference);

    [Fact]
    public void ADeviceThatIsSlightlyWrongIsCaughtThoughNoSampleFails()
    {
        using var backend = new DeviceBackend(Hardware.Require(Backend.IlgpuCpu))
        {
            TypeOf = _ => typeof(SlightlyWrong),
        };

        var inSums = Assert.Throws<DeviceException>(() => backend.SumAll(Job, new Chunk(0, 9)));
        var atPoints = Assert.Throws<DeviceException>(() => backend.Evaluate(Difference.Compiled, new PointSet(2, 1)));

        Assert.All([inSums, atPoints], fault => Assert.Matches("disagrees.* g of sample 0 is", fault.Message));
    }

    [Fact]
    public void ADriverThatFusesAModelsOwnProductsIsCaught() => CudaStandIn.IgnoringRounding(() =>
    {
        using var backend = new DeviceBackend(Hardware.Require(Backend.Cuda) with { Name = "fusing" });

        var fault = Assert.Throws<DeviceException>(
            () => backend.SumAll(DeviceModels.Crude(DeviceModels.ClippedDepth()), new Chunk(0, 9)));

        Assert.True(fault.IsDisagreement, fault.Message);
    });

    [Theory]
    [InlineData(1, 1, "u[1] of sample 100")]
    [InlineData(2, 16, "the weight of sample 100")]
    [InlineData(3, 1, "g of sample 100")]
    public void TheCheckFindsWrongLastBitsOrANaN(int row, int bits, string expected)
    {
        Sums none = new WeightedStage(Job).NoSums;
        Assert.Null(TrustCheck.OfSamples(Job.Model, Draw(), Draw(), none));
        long right = BitConverter.DoubleToInt64Bits(Draw().Coordinate(row)[100]);
        foreach (double wrong in (double[])[BitConverter.Int64BitsToDouble(right + bits), double.NaN])
        {
            PointSet device = Draw();
            device.Coordinate(row)[100] = wrong;

            Assert.StartsWith(expected, TrustCheck.OfSamples(Job.Model, Draw(), device, none));
        }
    }

    [Fact]
    public void TheCheckFindsWrongSumsOfRightSamples()
    {
        var sums = new WeightedStage(Job).NoSums;
        sums.Values[Tally.Failures] = 1;

        Assert.StartsWith("the failure count", TrustCheck.OfSamples(Job.Model, Draw(), Draw(), sums));
    }

    [Theory]
    [InlineData(Backend.OpenCL, "build log.*Cbrt")]
    [InlineData(Backend.Cuda, "Cbrt")]
    public void AFailedBuildQuotesTheDriver(Backend kind, string expected)
    {
        // Under another name the device gets a session of its own, and the other tests keep their kernels.
        DeviceInfo device = Hardware.Require(kind) with { Name = "spare" };
        using var backend = new DeviceBackend(device) { TypeOf = _ => typeof(CubeRoot) };

        var fault = Assert.Throws<DeviceException>(() => backend.SumAll(Job, new Chunk(0, 9)));

        Assert.Matches($@"(?s)failed to build for \w+ device \d+ \(spare\).*{expected}", fault.Message);
    }

    [Theory]
    [InlineData("cuda", "There is no CUDA device")]
    [InlineData("opencl", "There is no OpenCL device")]
    public void AnAbsentDeviceIsExitCode3AndNeverAFallBack(string backend, string expected)
    {
        ToolOutput output = Hpcrel.Run(
            "verify", Repository.PathOf("examples/tie-rod.toml"), "--backend", backend, "--device", "999");

        Assert.Equal((3, ""), (output.Exit, output.Out));
        Assert.Contains(expected, output.Error);
    }

    [Fact]
    public void WithoutADriverOrDoublePrecisionTheMessageSaysSo()
    {
        DeviceInfo single = new(Backend.OpenCL, 0, "Iris") { IsGpu = true, Unfit = "it has no double precision" };

        Assert.Contains(
            "driver", Assert.Throws<DeviceException>(() => DeviceInfo.Pick(Backend.Cuda, [], null, 0)).Message);
        Assert.Equal(
            "OpenCL device 0 (Iris) cannot be used: it has no double precision.",
            Assert.Throws<DeviceException>(() => DeviceInfo.Pick(Backend.OpenCL, [single], null, 0)).Message);
    }

    private static PointSet Draw() => Hardware.Simd().Drawing(Job, [Job.Model.System])(0, 256);

    internal readonly struct CubeRoot : IProgram
    {
        public static bool MayHaveEvents => false;

        public static double Run<TSample>(TSample sample, Workspace space, ArrayView<int> code, Launch launch)
            where TSample : struct, ISample<TSample> => Math.Cbrt(sample.PairAt(0).First);
    }

    internal readonly struct SlightlyWrong : IProgram
    {
        public static bool MayHaveEvents => false;

        public static double Run<TSample>(TSample sample, Workspace space, ArrayView<int> code, Launch launch)
            where TSample : struct, ISample<TSample> =>
            sample.PairAt(0).First - sample.PairAt(0).Second + 30.00000000000001;
    }
}
