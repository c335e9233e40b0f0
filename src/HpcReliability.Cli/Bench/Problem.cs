namespace HpcReliability.Cli.Bench;

/// <summary>A model whose failure probability is known.</summary>
/// <param name="Name">The name of its file, without the extension.</param>
/// <param name="Pf">The reference value.</param>
/// <param name="StandardError">The uncertainty of the reference, its rounding included.</param>
internal sealed record Problem(string Name, double Pf, double StandardError)
{
    /// <summary>The reference for FORM's beta, where g has a design point.</summary>
    public double? FormBeta { get; init; }

    /// <summary>How the reference was obtained.</summary>
    public string How { get; init; } = "";

    public string Source { get; init; } = "";

    /// <summary>What makes it hard.</summary>
    public string Trait { get; init; } = "";
}
