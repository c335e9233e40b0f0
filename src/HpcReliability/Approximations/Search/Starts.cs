using HpcReliability.Numerics;

namespace HpcReliability.Approximations.Search;

/// <summary>
/// The directions that searches start in. They are fixed, so FORM's answer does not depend on the seed.
/// </summary>
internal static class Starts
{
    /// <summary>Unit vector number index of an irregular sequence, which shares no symmetry with any model.</summary>
    public static double[] Scattered(int index, int dimension)
    {
        double[] direction = Array.ConvertAll(Uniforms(index, dimension), uniform => uniform - 0.5);
        Vectors.Normalize(direction);
        return direction;
    }

    /// <summary>Point number index of an irregular sequence in the unit cube.</summary>
    public static double[] Uniforms(int index, int dimension)
    {
        // A linear congruential generator with Knuth's 64-bit constants.
        ulong state = 0x9E3779B97F4A7C15 * (ulong)(index + 1);
        var point = new double[dimension];
        for (int i = 0; i < dimension; i++)
        {
            state = state * 6364136223846793005 + 1442695040888963407;
            point[i] = Math.ScaleB((state ^ (state << 21)) >> 11, -53);
        }

        return point;
    }

    /// <summary>
    /// Axis number / 2 at a distance from the origin, forwards for an even number and else backwards.
    /// </summary>
    public static double[] OnAxis(int number, int dimension, double distance)
    {
        var point = new double[dimension];
        point[number / 2] = number % 2 == 0 ? distance : -distance;
        return point;
    }
}
