using System.Runtime.CompilerServices;
using HpcReliability.Backends.Devices.Discovery;
using HpcReliability.Backends.Simd;
using HpcReliability.Compilation;
using HpcReliability.Jobs;

namespace HpcReliability.Backends;

/// <summary>
/// Decides which hardware runs each stage of an analysis. ILGPU's assembly is loaded only when a device is asked for,
/// or when a job is large and a GPU's driver is there: keep its types, and types that hold them, out of this file.
/// </summary>
internal sealed class BackendChooser : IDisposable
{
    /// <summary>Some seconds of one core's vector instructions: about what opening a GPU and compiling take.</summary>
    public const double OperationsWorthCompiling = 1e11;

    private const double SecondsInRace = 0.15;

    private readonly SimdBackend simd;
    private readonly int threads;
    private readonly Func<bool> mustStop;
    private readonly IBackend? required;
    private (IBackend? Gpu, bool Wins)? raced;
    private CompiledModel? onGpu;

    /// <exception cref="DeviceException">A device was asked for and cannot be had.</exception>
    public BackendChooser(Backend kind, int? device, SimdBackend simd, int threads, Func<bool> mustStop)
    {
        (this.simd, this.threads, this.mustStop) = (simd, threads, mustStop);
        required = kind switch
        {
            Backend.Auto => null,
            Backend.Simd => simd,
            _ => Open(kind, device, simd),
        };
    }

    /// <summary>The back end to report: the one asked for, or the GPU if any stage ran on it.</summary>
    public IBackend Used => required ?? (raced is (var gpu, true) ? gpu! : simd);

    /// <summary>Opens the GPU that <see cref="Backend.Auto"/> considers, if there is one.</summary>
    public Func<SimdBackend, IBackend?> OpenGpu { get; init; } =
        simd => Drivers.MayHaveGpu() ? OpenAnyGpu(simd) : null;

    /// <summary>The GPU for this process, or null. NVIDIA's own driver is preferred to its OpenCL.</summary>
    public static DeviceInfo? GpuAmong(Func<Backend, IReadOnlyList<DeviceInfo>> list, int localRank)
    {
        foreach (Backend kind in (Backend[])[Backend.Cuda, Backend.OpenCL])
        {
            IReadOnlyList<DeviceInfo> found = list(kind);
            if (found.Any(device => device is { IsGpu: true, Unfit: null }))
            {
                return DeviceInfo.Pick(kind, found, null, localRank);
            }
        }

        return null;
    }

    /// <exception cref="DeviceException">The model cannot run on the device that was asked for.</exception>
    public void RefuseUnfit(CompiledModel model)
    {
        if (model.IsBlackBox && required is not null && required != simd)
        {
            throw new DeviceException(
                $"A limit state given as a delegate cannot run on the {DeviceInfo.NameOf(required.Kind)} back end. " +
                "Write it as an ILimitState, or choose Backend.Auto or Backend.Simd.");
        }
    }

    /// <summary>The back end for a stage that is expected to evaluate a model about this many times.</summary>
    public IBackend For(CompiledModel model, double evaluations)
    {
        if (required is not null)
        {
            RefuseUnfit(model);
            return required;
        }

        // The expected count wavers as a run goes on, so a model that has moved to the GPU stays there.
        bool isLarge = evaluations * model.Cost / threads >= OperationsWorthCompiling || ReferenceEquals(model, onGpu);
        if (model.IsBlackBox || !isLarge || (raced ??= Race(model)) is not ({ } gpu, true))
        {
            return simd;
        }

        onGpu = model;
        return gpu;
    }

    /// <summary>The back end for many small sets of given points. They never repay the trips to a GPU.</summary>
    public IBackend ForPoints(CompiledModel model) => required is null ? simd : For(model, 0);

    public void Dispose() => (required ?? raced?.Gpu)?.Dispose();

    // Inlined, these two would load ILGPU for every run.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static IBackend Open(Backend kind, int? index, SimdBackend simd) =>
        DeviceInfo.Pick(kind, DeviceCatalog.List(kind), index, DeviceInfo.LocalRank).Open(simd);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static IBackend? OpenAnyGpu(SimdBackend simd) =>
        GpuAmong(DeviceCatalog.List, DeviceInfo.LocalRank)?.Open(simd);

    /// <summary>Many GPUs are slower in double precision than the CPU beside them, so both are timed.</summary>
    private (IBackend? Gpu, bool Wins) Race(CompiledModel model)
    {
        IBackend? gpu = null;
        try
        {
            gpu = OpenGpu(simd);
            return (gpu, gpu is not null && RateOf(gpu) > RateOf(simd));
        }
        catch (DeviceException fault) when (!fault.IsDisagreement)
        {
            // Nobody asked for this GPU, and the CPU gives the same answer.
            return (gpu, false);
        }

        double RateOf(IBackend backend) => Throughput
            .Measure(backend, new SamplingJob(model, Mixture.Standard, 0, 0), threads, SecondsInRace, mustStop)
            .SamplesPerSecond;
    }
}
