namespace HpcReliability.Approximations.Search;

/// <summary>A set of points in standard normal space, built from constraints by union and intersection.</summary>
internal abstract record Region;

/// <summary>The points where Sign times a node of the graph is at most zero.</summary>
/// <param name="Node">The node.</param>
/// <param name="Sign">1 or -1.</param>
/// <param name="IsJump">Whether g jumps at the boundary, instead of passing through zero.</param>
internal sealed record Constraint(int Node, int Sign, bool IsJump = false) : Region
{
    /// <summary>
    /// How far a search stays inside the boundary. Formulas often have a kink right on a jump, and there the gradient
    /// could be that of the other side.
    /// </summary>
    public double Clearance => IsJump ? 3e-8 : 0;
}

/// <summary>The points in any of the parts.</summary>
internal sealed record Union(Region[] Parts) : Region;

/// <summary>The points in all of the parts.</summary>
internal sealed record Intersection(Region[] Parts) : Region;
