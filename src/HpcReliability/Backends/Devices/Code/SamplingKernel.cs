using System.Runtime.CompilerServices;
using HpcReliability.Kernels;
using ILGPU;

namespace HpcReliability.Backends.Devices.Code;

/// <summary>Draws samples, weighs them, evaluates a program, and leaves each thread's sums in its workspace.</summary>
internal static class SamplingKernel
{
    public static void Run<TProgram>(Launch launch, KernelMemory memory) where TProgram : struct, IProgram
    {
        for (int thread = Grid.GlobalIndex.X; thread < launch.Threads; thread += Grid.DimX * Group.DimX)
        {
            RunThread<TProgram>(launch, memory, thread);
        }
    }

    /// <summary>The last chunk that starts at or before a tile.</summary>
    public static int ChunkOf(ArrayView<long> chunks, int chunkCount, int tile)
    {
        int low = 0, high = chunkCount;
        while (high - low > 1)
        {
            int middle = (low + high) >> 1;
            bool isBefore = chunks[Launch.ChunkFields * middle] <= tile;
            low = isBefore ? middle : low;
            high = isBefore ? high : middle;
        }

        return low;
    }

    private static void RunThread<TProgram>(Launch launch, KernelMemory memory, int thread)
        where TProgram : struct, IProgram
    {
        var space = new Workspace(memory.Work, thread * launch.ThreadStride, launch.RowStride, memory.Numbers);
        var density = new Density(memory.DensityIntegers, memory.DensityNumbers);
        int tile = launch.FirstTile + thread / Launch.TileWidth;
        int chunk = Launch.ChunkFields * ChunkOf(memory.Chunks, launch.ChunkCount, tile);
        long first = memory.Chunks[chunk + 1] + (tile - memory.Chunks[chunk]) * launch.TileSamples;
        long end = Math.Min(first + launch.TileSamples, memory.Chunks[chunk + 1] + memory.Chunks[chunk + 2]);
        for (int sum = 0; sum < launch.SumCount; sum++)
        {
            space.Write(launch.FirstSumRow + sum, 0.0);
        }

        for (long sample = first + thread % Launch.TileWidth; sample < end; sample += Launch.TileWidth)
        {
            double weight = 1.0;
            if (launch.Draws != 0)
            {
                DrawNormals(launch, sample, space);
            }

            if (launch.Weighs != 0)
            {
                weight = PlaceAndWeigh(launch, sample, density, space);
            }

            space.Write(Workspace.WeightRow(launch.Dimension), weight);
            TProgram.Run(space, memory.Code, launch.CodeLength);
            AddToSums(launch, space, weight);
        }
    }

    /// <summary>With an odd dimension the spare coordinate lands in the weight's row, which is written later.</summary>
    private static void DrawNormals(Launch launch, long sample, Workspace space)
    {
        for (int row = 0; row < launch.Dimension; row += 2)
        {
            (double firstBits, double secondBits) = RandomBits(sample, row >> 1, launch.Stream, launch.Seed);
            (Scalar first, Scalar second) = Variates.Normals<Scalar>(firstBits, secondBits);
            space.Set(row, first);
            space.Set(row + 1, second);
        }
    }

    private static double PlaceAndWeigh(Launch launch, long sample, Density density, Workspace space)
    {
        int components = density.Integer(0), component = 0;
        if (components > 1)
        {
            double bits = RandomBits(sample, Variates.ComponentPair, launch.Stream, launch.Seed).First;
            component = MixtureMath.Choose(density, Variates.Uniform<Scalar>(bits).Value);
        }

        MixtureMath.Place<Scalar, Density, Workspace>(density, component, space);
        double total = 0.0, sign = components > 1 ? 1.0 : -1.0;
        for (int k = 0; k < components; k++)
        {
            Scalar logRatio = MixtureMath.LogRatio<Scalar, Density, Workspace>(density, k, space);
            total += DeviceFunctions.Exp(sign * logRatio.Value);
        }

        return components > 1 ? 1.0 / total : total;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (double First, double Second) RandomBits(long sample, long pair, long stream, long seed)
    {
        Scalar index = Scalar.Bits(sample), key = Scalar.Bits(seed);
        (Scalar first, Scalar second) =
            Philox.Generate(index, index >>> 32, Scalar.Bits(pair), Scalar.Bits(stream), key, key >>> 32);
        return (first.Value, second.Value);
    }

    private static void AddToSums(Launch launch, Workspace space, double weight)
    {
        int outputs = Workspace.FirstOutputRow(launch.Dimension), sums = launch.FirstSumRow;
        double g = space.Read(outputs), square = weight * weight;
        if (Fails(launch, g))
        {
            Add(space, sums + Tally.Failures, 1.0);
            Add(space, sums + Tally.Weights, weight);
            Add(space, sums + Tally.Squares, square);
            Add(space, sums + Tally.FourthPowers, square * square);
        }

        if (double.IsNaN(g))
        {
            Add(space, sums + Tally.Undefined, 1.0);
            Add(space, sums + Tally.UndefinedWeights, weight);
        }

        for (int output = 1, sum = sums + Tally.FirstEvent; output < launch.Outputs; output++, sum += 2)
        {
            if (Fails(launch, space.Read(outputs + output)))
            {
                Add(space, sum, weight);
                Add(space, sum + 1, square);
            }
        }
    }

    private static bool Fails(Launch launch, double g) =>
        Tally.IfFails<Scalar>(g, 1.0, launch.UndefinedFails != 0).Value > 0.5;

    private static void Add(Workspace space, int row, double value) => space.Write(row, space.Read(row) + value);

    private readonly struct Density(ArrayView<int> integers, ArrayView<double> numbers) : IMixtureData<Scalar>
    {
        public int Integer(int index) => integers[index];

        public Scalar Number(int index) => numbers[index];
    }
}
