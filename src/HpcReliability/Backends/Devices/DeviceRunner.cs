using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using HpcReliability.Backends.Devices.Code;
using HpcReliability.Backends.Devices.Discovery;
using HpcReliability.Backends.Devices.Trust;
using HpcReliability.Backends.Screening;
using HpcReliability.Jobs;
using ILGPU;
using ILGPU.Runtime;

namespace HpcReliability.Backends.Devices;

/// <summary>One job loaded onto a device. Everything here must run inside <see cref="DeviceSession.Use"/>.</summary>
internal sealed class DeviceRunner : IDisposable
{
    // A thread takes enough samples to repay its start and its sums, and then makes way. An offset in a tile must
    // fit into 15 bits.
    private const int OperationsInThread = 1 << 16, MostSamplesInThread = 256;
    private const int MostTilesInMultiprocessor = 256;
    private const long MostWorkBytes = 1L << 30;

    private readonly DeviceInfo device;
    private readonly DeviceSession session;
    private readonly SamplingLauncher sample;
    private readonly SummingLauncher add;
    private readonly DeviceBuffer<int> code, densityIntegers;
    private readonly DeviceBuffer<double> numbers, densityNumbers, work, totals;
    private readonly DeviceBuffer<long> chunkTable;
    private readonly int rows;
    private Launch template;
    private LaunchPacer pacer;
    private int mostTiles;
    private KernelMemory memory;
    private DeviceScreen? screen;

    public DeviceRunner(
        DeviceInfo device, DeviceSession session, SamplingJob job, DeviceProgram program, KernelForm form)
    {
        (this.device, this.session) = (device, session);
        (sample, add) = (session.Launcher(form.Kernel), session.Summer);
        rows = PrimitiveEmitter.IsInterpreter(form.Program) ? program.Rows : program.FirstTemporary;

        Accelerator on = session.Accelerator;
        (code, densityIntegers, chunkTable) = (new(on), new(on), new(on));
        (numbers, densityNumbers, work, totals) = (new(on), new(on), new(on), new(on));
        memory.Code = code.Holding(program.Code);
        memory.Numbers = numbers.Holding(program.Numbers);
        memory.DensityIntegers = densityIntegers.Holding(form.Density.Integers);
        memory.DensityNumbers = densityNumbers.Holding(form.Density.Numbers);

        // The graph, then drawing the coordinates, adding to the sums, and placing and weighing the sample.
        Cost = program.Cost + 64L * (program.Dimension + 1) + 4L * program.Outputs +
               form.Density.Numbers.Length + 32L * job.Density.Components.Length;
        template = new Launch
        {
            Seed = (long)job.Seed,
            Stream = job.Stream,
            Draws = 1,
            Weighs = job.Density.IsStandard ? 0 : 1,
            UndefinedFails = job.Model.Undefined == UndefinedSamples.Fails ? 1 : 0,
            Dimension = program.Dimension,
            Outputs = program.Outputs,
            CodeLength = program.Code.Length,
        };
        SizeTiles(Cost);
    }

    public bool IsScreened => screen is not null;

    /// <summary>Roughly the instructions of one sample.</summary>
    public long Cost { get; }

    private AcceleratorStream Stream => session.Accelerator.DefaultStream;

    /// <summary>From now on, only the samples that pass a screen are evaluated.</summary>
    public void Screen(ScreenPlan plan)
    {
        screen = new DeviceScreen(device, session, plan);
        SizeTiles(Math.Min(screen.CostWith(Cost), Cost));
    }

    /// <inheritdoc cref="IBackend.Sum"/>
    public Sums[] Sum(Chunk[] chunks, Func<bool> mustStop)
    {
        Launch launch = screen is null ? template : Behind(screen.Plan.SafeProduct);
        long[] table = LoadChunks(ref launch, chunks);
        ArrayView<double> sums = totals.Reserve((long)chunks.Length * launch.SumCount);
        int allTiles = (int)table[^1];
        double filling = (double)Chunk.SamplesIn(chunks) / launch.TileSamples / allTiles;
        while (launch.FirstTile < allTiles && !mustStop())
        {
            Reserve(Math.Min(pacer.Tiles, allTiles));
            (long started, int before) = (Stopwatch.GetTimestamp(), launch.FirstTile);
            for (int i = 0; i < pacer.LaunchesInWave && launch.FirstTile < allTiles; i++)
            {
                int tiles = Math.Min(pacer.Tiles, allTiles - launch.FirstTile);
                launch.Threads = tiles * Launch.TileWidth;

                // A CPU runs one thread after another, so each keeps its rows together in the cache.
                (launch.ThreadStride, launch.RowStride) = device.IsGpu ? (1, launch.Threads) : (rows, 1);
                ScreenAndSample(launch);
                add(Stream, ShapeFor(tiles * launch.SumCount), launch, memory, sums, SummingKernel.WithinTiles);
                add(Stream, ShapeFor(tiles * launch.SumCount), launch, memory, sums, SummingKernel.AcrossTiles);
                launch.FirstTile += tiles;
            }

            Stream.Synchronize();
            pacer.Record((launch.FirstTile - before) * filling, Stopwatch.GetElapsedTime(started).TotalSeconds);
        }

        int finished = 0, length = launch.SumCount;
        while (finished < chunks.Length && table[Launch.ChunkFields * (finished + 1)] <= launch.FirstTile)
        {
            finished++;
        }

        double[] values = new double[finished * length];
        totals.Read(0, values);
        return [.. chunks.Zip(values.Chunk(length), (chunk, own) => new Sums(chunk.Count, own))];
    }

    /// <summary>The job's first samples one by one: u, the weight, g and the events.</summary>
    public PointSet Inspect(int count) => OneToAThread(count, null, 0, template.FirstSumRow);

