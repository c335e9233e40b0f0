using HpcReliability.Approximations.HalfSpaces;
using HpcReliability.Numerics;

namespace HpcReliability.Approximations;

/// <summary>What is kept of the design points that are too many to list.</summary>
/// <param name="Count">Their number.</param>
/// <param name="SquaredAlphas">Summed over them, each weighted by its Pf over that of the nearest point.</param>
internal sealed record UnlistedPoints(int Count, double[] SquaredAlphas)
{
    /// <param name="planes">Of all design points, nearest first.</param>
    /// <param name="listed">How many of them are listed.</param>
    public static UnlistedPoints Of(HalfSpace[] planes, int listed)
    {
        double[] sums = new double[planes[0].Normal.Count];
        double nearest = StandardNormal.LogCdf(-Math.Abs(planes[0].Beta));
        foreach (HalfSpace plane in planes.AsSpan(listed))
        {
            double weight = Math.Exp(StandardNormal.LogCdf(-Math.Abs(plane.Beta)) - nearest);
            for (int k = 0; k < plane.Normal.Indices.Length; k++)
            {
                sums[plane.Normal.Indices[k]] += weight * plane.Normal.Values[k] * plane.Normal.Values[k];
            }
        }

        return new UnlistedPoints(planes.Length - listed, sums);
    }
}
