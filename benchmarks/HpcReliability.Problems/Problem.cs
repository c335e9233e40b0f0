namespace HpcReliability.Problems;

/// <summary>A model file and its answer.</summary>
/// <param name="Name">The family, the seed and a running number.</param>
/// <param name="Model">The text of the model file.</param>
/// <param name="Pf">The probability of failure.</param>
/// <param name="Uncertainty">The relative change of Pf when the grids were last refined, and at least 1e-6.</param>
/// <param name="Trait">The modes, how they are joined, and the form in which that is written.</param>
public sealed record Problem(string Name, string Model, double Pf, double Uncertainty, string Trait);

/// <summary>Which problems to draw.</summary>
public sealed record ProblemOptions
{
    /// <summary>A longer set starts with the problems of a shorter one.</summary>
    public int Count { get; init; } = 120;

    /// <summary>One of <see cref="Generator.FamilyNames"/>; by default all in turn.</summary>
    public string? Family { get; init; }

    /// <summary>One of <see cref="Generator.FormNames"/>; by default a random one. It leaves Pf as it is.</summary>
    public string? Form { get; init; }

    /// <summary>Pf near 1e-2 to 1e-3, which crude sampling can check, instead of 1e-3 to 1e-12.</summary>
    public bool Common { get; init; }
}