    public double[] Evaluate(PointSet points) =>
        OneToAThread(points.Count, points, Workspace.FirstOutputRow(template.Dimension), 1).Values;

    /// <summary>Runs a whole tile and part of another behind the screen, with any limit.</summary>
    public Screened InspectScreen(double safeProduct)
    {
        const int Tiles = 2, Threads = Tiles * Launch.TileWidth;
        Launch launch = Behind(safeProduct) with { Inspects = 1, Threads = Threads, ThreadStride = 1 };
        launch.RowStride = Threads;
        int samples = launch.TileSamples + launch.TileSamples / 4 + 1, teams = Launch.TileWidth / launch.TeamWidth;
        LoadChunks(ref launch, [new Chunk(0, samples)]);
        Reserve(Tiles);
        ScreenAndSample(launch);
        double[] lastDrawn = new double[Threads];
        work.Read(2L * screen!.Plan.Pairs[0] * Threads, lastDrawn);
        long[][] lists =
        [
            .. screen.Lists(launch).Select((list, team) =>
                Array.ConvertAll(list, offset => (long)(team / teams) * launch.TileSamples + offset)),
        ];
        return new Screened(samples, lists, lastDrawn);
    }

    public void Dispose() => Array.ForEach<IDisposable?>(
        [code, densityIntegers, numbers, densityNumbers, work, totals, chunkTable, screen], each => each?.Dispose());

    /// <summary>Weighted sums depend on a tile's size. Only the screen changes it, and its sums are counts.</summary>
    [MemberNotNull(nameof(pacer))]
    private void SizeTiles(long costOfSample)
    {
        long samplesInThread = Math.Clamp(OperationsInThread / costOfSample, 1, MostSamplesInThread);
        template.TileSamples = Launch.TileWidth << BitOperations.Log2((uint)samplesInThread);

        // OpenCL promises only a quarter of the memory in one buffer.
        long listBytes = screen is null ? 0 : template.TileSamples * sizeof(short);
        long tileBytes = (long)rows * Launch.TileWidth * sizeof(double) + listBytes;
        long fitting = Math.Min(MostWorkBytes, device.MemoryBytes / 8) / tileBytes;
        mostTiles = (int)Math.Clamp(fitting, 1, MostTilesInMultiprocessor * device.Multiprocessors);
        pacer = new LaunchPacer((device.IsGpu ? 4 : 1) * device.Multiprocessors, mostTiles);
    }

    private Launch Behind(double safeProduct) =>
        template with { TeamWidth = screen!.TeamWidth, SafeProduct = DeviceScreen.InWord(safeProduct) };

    private void Reserve(int tiles)
    {
        memory.Work = work.Reserve((long)tiles * Launch.TileWidth * rows);
        screen?.Reserve(ref memory, tiles, template.TileSamples);
    }

    private void ScreenAndSample(Launch launch)
    {
        screen?.Kernel(Stream, ShapeFor(launch.Threads), launch, memory);
        sample(Stream, ShapeFor(launch.Threads), launch, memory);
    }

    /// <summary>With one sample to a thread, the work rows are the coordinates of a <see cref="PointSet"/>.</summary>
    private PointSet OneToAThread(int count, PointSet? given, int firstRow, int rowCount)
    {
        var result = new PointSet(rowCount, count);
        Launch launch = template with { TileSamples = Launch.TileWidth, ThreadStride = 1, Inspects = 1 };
        launch.Draws = given is null ? 1 : 0;
        int most = Math.Min(mostTiles, 16 * device.Multiprocessors) * Launch.TileWidth;
        for (int start = 0; start < count; start += most)
        {
            int size = launch.Threads = launch.RowStride = Math.Min(most, count - start);
            LoadChunks(ref launch, [new Chunk(start, size)]);
            memory.Work = work.Reserve((long)size * rows);
            if (given is not null)
            {
                double[] piece = new double[given.Dimension * size];
                for (int i = 0; i < given.Dimension; i++)
                {
                    given.Coordinate(i).Slice(start, size).CopyTo(piece.AsSpan(i * size));
                }

                work.Write(0, piece);
            }

            sample(Stream, ShapeFor(size), launch, memory);
            double[] values = new double[rowCount * size];
            work.Read((long)firstRow * size, values);
            for (int i = 0; i < rowCount; i++)
            {
                values.AsSpan(i * size, size).CopyTo(result.Coordinate(i)[start..]);
            }
        }

        return result;
    }

    private long[] LoadChunks(ref Launch launch, Chunk[] chunks)
    {
        var table = new List<long>();
        long tiles = 0;
        foreach (Chunk chunk in chunks)
        {
            table.AddRange([tiles, chunk.First, chunk.Count]);
            tiles += (chunk.Count + launch.TileSamples - 1) / launch.TileSamples;
        }

        long[] whole = [.. table, tiles];
        memory.Chunks = chunkTable.Holding(whole);
        launch.ChunkCount = chunks.Length;
        return whole;
    }

    /// <summary>The kernels loop over their threads, so any shape is right. These are the quick ones.</summary>
    private KernelConfig ShapeFor(int threads)
    {
        if (device.Kind == Backend.IlgpuCpu)
        {
            return new KernelConfig(1, session.Accelerator.MaxNumThreadsPerGroup);
        }

        // PoCL compiles a kernel again for a grid wider than 65,535, and slowly for groups of more than one.
        int group = Math.Min(Launch.TileWidth, session.Accelerator.MaxNumThreadsPerGroup);
        return device.IsGpu
            ? new KernelConfig((threads + group - 1) / group, group)
            : new KernelConfig(Math.Min(threads, 1 << 15), 1);
    }
}
