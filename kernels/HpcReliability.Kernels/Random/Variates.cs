using static HpcReliability.Kernels.Lanes;

namespace HpcReliability.Kernels;

/// <summary>
/// Turns random bits into uniform and normal numbers. The counter of a sample is (low word of its index, high word,
/// pair, stream), the key is the seed (low word first), and pair p gives the coordinates 2p and 2p + 1.
/// </summary>
internal static class Variates
{
    /// <summary>The pair whose first uniform chooses the component of a mixture.</summary>
    public const uint ComponentPair = uint.MaxValue;

    /// <summary>From the low 52 bits: an odd multiple of 2^-53, so at least 1.1e-16 and at most 1 - 1.1e-16.</summary>
    public static T Uniform<T>(T bits) where T : struct, ILanes<T> => OneToTwo(bits) - (1 - 0.5 / TwoTo52);

    /// <summary><see cref="Uniform"/> times 2^32, rounded down, in the low word.</summary>
    public static T UniformWord<T>(T bits) where T : struct, ILanes<T> => bits >>> 20;

    /// <summary>Two independent standard normal numbers by the Box-Muller method, each within +-8.58.</summary>
    public static (T First, T Second) Normals<T>(T firstBits, T secondBits) where T : struct, ILanes<T> =>
        Turn(Radius(firstBits), secondBits);

    /// <summary>The pair's distance from the origin over sqrt(2), with the top bit as a random sign.</summary>
    public static T Radius<T>(T bits) where T : struct, ILanes<T> =>
        FlipBy(T.Sqrt(Exponentials.MinusLogOfFraction(Uniform(bits))), bits);

    /// <summary>
    /// The angle is pi/4 + t with |t| &lt;= pi/4, which needs no range reduction. Two random signs then choose among
    /// the four quadrants.
    /// </summary>
    public static (T First, T Second) Turn<T>(T radius, T bits) where T : struct, ILanes<T>
    {
        (T sin, T cos) = Trigonometry.OfQuarterTurn(OneToTwo(bits) - 1.5);
        return (radius * (cos - sin), FlipBy(radius * (cos + sin), bits));
    }

    private static T OneToTwo<T>(T bits) where T : struct, ILanes<T> => (bits & T.Bits(MantissaBits)) | 1.0;
}
