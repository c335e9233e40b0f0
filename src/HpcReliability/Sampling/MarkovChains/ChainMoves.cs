using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace HpcReliability.Sampling.MarkovChains;

/// <summary>The parts of one step of many Markov chains, a coordinate at a time and without branches.</summary>
internal static class ChainMoves
{
    /// <summary>target = keep * old + spread * noise.</summary>
    public static void Mix(Span<double> target, double keep, Span<double> old, double spread, Span<double> noise)
    {
        Span<Vector128<double>> to = Pairs(target), olds = Pairs(old), noises = Pairs(noise);
        for (int pair = 0; pair < to.Length; pair++)
        {
            to[pair] = olds[pair] * keep + noises[pair] * spread;
        }

        for (int i = 2 * to.Length; i < target.Length; i++)
        {
            target[i] = old[i] * keep + noise[i] * spread;
        }
    }

    /// <summary>Sets all bits of each chain that moves, and counts them.</summary>
    public static int Accept(double[] g, double threshold, long[] accepted)
    {
        int count = 0;
        for (int chain = 0; chain < g.Length; chain++)
        {
            int moves = g[chain] <= threshold ? 1 : 0;
            accepted[chain] = -moves;
            count += moves;
        }

        return count;
    }

    /// <summary>The proposal for each chain that moves, and the old value for the others.</summary>
    public static void Choose(long[] accepted, Span<double> proposed, Span<double> old, Span<double> target)
    {
        Span<Vector128<double>> masks = MemoryMarshal.Cast<long, Vector128<double>>(accepted.AsSpan());
        Span<Vector128<double>> to = Pairs(target), olds = Pairs(old), proposals = Pairs(proposed);
        for (int pair = 0; pair < masks.Length; pair++)
        {
            to[pair] = Vector128.ConditionalSelect(masks[pair], proposals[pair], olds[pair]);
        }

        for (int i = 2 * masks.Length; i < accepted.Length; i++)
        {
            target[i] = accepted[i] != 0 ? proposed[i] : old[i];
        }
    }

    public static void Gather(Span<double> source, int[] chosen, Span<double> target)
    {
        for (int i = 0; i < chosen.Length; i++)
        {
            target[i] = source[chosen[i]];
        }
    }

    private static Span<Vector128<double>> Pairs(Span<double> values) =>
        MemoryMarshal.Cast<double, Vector128<double>>(values);
}
