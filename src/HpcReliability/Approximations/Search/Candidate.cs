using HpcReliability.Numerics;

namespace HpcReliability.Approximations.Search;

/// <summary>A locally nearest point of one piece of a region, in the whole space. Another piece may cover it.</summary>
/// <param name="U">The point.</param>
/// <param name="Normals">The distinct outward unit normals of the boundaries that pass through it.</param>
/// <param name="IsOnJump">Whether g jumps at one of them.</param>
internal sealed record Candidate(double[] U, List<double[]> Normals, bool IsOnJump)
{
    public double Distance { get; } = Vectors.Norm(U);

    /// <summary>The limit states of those boundaries, by their places in the model.</summary>
    public int[] Modes { get; init; } = [];

    public bool IsCorner => IsOnJump || Normals.Count > 1;

    /// <summary>
    /// Orders by distance. Distances that differ only by rounding keep their order, on every machine.
    /// </summary>
    public static List<Candidate> NearestFirst(List<Candidate> candidates)
    {
        List<Candidate> sorted = new(candidates.Count);
        foreach (Candidate candidate in candidates)
        {
            int place = sorted.Count;
            while (place > 0 && sorted[place - 1].Distance > candidate.Distance * (1 + 1e-9))
            {
                place--;
            }

            sorted.Insert(place, candidate);
        }

        return sorted;
    }
}
