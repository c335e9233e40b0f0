using System.Numerics;
using HpcReliability.Kernels;
using ILGPU;

namespace HpcReliability.Backends.Devices.Code;

/// <summary>
/// Lists the samples that may lie outside the safe ball, in integer arithmetic alone. Each product is rounded down,
/// so a few safe samples are listed too, and none that is needed is left out. A list's order depends only on its tile.
/// </summary>
internal static class ScreeningKernel
{
    // The bits of a mask, short of the sign: OpenCL leaves a signed overflow undefined.
    private const int SamplesInRound = 30;

    public static void Run<TPairs, TTeam>(Launch launch, KernelMemory memory)
        where TPairs : struct, IPairList<TPairs> where TTeam : struct, ITeam
    {
        // Teams are whole in every pass of these loops, since a launch and a group hold whole tiles.
        var pairs = TPairs.Read(memory.ScreenedPairs, 0);
        for (int thread = Grid.GlobalIndex.X; thread < launch.Threads; thread += Grid.DimX * Group.DimX)
        {
            var tile = Tile.Of(thread, launch, memory.Chunks);
            int team = thread / TTeam.Width, list = launch.ListOf(team), listed = 0;
            for (int round = 0; round < tile.Count; round += SamplesInRound * Launch.TileWidth)
            {
                int start = round + thread % Launch.TileWidth;
                int end = Math.Min(round + SamplesInRound * Launch.TileWidth, tile.Count), passing = 0;
                for (int offset = start, bit = 1; offset < end; offset += Launch.TileWidth, bit <<= 1)
                {
                    Scalar product = pairs.Product(new Counter(tile.First + offset, launch.Stream, launch.Seed));
                    bool isSafe = (uint)BitConverter.DoubleToInt64Bits(product.Value) > launch.SafeProduct;
                    passing = isSafe ? passing : passing | bit;
                }

                int own = BitOperations.PopCount((uint)passing), upToHere = TTeam.InclusiveSum(own);
                for (int place = list + listed + upToHere - own; passing != 0; place++, passing &= passing - 1)
                {
                    int lowest = BitOperations.PopCount((uint)((passing & -passing) - 1));
                    memory.Survivors[place] = (short)(start + lowest * Launch.TileWidth);
                }

                listed += TTeam.OfLast(upToHere);
            }

            if (thread % TTeam.Width == 0)
            {
                memory.SurvivorCounts[team] = listed;
            }
        }
    }
}

/// <summary>The pairs that a screen looks at. Their number is part of the type, so no loop is left of them.</summary>
internal interface IPairList<TSelf> where TSelf : struct, IPairList<TSelf>
{
    static abstract TSelf Read(ArrayView<int> pairs, int first);

    /// <summary>At most 2^32 times the product of the pairs' first uniforms, in the low word.</summary>
    Scalar Product(Counter counter);
}

internal readonly struct OnePair(int pair) : IPairList<OnePair>
{
    public static OnePair Read(ArrayView<int> pairs, int first) => new(pairs[first]);

    public Scalar Product(Counter counter) => Variates.UniformWord(counter.FirstBits(pair));
}

internal readonly struct MorePairs<TRest>(OnePair head, TRest rest) : IPairList<MorePairs<TRest>>
    where TRest : struct, IPairList<TRest>
{
    public static MorePairs<TRest> Read(ArrayView<int> pairs, int first) =>
        new(OnePair.Read(pairs, first), TRest.Read(pairs, first + 1));

    public Scalar Product(Counter counter) => Scalar.MultiplyWords(head.Product(counter), rest.Product(counter)) >>> 32;
}
