namespace HpcReliability.Compilation;

/// <summary>Sizes past which a model is refused at once. docs/model-file.md lists them.</summary>
internal static class ModelLimits
{
    public const int FileBytes = 8 << 20;
    public const int Variables = 10_000;
    public const int CorrelatedVariables = 1_000;

    /// <summary>Values of a discrete or tabulated variable, and components of a mixture.</summary>
    public const int ListEntries = 1_000;
    public const int LimitStates = 10_000;

    /// <summary>Parameters, and apart from them definitions.</summary>
    public const int Names = 100_000;

    /// <summary>Numbers, names and calls in all formulas together, with every range written out.</summary>
    public const int Terms = 3_000_000;

    /// <summary>The same in the formulas of random fields, for all their pairs.</summary>
    public const int TermsOfFields = 100_000_000;

    /// <summary>Half of what a graph can hold, since methods add to their copies of it.</summary>
    public const int Operations = Graph.MaxOperations / 2;

    public const int FormulaLength = 1_000_000;

    /// <summary>Numbers, texts, tables and lists in a file.</summary>
    public const int Values = 500_000;

    public const int TableNesting = 32;
}
