using HpcReliability.Numerics;

namespace HpcReliability.Approximations.Search;

/// <summary>Which design points matter: the furthest are left out while together they add a negligible share.</summary>
internal static class Relevance
{
    private const double NegligibleShare = 1e-3;

    /// <summary>A distance beyond which ten points together are negligible beside the nearest one.</summary>
    public static double Reach(double nearest) => Math.Sqrt(nearest * nearest - 2 * Math.Log(NegligibleShare / 10));

    /// <summary>Removes the negligible points from a list that is ordered nearest first.</summary>
    public static void Trim(List<Candidate> points)
    {
        double dropped = 0;
        while (points.Count > 1)
        {
            dropped += Math.Exp(
                StandardNormal.LogCdf(-points[^1].Distance) - StandardNormal.LogCdf(-points[0].Distance));
            if (dropped >= NegligibleShare)
            {
                return;
            }

            points.RemoveAt(points.Count - 1);
        }
    }
}
