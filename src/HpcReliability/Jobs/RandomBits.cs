using HpcReliability.Kernels;

namespace HpcReliability.Jobs;

/// <summary>The generator for points that the host places itself: a pure function of seed, stream and sample.</summary>
internal readonly struct RandomBits(ulong seed, uint stream)
{
    // Above the pairs of any model's coordinates, so that these bits owe nothing to the sample's normal numbers.
    private const uint Pair = 1u << 31;

    public static double Uniform(ulong bits) => ((bits >> 12) + 0.5) / (1L << 52);

    /// <summary>
    /// One of the words of a sample. Philox is slow outside vector code, so it gives only the sample's key, and
    /// SplitMix64 (Steele, Lea and Flood, 2014) the words.
    /// </summary>
    public static ulong Word(ulong key, int index)
    {
        ulong z = key + 0x9E3779B97F4A7C15 * (ulong)index;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    public ulong KeyOf(long sample) => BitConverter.DoubleToUInt64Bits(Philox.Generate(
        Scalar.Bits(sample), Scalar.Bits(sample >> 32), Scalar.Bits(Pair), Scalar.Bits(stream),
        Scalar.Bits((long)seed), Scalar.Bits((long)(seed >> 32))).First.Value);
}
