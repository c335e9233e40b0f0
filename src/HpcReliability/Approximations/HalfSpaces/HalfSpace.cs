namespace HpcReliability.Approximations.HalfSpaces;

/// <summary>A linearised failure mode: the points u with alpha . u of at least beta.</summary>
/// <param name="Beta">Infinite for a mode that never fails, or always does.</param>
/// <param name="Alpha">A unit vector. It is not read if beta is infinite.</param>
internal readonly record struct HalfSpace(double Beta, IReadOnlyList<double> Alpha)
{
    /// <summary>The coordinates in which alpha is not zero. In a large system, a mode has only a few.</summary>
    public int[] Support()
    {
        List<int> support = [];
        for (int i = 0; double.IsFinite(Beta) && i < Alpha.Count; i++)
        {
            if (Alpha[i] != 0)
            {
                support.Add(i);
            }
        }

        return [.. support];
    }
}
