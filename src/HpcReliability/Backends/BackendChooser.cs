using System.Diagnostics;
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
    private IBackend? gpu;
    private bool hasLookedForGpu, isGpuBroken, hasUsedGpu;
    private (SamplingJob Job, IBackend Winner)? raced;
    private double secondsRacing;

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
    public IBackend Used => required ?? (hasUsedGpu ? gpu! : simd);

    /// <summary>The time so far spent on compiling, checking and timing, which says nothing about a rate.</summary>
    public double SecondsPreparing => secondsRacing + ((required ?? gpu)?.SecondsPreparing ?? 0);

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

    /// <summary>The back end for a stage that is expected to draw about this many samples.</summary>
    public IBackend For(SamplingJob job, double samples)
    {
        if (required is not null)
        {
            return ForPoints(job.Model);
        }

        // The expected count wavers as a run goes on, so a job stays where a race has put it.
        if (raced is { } last && ReferenceEquals(last.Job, job))
        {
            return last.Winner;
        }

        if (job.Model.IsBlackBox || samples * job.Model.Cost / threads < OperationsWorthCompiling)
        {
            return simd;
        }

        (long started, double before) = (Stopwatch.GetTimestamp(), SecondsPreparing);
        IBackend winner = Race(job, samples);
        secondsRacing += Stopwatch.GetElapsedTime(started).TotalSeconds - (SecondsPreparing - before);
        hasUsedGpu |= winner != simd;
        raced = (job, winner);
        return winner;
    }

    /// <summary>The back end for many small sets of given points. They never repay the trips to a GPU.</summary>
    public IBackend ForPoints(CompiledModel model)
    {
        RefuseUnfit(model);
        return required ?? simd;
    }

    public void Dispose() => (required ?? gpu)?.Dispose();

    // Inlined, these two would load ILGPU for every run.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static IBackend Open(Backend kind, int? index, SimdBackend simd) =>
        DeviceInfo.Pick(kind, DeviceCatalog.List(kind), index, DeviceInfo.LocalRank).Open(simd);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static IBackend? OpenAnyGpu(SimdBackend simd) =>
        GpuAmong(DeviceCatalog.List, DeviceInfo.LocalRank)?.Open(simd);

    /// <summary>
    /// Many GPUs are slower in double precision than the CPU beside them, and a density or a screen can turn that
    /// round. So both are timed on the job itself, prepared as for all its samples.
    /// </summary>
    private IBackend Race(SamplingJob job, double samples)
    {
        try
        {
            if (!hasLookedForGpu)
            {
                hasLookedForGpu = true;
                gpu = OpenGpu(simd);
            }

            return gpu is not null && !isGpuBroken && RateOf(gpu) > RateOf(simd) ? gpu : simd;
        }
        catch (DeviceException fault) when (!fault.IsDisagreement)
        {
            // Nobody asked for this GPU, and the CPU gives the same answer.
            isGpuBroken = true;
            return simd;
        }

        double RateOf(IBackend backend)
        {
            backend.Prepare(job, samples);
            return Throughput.Measure(backend, job, threads, SecondsInRace, mustStop).SamplesPerSecond;
        }
    }
}
