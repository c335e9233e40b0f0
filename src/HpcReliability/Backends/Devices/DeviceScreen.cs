using HpcReliability.Backends.Devices.Code;
using HpcReliability.Backends.Devices.Discovery;
using HpcReliability.Backends.Screening;

namespace HpcReliability.Backends.Devices;

/// <summary>The kernel and the memory that carry out a <see cref="ScreenPlan"/> on a device.</summary>
internal sealed class DeviceScreen : IDisposable
{
    // In the unit of DeviceRunner.Cost: the generator's rounds.
    private const int CostOfPair = 24;

    private readonly DeviceBuffer<int> pairs, counts;
    private readonly DeviceBuffer<short> survivors;

    public DeviceScreen(DeviceInfo device, DeviceSession session, ScreenPlan plan)
    {
        bool hasWarps = device.Kind == Backend.Cuda;
        (Plan, TeamWidth) = (plan, hasWarps ? WarpTeam.Width : LoneThread.Width);
        Type team = hasWarps ? typeof(WarpTeam) : typeof(LoneThread);
        Kernel = session.Launcher(KernelCompiler.Screening(plan.Pairs.Length, team));
        (pairs, counts, survivors) = (new(session.Accelerator), new(session.Accelerator), new(session.Accelerator));
        pairs.Holding(Array.ConvertAll(plan.Pairs, pair => (int)pair));
    }

    public ScreenPlan Plan { get; }

    public int TeamWidth { get; }

    public SamplingLauncher Kernel { get; }

    /// <summary>Rounded down like the kernel's products: one above it is above the exact limit too.</summary>
    public static uint InWord(double safeProduct) => (uint)Math.Min(Math.ScaleB(safeProduct, 32), uint.MaxValue);

    /// <summary>The mean cost of a sample, from that of one that passes.</summary>
    public long CostWith(long costOfSurvivor) =>
        CostOfPair * Plan.Pairs.Length + (long)(Plan.PassingShare * costOfSurvivor);

    /// <summary>Makes room for the lists of so many tiles. No launch may be under way.</summary>
    public void Reserve(ref KernelMemory memory, int tiles, int tileSamples)
    {
        memory.ScreenedPairs = pairs.Reserve(Plan.Pairs.Length);
        memory.Survivors = survivors.Reserve((long)tiles * tileSamples);
        memory.SurvivorCounts = counts.Reserve(tiles * Launch.TileWidth / TeamWidth);
    }

    /// <summary>What each team listed in the last launch, as offsets in its tile.</summary>
    public short[][] Lists(Launch launch)
    {
        int[] lengths = new int[launch.Threads / TeamWidth];
        short[] all = new short[launch.ListOf(lengths.Length)];
        counts.Read(0, lengths);
        survivors.Read(0, all);
        return [.. all.Chunk(launch.ListOf(1)).Zip(lengths, (list, length) => list.Take(length).ToArray())];
    }

    public void Dispose() => Array.ForEach<IDisposable>([pairs, counts, survivors], each => each.Dispose());
}
