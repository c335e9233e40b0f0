namespace HpcReliability;

/// <summary>A point of the failure surface that is locally nearest to the origin of standard normal space.</summary>
/// <remarks>Lists follow the order of the model's variables.</remarks>
public sealed record DesignPoint
{
    internal DesignPoint() { }

    /// <summary>The distance from the origin; negative if the origin fails.</summary>
    public double Beta { get; internal init; }

    /// <summary>The point in standard normal space.</summary>
    public IReadOnlyList<double> U { get; internal init; } = [];

    /// <summary>The point in the variables' own units.</summary>
    public IReadOnlyList<double> X { get; internal init; } = [];

    /// <summary>The unit vector u / beta: positive for a load, negative for a resistance.</summary>
    public IReadOnlyList<double> Alpha { get; internal init; } = [];

    /// <summary>Whether several surfaces meet here, or g jumps, so that the surface has no curvature.</summary>
    public bool IsCorner { get; internal init; }

    /// <summary>The limit state whose surface it lies on, or those that meet in a corner.</summary>
    public IReadOnlyList<string> LimitStates { get; internal init; } = [];
}

/// <summary>The first-order reliability method's answer.</summary>
public sealed record FormResult
{
    internal FormResult() { }

    /// <summary>Every design point that matters, nearest first; none if the search did not converge.</summary>
    /// <remarks>If they have more than some millions of coordinates in all, only the nearest are listed.</remarks>
    public IReadOnlyList<DesignPoint> DesignPoints { get; internal init; } = [];

    /// <summary>Whether a design point was found.</summary>
    public bool Converged => DesignPoints.Count > 0;

    /// <summary>The signed reliability index of the nearest design point.</summary>
    /// <remarks>Given evidence, it belongs to the first-order probability of the whole system instead.</remarks>
    public double? Beta => Converged ? UpdatedBeta ?? DesignPoints[0].Beta : null;

    /// <summary>Phi(-beta).</summary>
    public double? Pf { get; internal init; }

    /// <summary>With several design points, the first-order probability of their union.</summary>
    public double? PfAllPoints { get; internal init; }

    /// <summary>The number of design points, listed or not.</summary>
    internal int PointCount => DesignPoints.Count + (Unlisted?.Count ?? 0);

    internal Approximations.UnlistedPoints? Unlisted { get; init; }

    internal double? UpdatedBeta { get; init; }

    /// <summary>
    /// Given evidence, the searches behind it: of failure with the evidence, and of the evidence alone.
    /// </summary>
    internal FormResult? OfJoint { get; init; }

    /// <inheritdoc cref="OfJoint"/>
    internal FormResult? OfEvidence { get; init; }
}

/// <summary>Second-order probabilities at the nearest design point. A formula outside its range gives null.</summary>
public sealed record SormResult
{
    internal SormResult() { }

    /// <summary>Pf by Breitung's formula.</summary>
    public double? Breitung { get; internal init; }

    /// <summary>Pf by the formula of Hohenbichler and Rackwitz.</summary>
    public double? Hohenbichler { get; internal init; }

    /// <summary>Pf by Tvedt's three-term formula.</summary>
    public double? Tvedt { get; internal init; }

    /// <summary>
    /// With several design points, the probability of their union, with each one's own by Breitung's formula. Null
    /// also for a delegate, and where so many curvatures would take long.
    /// </summary>
    public double? PfAllPoints { get; internal init; }

    /// <summary>
    /// The principal curvatures, positive where the surface bends towards the origin. None are listed for a curved
    /// limit state of more than 2,000 variables.
    /// </summary>
    public IReadOnlyList<double> Curvatures { get; internal init; } = [];
}
