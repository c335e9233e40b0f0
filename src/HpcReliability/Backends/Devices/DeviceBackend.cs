using HpcReliability.Backends.Devices.Code;
using HpcReliability.Backends.Devices.Discovery;
using HpcReliability.Backends.Devices.Trust;
using HpcReliability.Backends.Simd;
using HpcReliability.Compilation;
using HpcReliability.Jobs;

namespace HpcReliability.Backends.Devices;

/// <summary>Runs jobs as ILGPU kernels, each after its first samples have been compared with the CPU's.</summary>
internal sealed class DeviceBackend : IBackend
{
    // The check takes fewer samples of a costly model, and so stays a small part of any run.
    private const int MostChecked = 4096, FewestChecked = 128;
    private const long OperationsInCheck = 1 << 24;

    private readonly DeviceInfo device;
    private readonly DeviceSession session;
    private readonly SimdBackend cpu;
    private (SamplingJob Job, DeviceRunner Runner)? summing;
    private (CompiledModel Model, DeviceRunner Runner)? evaluating;

    /// <exception cref="DeviceException">The device cannot be opened.</exception>
    public DeviceBackend(DeviceInfo device, SimdBackend cpu)
    {
        (this.device, this.cpu, session) = (device, cpu, DeviceSession.For(device));

        // A debugger can step through the interpreter, while emitted code has no source.
        TypeOf = device.Kind == Backend.IlgpuCpu ? _ => typeof(Interpreter) : ProgramEmitter.TypeOf;
    }

    public Backend Kind => device.Kind;

    public string Device => device.Name;

    /// <summary>Gives the code that runs a program.</summary>
    public Func<DeviceProgram, Type> TypeOf { get; init; }

    public Sums[] Sum(SamplingJob job, Chunk[] chunks, Func<bool> mustStop) => session.Use(() =>
    {
        if (chunks.Length == 0 || mustStop())
        {
            return [];
        }

        if (summing is not { } loaded || !ReferenceEquals(loaded.Job, job))
        {
            summing?.Runner.Dispose();
            summing = null;
            summing = loaded = (job, Trusted(job, null));
        }

        return loaded.Runner.Sum(chunks, mustStop);
    });

    public double[] Evaluate(CompiledModel model, PointSet points) => points.Count == 0 ? [] : session.Use(() =>
    {
        if (evaluating is not { } loaded || !ReferenceEquals(loaded.Model, model))
        {
            evaluating?.Runner.Dispose();
            evaluating = null;
            evaluating = loaded = (model, Trusted(new SamplingJob(model, Mixture.Standard, 0, 0), points));
        }

        return loaded.Runner.Evaluate(points);
    });

    public void Dispose()
    {
        try
        {
            session.Use(() =>
            {
                summing?.Runner.Dispose();
                evaluating?.Runner.Dispose();
                return (summing, evaluating) = (null, null);
            });
        }
        catch (DeviceException)
        {
            // A device that has failed refuses this too, which must not hide the first fault.
        }
    }

    private static PointSet FirstOf(PointSet points, int most) => PointSet.Of(
        points.Dimension,
        [.. Enumerable.Range(0, Math.Min(most, points.Count)).Select(i => points.Point(i, 0, points.Dimension))]);

    /// <summary>Loads a job, and checks its first samples and the first of the given points.</summary>
    private DeviceRunner Trusted(SamplingJob job, PointSet? points)
    {
        var runner = new DeviceRunner(device, session, job, TypeOf);
        int count = (int)Math.Clamp(OperationsInCheck / runner.Cost, FewestChecked, MostChecked);
        PointSet expected = cpu.Drawing(job, [job.Model.System, .. job.Events])(0, count);
        Sums[] halves = runner.Sum([new Chunk(0, count / 2), new Chunk(count / 2, count - count / 2)], () => false);
        string? difference = TrustCheck.OfSamples(job, expected, runner.Inspect(count), halves[0].Plus(halves[1]));
        if (difference is null && points is not null)
        {
            PointSet first = FirstOf(points, count);
            difference = TrustCheck.OfPoints(job.Model, first, cpu.Evaluate(job.Model, first), runner.Evaluate(first));
        }

        if (difference is null)
        {
            return runner;
        }

        runner.Dispose();
        throw new DeviceException(
            $"{device} disagrees with the CPU by more than rounding, so its results cannot be trusted: {difference}. " +
            "Update its driver, or use the simd back end.")
        { IsDisagreement = true };
    }
}
