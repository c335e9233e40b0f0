namespace HpcReliability;

/// <summary>The factors that serve a grid of design situations best, and the reliability that each then has.</summary>
public sealed record CalibrationResult : Result
{
    internal CalibrationResult() { }

    /// <summary>What was asked, with the names in their standard spelling.</summary>
    public CalibrationGoal Goal { get; internal init; } = null!;

    /// <summary>The value of each of the goal's names; none if the search found no solution.</summary>
    public IReadOnlyList<double> Values { get; internal init; } = [];

    /// <summary>The model with the solution in place; null without one.</summary>
    public Model? Model { get; internal init; }

    /// <summary>Each situation at the solution, by FORM and by sampling. The last axis varies fastest.</summary>
    public IReadOnlyList<SweepPoint> Situations { get; internal init; } = [];

    /// <summary>The root of the mean of (beta - target)², by the goal's basis; null if a beta is missing.</summary>
    public double? RmsDeviation { get; internal init; }
}
