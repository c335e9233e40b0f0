using HpcReliability.Backends.Devices.Discovery;
using HpcReliability.Backends.Simd;
using HpcReliability.Jobs;
using HpcReliability.Kernels;

namespace HpcReliability.Tests.Backends.Devices;

/// <summary>The back ends of the machine that runs the tests.</summary>
internal static class Hardware
{
    /// <summary>On any machine, PoCL gives OpenCL, and <see cref="CudaStandIn"/> gives CUDA.</summary>
    public static TheoryData<Backend> All => [Backend.Simd, Backend.IlgpuCpu, Backend.OpenCL, Backend.Cuda];

    public static SimdBackend Simd() => new(1, InstructionSet.Best);

    /// <summary>The default device of a back end. Without one, the test is skipped.</summary>
    public static DeviceInfo Require(Backend kind)
    {
        IReadOnlyList<DeviceInfo> found = DeviceCatalog.List(kind);
        Assert.SkipUnless(
            found.Any(device => device.Unfit is null),
            kind == Backend.Cuda
                ? "There is no CUDA device. A stand-in is built on Linux if there is a C compiler, cc."
                : "There is no OpenCL device with double precision. PoCL gives one: apt-get install pocl-opencl-icd.");
        return DeviceInfo.Pick(kind, found, null, 0);
    }

    public static IBackend Open(Backend kind) => kind == Backend.Simd ? Simd() : Require(kind).Open(Simd());

    public static AnalysisOptions Options(Backend kind)
    {
        if (kind != Backend.Simd)
        {
            Require(kind);
        }

        return new AnalysisOptions { Backend = kind };
    }

    public static Sums[] SumAll(this IBackend backend, SamplingJob job, params Chunk[] chunks) =>
        backend.Sum(job, chunks, () => false);

    /// <summary>The same counts as on the CPU, and the same sums to 1e-11.</summary>
    public static void AssertSumsAsSimd(IBackend backend, SamplingJob job, params Chunk[] chunks)
    {
        using SimdBackend simd = Simd();
        Sums[] expected = simd.SumAll(job, chunks), actual = backend.SumAll(job, chunks);
        Assert.Equal(
            expected.Select(sums => (sums.Samples, sums.Failures, sums.Undefined)),
            actual.Select(sums => (sums.Samples, sums.Failures, sums.Undefined)));
        foreach ((Sums cpu, Sums device) in expected.Zip(actual))
        {
            for (int i = Tally.Weights; i < cpu.Values.Length; i++)
            {
                Assert.Equal(cpu.Values[i], device.Values[i], 1e-11 * cpu.Values[i]);
            }
        }
    }

    public static void AssertSame(Estimate? expected, Estimate? actual)
    {
        Assert.Equal(
            (expected?.Method, expected?.Samples, expected?.Failures, expected?.Undefined),
            (actual?.Method, actual?.Samples, actual?.Failures, actual?.Undefined));
        Assert.Equal(expected?.Pf ?? 0, actual?.Pf ?? 0, 1e-10 * (expected?.Pf ?? 0));
    }
}
