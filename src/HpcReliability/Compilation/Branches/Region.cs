namespace HpcReliability.Compilation.Branches;

/// <summary>A set of points in standard normal space, built from constraints by union and intersection.</summary>
internal abstract record Region
{
    public static Region Nothing { get; } = new Union([]);

    public static Region Everything { get; } = new Intersection([]);

    /// <summary>A union without unions among its parts.</summary>
    public static Region Any(params ReadOnlySpan<Region> parts)
    {
        List<Region> flat = [];
        foreach (Region part in parts)
        {
            if (part is Intersection { Parts: [] })
            {
                return Everything;
            }

            flat.AddRange(part is Union union ? union.Parts : [part]);
        }

        return flat is [var only] ? only : new Union([.. flat]);
    }

    /// <summary>An intersection without intersections among its parts.</summary>
    public static Region All(params ReadOnlySpan<Region> parts)
    {
        List<Region> flat = [];
        foreach (Region part in parts)
        {
            if (part is Union { Parts: [] })
            {
                return Nothing;
            }

            flat.AddRange(part is Intersection intersection ? intersection.Parts : [part]);
        }

        return flat is [var only] ? only : new Intersection([.. flat]);
    }
}

/// <summary>The points where Sign times a node of the graph is at most zero.</summary>
/// <param name="Node">The node.</param>
/// <param name="Sign">1 or -1.</param>
/// <param name="IsJump">Whether g jumps at the boundary, instead of passing through zero.</param>
/// <param name="Mode">The limit state that it comes from, by its place in the model; -1 if none.</param>
internal sealed record Constraint(int Node, int Sign, bool IsJump = false, int Mode = -1) : Region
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

/// <summary>The points in at least <paramref name="Least"/> and at most <paramref name="Most"/> of the parts.</summary>
/// <param name="Parts">Conditions, of which there are too many combinations to list.</param>
/// <param name="Least">The fewest that hold.</param>
/// <param name="Most">The most that hold.</param>
/// <param name="Guide">The same set, as one function that falls towards it where a count would be flat.</param>
internal sealed record OutOf(Region[] Parts, int Least, int Most, Constraint Guide) : Region;
