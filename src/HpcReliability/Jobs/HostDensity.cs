using System.Runtime.CompilerServices;
using HpcReliability.Kernels;
using HpcReliability.Numerics;

namespace HpcReliability.Jobs;

/// <summary>Draws from a mixture, and finds its density at any points, without a back end.</summary>
internal static class HostDensity
{
    // A component this far below the largest adds 2e-9 of it.
    private const double NegligibleLog = 20;

    // Points are gathered a few at a time: all coordinates of one compete for the same places in the cache.
    private const int Tile = 8;

    /// <summary>The log of the weight that the normal components alone would give u, in the mixture's unit.</summary>
    /// <param name="mixture">The density.</param>
    /// <param name="u">The point.</param>
    /// <param name="shares">Gets each component's share of the density at u.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double LogWeight(Mixture mixture, double[] u, double[] shares)
    {
        var data = new Packed(mixture.Integers, mixture.Numbers);
        double largest = double.NegativeInfinity, total = 0;
        for (int k = 0; k < shares.Length; k++)
        {
            shares[k] = MixtureMath.LogRatio<Scalar, Packed, Point>(data, k, new Point(u, 0, 1)).Value;
            largest = shares[k] > largest ? shares[k] : largest;
        }

        for (int k = 0; k < shares.Length; k++)
        {
            total += shares[k] = shares[k] < largest - NegligibleLog ? 0 : Math.Exp(shares[k] - largest);
        }

        for (int k = 0; k < shares.Length; k++)
        {
            shares[k] /= total;
        }

        return -largest - Math.Log(total);
    }

    /// <summary>The log of the weight of each of some points, in the mixture's unit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] LogWeights(Mixture mixture, PointSet u, ReadOnlySpan<int> wanted)
    {
        double[] logs = new double[wanted.Length], shares = new double[mixture.Components.Length];
        double[][] tile = Vectors.Matrix(Tile, u.Dimension);
        double logShare = Math.Log(mixture.NormalShare);
        for (int k = 0; k < logs.Length; k++)
        {
            for (int i = 0; i < u.Dimension && k % Tile == 0; i++)
            {
                ReadOnlySpan<double> coordinate = u.Coordinate(i);
                for (int lane = 0; lane < Math.Min(Tile, logs.Length - k); lane++)
                {
                    tile[lane][i] = coordinate[wanted[k + lane]];
                }
            }

            logs[k] = LogWeight(mixture, tile[k % Tile], shares) - logShare;
        }

        foreach ((double share, HostComponent other) in mixture.Others)
        {
            double[] ratios = other.LogRatios(u, wanted);
            logShare = Math.Log(share) + mixture.LogUnit;
            for (int k = 0; k < logs.Length; k++)
            {
                logs[k] = -Elementary.LogSum(-logs[k], ratios[k] + logShare);
            }
        }

        return logs;
    }

    /// <summary>Turns standard normal points into the samples of a mixture, from one index on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Place(Mixture mixture, PointSet u, long first, RandomBits bits)
    {
        var data = new Packed(mixture.Integers, mixture.Numbers);
        ulong[] keys = new ulong[u.Count];
        List<int>[] chosen = Array.ConvertAll(mixture.Others, _ => new List<int>(u.Count));
        for (int point = 0; point < u.Count; point++)
        {
            keys[point] = bits.KeyOf(first + point);
            double left = RandomBits.Uniform(RandomBits.Word(keys[point], 0));
            int other = 0;
            while (other < chosen.Length && (left -= mixture.Others[other].Share) >= 0)
            {
                other++;
            }

            if (other < chosen.Length)
            {
                chosen[other].Add(point);
                continue;
            }

            int component = MixtureMath.Choose(data, RandomBits.Uniform(RandomBits.Word(keys[point], 1)));
            MixtureMath.Place<Scalar, Packed, Point>(data, component, new Point(u.Values, point, u.Count));
        }

        for (int other = 0; other < chosen.Length; other++)
        {
            mixture.Others[other].Component.Place(u, chosen[other].ToArray(), keys);
        }
    }

    private readonly struct Packed(int[] integers, double[] numbers) : IMixtureData<Scalar>
    {
        public int Integer(int index) => integers[index];

        public Scalar Number(int index) => numbers[index];
    }

    private readonly struct Point(double[] values, int start, int stride) : ICoordinates<Scalar>
    {
        public Scalar Get(int index) => values[start + index * stride];

        public void Set(int index, Scalar value) => values[start + index * stride] = value.Value;
    }
}
