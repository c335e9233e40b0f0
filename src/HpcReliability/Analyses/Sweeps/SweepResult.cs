namespace HpcReliability;

/// <summary>One analysis for each point of a grid. It is ok if every point is.</summary>
public sealed record SweepResult : Result
{
    internal SweepResult() { }

    /// <summary>What was varied, with the names in their standard spelling.</summary>
    public IReadOnlyList<SweepAxis> Axes { get; internal init; } = [];

    /// <summary>Every point of the grid. The last axis varies fastest.</summary>
    public IReadOnlyList<SweepPoint> Points { get; internal init; } = [];

    /// <summary>The method; null if the points were verified.</summary>
    internal Method? Method { get; init; }
}
