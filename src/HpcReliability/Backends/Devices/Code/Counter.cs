using System.Runtime.CompilerServices;
using HpcReliability.Kernels;

namespace HpcReliability.Backends.Devices.Code;

/// <summary>The random numbers of one sample, as <see cref="Variates"/> lays them out.</summary>
internal readonly struct Counter(long sample, long stream, long seed)
{
    public Pair Normals(int pair) => Normals(sample, pair, stream, seed);

    public void WriteNormals(Workspace space, int dimension)
    {
        for (int pair = 0; 2 * pair < dimension; pair++)
        {
            Normals(pair).WriteTo(space, pair);
        }
    }

    public Scalar FirstBits(long pair) => Bits(sample, pair, stream, seed).First;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Pair Normals(long sample, long pair, long stream, long seed)
    {
        (Scalar firstBits, Scalar secondBits) = Bits(sample, pair, stream, seed);
        (Scalar first, Scalar second) = Variates.Normals(firstBits, secondBits);
        return new Pair(first.Value, second.Value);
    }

    private static (Scalar First, Scalar Second) Bits(long sample, long pair, long stream, long seed)
    {
        Scalar index = Scalar.Bits(sample), key = Scalar.Bits(seed);
        return Philox.Generate(index, index >>> 32, Scalar.Bits(pair), Scalar.Bits(stream), key, key >>> 32);
    }
}
