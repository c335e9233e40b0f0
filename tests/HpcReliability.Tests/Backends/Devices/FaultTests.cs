using HpcReliability.Backends.Devices;
using HpcReliability.Backends.Devices.Code;
using HpcReliability.Backends.Devices.Discovery;
using HpcReliability.Backends.Devices.Trust;
using HpcReliability.Compilation;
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
        using var backend = new DeviceBackend(Hardware.Require(Backend.IlgpuCpu), Hardware.Simd())
        {
            TypeOf = _ => typeof(SlightlyWrong),
        };

        var inSums = Assert.Throws<DeviceException>(() => backend.SumAll(Job, new Chunk(0, 9)));
        var atPoints = Assert.Throws<DeviceException>(() => backend.Evaluate(Difference.Compiled, new PointSet(2, 1)));

        Assert.All([inSums, atPoints], fault => Assert.Matches("disagrees.* g of sample 0 is", fault.Message));
    }

    [Theory]
    [InlineData(0, 1e-12, null)]
    [InlineData(3, 1e-12, null)]
    [InlineData(1, 1e-8, "u[1] of sample 100")]
    [InlineData(2, 1e-8, "the weight of sample 100")]
    [InlineData(3, 1e-8, "g of sample 100")]
    [InlineData(3, double.NaN, "g of sample 100 is NaN")]
    public void TheCheckAllowsRoundingAndNoMore(int row, double change, string? expected)
    {
        PointSet device = Draw();
        device.Coordinate(row)[100] += change * Math.Max(Math.Abs(device.Coordinate(row)[100]), 1);

        string? difference = TrustCheck.OfSamples(Job, Draw(), device, new WeightedStage(Job).NoSums);

        Assert.Equal(expected, difference?[..(expected?.Length ?? difference.Length)]);
    }

    [Fact]
    public void TheCheckFindsWrongSumsOfRightSamples()
    {
        var sums = new WeightedStage(Job).NoSums;
        sums.Values[Tally.Failures] = 1;

        Assert.StartsWith("the failure count", TrustCheck.OfSamples(Job, Draw(), Draw(), sums));
    }

    [Theory]
    [InlineData("a - b", 0, 2e-16, true)]
    [InlineData("a - b", 0, 1e-10, false)]
    [InlineData("if(a < b, -5, 5)", 5, -5, true)]
    [InlineData("if(a < b + 1e-6, -5, 5)", -5, 5, false)]
    [InlineData("sqrt(a - b)", 0, double.NaN, true)]
    public void TheCheckExcusesASampleWithinRoundingOfAnEdge(string g, double cpu, double device, bool excused)
    {
        CompiledModel model = new ModelBuilder()
            .Variable("a", Distribution.Normal(0, 1)).Variable("b", Distribution.Normal(0, 1))
            .LimitState("g", g).Build().Compiled;

        Assert.Equal(excused, TrustCheck.OfPoints(model, PointSet.Of(2, [[1.5, 1.5]]), [cpu], [device]) is null);
    }

    [Fact]
    public void AFailedBuildQuotesTheDriversLog()
    {
        // Under another name the device gets a session of its own, and the other tests keep their kernels.
        DeviceInfo device = Hardware.Require(Backend.OpenCL) with { Name = "spare" };
        using var backend = new DeviceBackend(device, Hardware.Simd()) { TypeOf = _ => typeof(CubeRoot) };

        var fault = Assert.Throws<DeviceException>(() => backend.SumAll(Job, new Chunk(0, 9)));

        Assert.Matches(@"(?s)failed to build for OpenCL device \d+ \(spare\).*build log.*Cbrt", fault.Message);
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
        public static void Run(Workspace space, ArrayView<int> code, int codeLength) =>
            space.Write(Workspace.FirstOutputRow(2), Math.Cbrt(space.Read(0)));
    }

    internal readonly struct SlightlyWrong : IProgram
    {
        public static void Run(Workspace space, ArrayView<int> code, int codeLength) =>
            space.Write(Workspace.FirstOutputRow(2), space.Read(0) - space.Read(1) + 30.000001);
    }
}
