namespace HpcReliability;

/// <summary>The value at which a model reaches a target beta, and the partial safety factors there.</summary>
public sealed record DesignResult : Result
{
    internal DesignResult() { }

    /// <summary>The parameter or key that was solved for.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>The solution; null if the target was not reached.</summary>
    public double? Value { get; internal init; }

    /// <summary>The model with the solution in place; null if the target was not reached.</summary>
    public Model? Model { get; internal init; }

    /// <summary>FORM at the solution.</summary>
    public FormResult Form { get; internal init; } = new();

    /// <summary>Sampling at the solution; null without one, and for <see cref="DesignBasis.FormOnly"/>.</summary>
    public Verification? Verification { get; internal init; }

    /// <summary>The factors from the nearest design point, in the order of the variables; none without one.</summary>
    public IReadOnlyList<PartialFactor> Factors { get; internal init; } = [];

    /// <summary>The least and the greatest beta that the search came across; null if it found none.</summary>
    public Interval? BetaRange { get; internal init; }

    internal DesignGoal Goal { get; init; } = null!;

    /// <summary>The model's own value, from which the search set out.</summary>
    internal double Start { get; init; }

    /// <summary>Every value that was tried and has a beta, ascending.</summary>
    internal IReadOnlyList<(double Value, double Beta)> Trials { get; init; } = [];
}
