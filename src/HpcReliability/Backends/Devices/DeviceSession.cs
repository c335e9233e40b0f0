using System.Diagnostics;
using System.Reflection;
using HpcReliability.Backends.Devices.Code;
using HpcReliability.Backends.Devices.Discovery;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Runtime;

namespace HpcReliability.Backends.Devices;

internal delegate void SamplingLauncher(
    AcceleratorStream stream, KernelConfig shape, Launch launch, KernelMemory memory);

internal delegate void SummingLauncher(
    AcceleratorStream stream, KernelConfig shape, Launch launch, KernelMemory memory, ArrayView<double> sums, int pass);

/// <summary>
/// An open device and its compiled kernels. It stays open until the process ends, so that later analyses of a model
/// compile nothing. Analyses on several threads take turns at it.
/// </summary>
internal sealed class DeviceSession
{
    private const int LongestLog = 4000;
    private static readonly Dictionary<DeviceInfo, DeviceSession> Sessions = [];

    private readonly DeviceInfo device;
    private readonly Lock gate = new();
    private readonly Dictionary<MethodInfo, SamplingLauncher> launchers = [];
    private SummingLauncher? summer;

    private DeviceSession(DeviceInfo device)
    {
        this.device = device;
        Accelerator = Guarded(
            $"{device} could not be opened", () => DeviceCatalog.Open(device, KernelCompiler.NewContext()));
    }

    public Accelerator Accelerator { get; }

    /// <summary>How many kernels have been compiled for this device.</summary>
    public int Compilations { get; private set; }

    public SummingLauncher Summer => summer ??= Build<SummingLauncher>(KernelCompiler.Summing);

    public static DeviceSession For(DeviceInfo device)
    {
        lock (Sessions)
        {
            if (!Sessions.TryGetValue(device, out DeviceSession? session))
            {
                Sessions[device] = session = new DeviceSession(device);
            }

            return session;
        }
    }

    /// <summary>Of a sampling or screening kernel.</summary>
    public SamplingLauncher Launcher(MethodInfo kernel)
    {
        if (!launchers.TryGetValue(kernel, out SamplingLauncher? launcher))
        {
            launchers[kernel] = launcher = Build<SamplingLauncher>(kernel);
        }

        return launcher;
    }

    /// <summary>Works alone on the device, and turns a driver's fault into a <see cref="DeviceException"/>.</summary>
    public T Use<T>(Func<T> work)
    {
        lock (gate)
        {
            return Guarded($"{device} failed", () =>
            {
                using ScopedAcceleratorBinding binding = Accelerator.BindScoped();
                return work();
            });
        }
    }

    private static string CauseOf(Exception exception) => exception.GetBaseException() switch
    {
        ILGPU.Runtime.OpenCL.CLException openCL => openCL.Error.ToString(),
        var other => other.Message.TrimEnd('.'),
    };

    private TLauncher Build<TLauncher>(MethodInfo method) where TLauncher : Delegate
    {
        // ILGPU gives the driver's build log to Trace and to nothing else.
        using var log = new StringWriter();
        using var listener = new TextWriterTraceListener(log);
        Trace.Listeners.Add(listener);
        try
        {
            Kernel kernel = Accelerator.LoadKernel(KernelCompiler.Compile(Accelerator.GetBackend(), method));
            Compilations++;
            return kernel.CreateLauncherDelegate<TLauncher>();
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            Forget();
            string text = log.ToString().Replace("\0", "").Trim();
            string details = text.Length == 0 ? "" : $" The build log:\n{text[..Math.Min(text.Length, LongestLog)]}";
            throw new DeviceException(
                $"The kernel failed to build for {device}: {CauseOf(exception)}.{details}", exception);
        }
        finally
        {
            Trace.Listeners.Remove(listener);
        }
    }

    private T Guarded<T>(string failure, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception exception) when (exception is AcceleratorException or NotSupportedException)
        {
            Forget();
            throw new DeviceException($"{failure}: {CauseOf(exception)}.", exception);
        }
    }

    /// <summary>After a fault, ILGPU's context throws misleading exceptions. The next run gets a new one.</summary>
    private void Forget()
    {
        lock (Sessions)
        {
            Sessions.Remove(device);
        }
    }
}
