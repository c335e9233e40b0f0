using HpcReliability.Numerics;

namespace HpcReliability.Approximations.Search;

/// <summary>A locally nearest point of one piece of a region, in the whole space. Another piece may cover it.</summary>
/// <remarks>It is stored sparsely, since a system may have as many as it has variables.</remarks>
/// <param name="u">The point.</param>
/// <param name="normals">The distinct outward unit normals of the boundaries that pass through it.</param>
/// <param name="isOnJump">Whether g jumps at one of them.</param>
internal sealed class Candidate(double[] u, List<double[]> normals, bool isOnJump)
{
    public SparseVector Point { get; } = SparseVector.Of(u);

    public List<SparseVector> Normals { get; } = normals.ConvertAll(SparseVector.Of);

    public bool IsOnJump => isOnJump;

    public double Distance { get; } = Vectors.Norm(u);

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
