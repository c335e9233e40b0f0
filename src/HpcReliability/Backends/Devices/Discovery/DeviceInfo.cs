using HpcReliability.Backends.Simd;
using HpcReliability.Jobs;

namespace HpcReliability.Backends.Devices.Discovery;

/// <summary>A device that a driver offers.</summary>
/// <param name="Kind">The back end that reaches it.</param>
/// <param name="Index">Its number among that back end's devices.</param>
/// <param name="Name">As the driver gives it.</param>
internal sealed record DeviceInfo(Backend Kind, int Index, string Name)
{
    private static readonly string[] LocalRankVariables =
    [
        // Slurm's comes last: the daemons of other launchers hand their own down to all ranks.
        "OMPI_COMM_WORLD_LOCAL_RANK", "MPI_LOCALRANKID", "MV2_COMM_WORLD_LOCAL_RANK", "PALS_LOCAL_RANKID",
        "SLURM_LOCALID",
    ];

    public bool IsGpu { get; init; }

    public int Multiprocessors { get; init; }

    public long MemoryBytes { get; init; }

    /// <summary>Why it cannot run the kernels; null if it can.</summary>
    public string? Unfit { get; init; }

    public string WhyUnfit => $"{this} cannot be used: {Unfit}.";

    /// <summary>False for the back ends that run in this process, and so have only one device.</summary>
    public bool HasDriver => Kind is Backend.Cuda or Backend.OpenCL;

    /// <summary>This process's number among those that a launcher started on this machine.</summary>
    public static int LocalRank => LocalRankIn(Environment.GetEnvironmentVariable);

    public static int LocalRankIn(Func<string, string?> environment) => LocalRankVariables
        .Select(name => int.TryParse(environment(name), out int rank) ? rank : -1)
        .FirstOrDefault(rank => rank >= 0);

    public static string NameOf(Backend kind) => kind switch
    {
        Backend.Cuda => "CUDA",
        Backend.OpenCL => "OpenCL",
        _ => "ilgpu-cpu",
    };

    /// <summary>The device asked for, or else a fit one: GPUs first, and dealt out to local ranks in turn.</summary>
    /// <exception cref="DeviceException">There is no such device, or it is unfit.</exception>
    public static DeviceInfo Pick(Backend kind, IReadOnlyList<DeviceInfo> found, int? index, int localRank)
    {
        if (found.Count == 0)
        {
            throw new DeviceException($"There is no {NameOf(kind)} device: {Drivers.WhyNone(kind)}.");
        }

        if (index >= found.Count)
        {
            throw new DeviceException(
                $"There is no {NameOf(kind)} device {index}. Found: {string.Join(", ", found)}.");
        }

        IReadOnlyList<DeviceInfo> asked = index is { } chosen ? [found[chosen]] : found;
        List<DeviceInfo> fit = [.. asked.Where(device => device.Unfit is null)];
        if (fit.Count == 0)
        {
            throw new DeviceException(string.Join(" ", asked.Select(device => device.WhyUnfit)));
        }

        List<DeviceInfo> best = fit.Exists(device => device.IsGpu) ? fit.FindAll(device => device.IsGpu) : fit;
        return best[localRank % best.Count];
    }

    /// <param name="cpu">The back end for the CPU's own vector unit.</param>
    /// <exception cref="DeviceException">The device cannot be opened.</exception>
    public IBackend Open(SimdBackend cpu) => Kind == Backend.Simd ? cpu : new DeviceBackend(this);

    public override string ToString() => HasDriver ? $"{NameOf(Kind)} device {Index} ({Name})" : "ilgpu-cpu";
}
