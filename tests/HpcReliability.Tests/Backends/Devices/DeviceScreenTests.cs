using CsCheck;
using HpcReliability.Backends.Devices;
using HpcReliability.Backends.Devices.Code;
using HpcReliability.Backends.Devices.Trust;
using HpcReliability.Backends.Simd;
using HpcReliability.Jobs;
using HpcReliability.Kernels;

namespace HpcReliability.Tests.Backends.Devices;

public class DeviceScreenTests
{
    public static TheoryData<Backend, string> Cases => new MatrixTheoryData<Backend, string>(
        [Backend.OpenCL, Backend.Cuda],
        ["benchmarks/speed/fad.toml", "benchmarks/problems/rp14.toml", "benchmarks/problems/four_branch_6.toml"]);

    [Theory]
    [MemberData(nameof(Cases))]
    public void ScreeningChangesNoSum(Backend kind, string path) =>
        AssertSameCounts(kind, Model.Load(Repository.PathOf(path)), 400_000);

    /// <summary>Only x[4] and x[9] matter, so the screened pairs are neither the first nor neighbours.</summary>
    [Theory]
    [InlineData(Backend.OpenCL, UndefinedSamples.Safe)]
    [InlineData(Backend.Cuda, UndefinedSamples.Fails)]
    [InlineData(Backend.IlgpuCpu, UndefinedSamples.Safe)]
    public void UndefinedSamplesAndIdleVariablesAreCountedAsWithoutIt(Backend kind, UndefinedSamples rule)
    {
        Model model = new ModelBuilder()
            .Variable("x[1..21]", Distribution.Normal(0, 1))
            .LimitState("g", "2.6 - x[4] + 0 * sqrt(x[9] + 2.7)")
            .Undefined(rule)
            .Build();

        Assert.InRange(AssertSameCounts(kind, model, 40_000).Undefined, 100, 200);
    }

    [Theory]
    [InlineData(1e5, true)]
    [InlineData(1e12, false)]
    public void AShortJobOrASwitchKeepsItOff(double samples, bool isAllowed)
    {
        using var backend = new DeviceBackend(Hardware.Require(Backend.Cuda)) { Screens = isAllowed };

        backend.Prepare(DeviceModels.Crude(DeviceModels.Margin().With("R.mean", 8)), samples);

        Assert.False(backend.IsScreening);
    }

    [Fact]
    public void AProductInWordsIsNeverAboveTheExactOneAndCloseBelowIt() => Gen.Long.Sample(
        index =>
        {
            var counter = new Counter(index, 3, 5);
            var pairs = new MorePairs<MorePairs<OnePair>>(new(4), new(new(0), new(1)));
            double exact = new long[] { 4, 0, 1 }
                .Aggregate(1.0, (product, pair) => product * Variates.Uniform(counter.FirstBits(pair)).Value);

            uint word = (uint)BitConverter.DoubleToInt64Bits(pairs.Product(counter).Value);

            Assert.InRange(DeviceScreen.InWord(exact) - (long)word, 0, 5);
        },
        seed: "0000000000001",
        iter: 2000,
        threads: 1);

    [Theory]
    [InlineData("none", null)]
    [InlineData("dropped", "drops sample")]
    [InlineData("doubled", "too often")]
    [InlineData("another", "does not evaluate")]
    public void TheCheckFindsAScreenThatIsWrong(string fault, string? expected)
    {
        SamplingJob job = DeviceModels.Crude(DeviceModels.Margin());
        PointSet u = Hardware.Simd().Drawing(job, [])(0, 256);
        long[] outside = [.. Enumerable.Range(0, 256).Where(i => u.Point(i, 0, 2).Sum(x => x * x) > 4)];
        long[] list = fault switch { "dropped" => outside[1..], "doubled" => [outside[0], .. outside], _ => outside };
        double last = u.Coordinate(0)[(int)list[fault == "another" ? ^2 : ^1]];

        string difference = ScreenCheck.Of(job, [0], Math.Exp(-2), new Screened(256, [list], [last]));

        Assert.True(expected is null ? difference is null : difference.Contains(expected), difference);
    }

    /// <summary>Returns the sums of the longest chunk.</summary>
    private static Sums AssertSameCounts(Backend kind, Model model, int samples)
    {
        var job = new SamplingJob(model.Compiled, Mixture.Standard, 0xFEDC_BA98_7654_3210, 0x8000_0003);
        Chunk[] chunks = [new(0, 1), new(256, 2001), new((1L << 32) - 512, samples), new(1L << 40, 65)];
        using var backend = new DeviceBackend(Hardware.Require(kind)) { Screens = true };
        using var plain = new SimdBackend(1, InstructionSet.Best) { Screens = false };

        backend.Prepare(job, 1e11);
        Sums[] screened = backend.SumAll(job, chunks);

        Assert.True(backend.IsScreening);
        Assert.Equal(plain.SumAll(job, chunks).Select(sums => sums.Values), screened.Select(sums => sums.Values));
        Assert.InRange(screened[2].Failures, 50, samples / 10);
        return screened[2];
    }
}
