using System.Diagnostics;
using HpcReliability.Backends.Devices.Code;
using HpcReliability.Backends.Devices.Discovery;
using HpcReliability.Backends.Devices.Trust;
using HpcReliability.Backends.Screening;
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

    // For the screen, a multiprocessor counts as so many of a CPU's vector lanes. Compiling its kernel takes as
    // long as that much work on each.
    private const double LanesOfMultiprocessor = 2, WorkOfCompiling = 2e9;

    // Few of the checked samples would pass a model's own limit, so the screen is checked at this one too.
    private const double GenerousProduct = 0.01;

    private readonly DeviceInfo device;
    private readonly DeviceSession session;
    private readonly SimdBackend cpu;
    private (SamplingJob Job, DeviceRunner Runner, ScreenPlan? Plan)? summing;
    private (CompiledModel Model, DeviceRunner Runner)? evaluating;

    /// <exception cref="DeviceException">The device cannot be opened.</exception>
    public DeviceBackend(DeviceInfo device)
    {
        (this.device, session) = (device, DeviceSession.For(device));

        // ILGPU's CPU accelerator runs the C# as it stands, which fuses nothing, like the last instruction set.
        cpu = new SimdBackend(1, device.Kind == Backend.IlgpuCpu ? InstructionSet.Available[^1] : InstructionSet.Best);

        // A debugger can step through the interpreter, while emitted code has no source.
        TypeOf = device.Kind == Backend.IlgpuCpu ? PrimitiveEmitter.InterpreterOf : ProgramEmitter.TypeOf;
    }

    public Backend Kind => device.Kind;

    public string Device => device.Name;

    /// <summary>Gives the code that runs a program.</summary>
    public Func<DeviceProgram, Type> TypeOf { get; init; }

    /// <summary>Whether crude sampling may use a screen, which changes the speed alone.</summary>
    public bool Screens { get; init; } = ScreenPlan.IsAllowed;

    /// <summary>Whether the last job runs behind a screen.</summary>
    public bool IsScreening => summing?.Runner.IsScreened == true;

    public double SecondsPreparing { get; private set; }

    public void Prepare(SamplingJob job, double samples) => session.Use(() => Loaded(job, samples));

    public Sums[] Sum(SamplingJob job, Chunk[] chunks, Func<bool> mustStop) => session.Use(() =>
        chunks.Length == 0 || mustStop() ? [] : Loaded(job, Chunk.SamplesIn(chunks)).Sum(chunks, mustStop));

    public double[] Evaluate(CompiledModel model, PointSet points) => points.Count == 0 ? [] : session.Use(() =>
    {
        if (evaluating is not { } loaded || !ReferenceEquals(loaded.Model, model))
        {
            long started = Stopwatch.GetTimestamp();
            evaluating?.Runner.Dispose();
            evaluating = null;
            evaluating = loaded = (model, Trusted(new SamplingJob(model, Mixture.Standard, 0, 0), points));
            SecondsPreparing += Stopwatch.GetElapsedTime(started).TotalSeconds;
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

    private DeviceRunner Loaded(SamplingJob job, double moreSamples)
    {
        long started = Stopwatch.GetTimestamp();
        if (!ReferenceEquals(summing?.Job, job))
        {
            summing?.Runner.Dispose();
            summing = null;
            double leastWork = WorkOfCompiling * device.Multiprocessors;
            summing = (job, Trusted(job, null), Screens && ScreenPlan.Suits(job) ? new(job.Model, leastWork) : null);
        }

        (_, DeviceRunner runner, ScreenPlan? plan) = summing!.Value;
        plan?.Prepare(moreSamples, LanesOfMultiprocessor * device.Multiprocessors);
        if (plan is { Pays: true } && !runner.IsScreened)
        {
            runner.Screen(plan);
            if ((Difference(plan.SafeProduct) ?? Difference(GenerousProduct)) is { } difference)
            {
                summing = null;
                throw Refusal(runner, difference);
            }
        }

        SecondsPreparing += Stopwatch.GetElapsedTime(started).TotalSeconds;
        return runner;

        string? Difference(double limit) => ScreenCheck.Of(job, plan.Pairs, limit, runner.InspectScreen(limit));
    }

    /// <summary>Loads a job, and checks its first samples and the first of the given points.</summary>
    private DeviceRunner Trusted(SamplingJob job, PointSet? points)
    {
        int[] outputs = [job.Model.System, .. job.Events];
        var program = new DeviceProgram(job.Model.Graph, outputs);
        var form = KernelForm.For(job, TypeOf(program), takesPoints: points is not null);
        var runner = new DeviceRunner(device, session, job, program, form);
        int count = (int)Math.Clamp(OperationsInCheck / runner.Cost, FewestChecked, MostChecked);
        PointSet expected = cpu.Drawing(job, outputs)(0, count);
        Sums[] halves = runner.Sum([new Chunk(0, count / 2), new Chunk(count / 2, count - count / 2)], () => false);
        string? difference =
            TrustCheck.OfSamples(job.Model, expected, runner.Inspect(count), halves[0].Plus(halves[1]));
        if (difference is null && points is not null)
        {
            PointSet first = points.First(count);
            difference = TrustCheck.OfRow("g", cpu.Evaluate(job.Model, first), runner.Evaluate(first), 0);
        }

        return difference is null ? runner : throw Refusal(runner, difference);
    }

    private DeviceException Refusal(DeviceRunner runner, string difference)
    {
        runner.Dispose();
        return new DeviceException(
            $"{device} disagrees with the CPU, so its results cannot be trusted: {difference}. " +
            "Update its driver, or use the simd back end.")
        { IsDisagreement = true };
    }
}
