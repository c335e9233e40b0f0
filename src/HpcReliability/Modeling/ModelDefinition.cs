using HpcReliability.Compilation;
using HpcReliability.Modeling.Formulas;

namespace HpcReliability.Modeling;

/// <summary>
/// A model as its author wrote it, parsed but with no name looked up. The file reader and <see cref="ModelBuilder"/>
/// fill one in, and <see cref="ModelCompiler"/> turns it into a <see cref="Model"/>. A null formula or family marks
/// an entry whose error has been reported.
/// </summary>
internal sealed record ModelDefinition
{
    public ModelSource? Source { get; init; }

    public string Title { get; set; } = "";

    public UndefinedSamples Undefined { get; set; }

    public List<ParameterEntry> Parameters { get; init; } = [];

    public List<VariableEntry> Variables { get; init; } = [];

    public List<FormulaEntry> Definitions { get; init; } = [];

    public List<FormulaEntry> LimitStates { get; init; } = [];

    public FormulaEntry? System { get; set; }

    public FormulaEntry? Given { get; set; }

    public List<ObservationEntry> Observations { get; init; } = [];

    /// <summary>The family of limit states that are steps in time.</summary>
    public Reference? OverTime { get; set; }

    /// <summary>Coordinates of standard normal space after the variables', which only an analysis uses.</summary>
    public int SpareCoordinates { get; init; }

    public List<CorrelationEntry> Correlations { get; init; } = [];

    /// <summary>Changes made by <see cref="Model.With(string, double)"/>, in order.</summary>
    public Override[] Overrides { get; init; } = [];

    /// <summary>Set only in the copy that an analysis of a costly model works on.</summary>
    public ISolvers? Solvers { get; init; }
}

/// <summary>The text that a model was read from, decoded, with '\n' ending each line.</summary>
internal sealed record ModelSource(string? Name, string Text, bool IsJson);

internal sealed record ParameterEntry(Declaration Declaration, double Value)
{
    /// <summary>Whether it is a member of a list whose commas look like decimal commas.</summary>
    public bool HasDoubtfulCommas { get; init; }

    /// <summary>The members of a list, which counts from 1.</summary>
    public static IEnumerable<ParameterEntry> OfList(Declaration list, IEnumerable<double> values) =>
        values.Select((value, i) => new ParameterEntry(
            list with { Range = new IndexRange("", new Literal(i + 1), new Literal(i + 1), list.Line) }, value));
}

/// <summary>A variable, given by a family's name and its keys or, from C#, by a finished distribution.</summary>
internal sealed record VariableEntry(Declaration Declaration, string? Family, List<KeyEntry> Keys)
{
    public Expression[]? Truncation { get; init; }

    public Distribution? Distribution { get; init; }

    /// <summary>Of a mixture.</summary>
    public List<VariableEntry> Components { get; init; } = [];

    /// <summary>The keys whose lists may have been written with decimal commas.</summary>
    public List<string> DoubtfulLists { get; init; } = [];

    public string Unit { get; init; } = "";

    public string Description { get; init; } = "";
}

/// <summary>A key, or one entry of a key's list, such as <c>values[2]</c>.</summary>
internal sealed record KeyEntry(string Key, Expression Value, int Line, string Text)
{
    /// <summary>Whether the value is the name of a family, whose members are the entries of this key's list.</summary>
    public bool NamesList { get; init; }
}

/// <summary>A definition, a limit state or the system.</summary>
internal sealed record FormulaEntry(Declaration Declaration, string Text, Expression? Formula)
{
    /// <summary>
    /// For a limit state in C#, what traces it. <see cref="Arguments"/> are its inputs; none means all variables.
    /// </summary>
    public Func<Graph, Node[], Node>? Code { get; init; }

    public List<Expression> Arguments { get; init; } = [];

    /// <summary>For a definition that is an output of a solver.</summary>
    public Callee? Callee { get; init; }
}

/// <summary>Variables or families, and their dependence.</summary>
/// <param name="Names">As <c>between</c> lists them.</param>
/// <param name="Value">rho, or theta of a <see cref="Copula"/>; null with a <see cref="Matrix"/>.</param>
/// <param name="Line">Of the names.</param>
/// <param name="ValueLine">Of the value or the matrix.</param>
internal sealed record CorrelationEntry(string[] Names, Expression? Value, int Line, int ValueLine)
{
    public CorrelationKind Kind { get; init; }

    /// <summary>The value as it was written, if it is a formula.</summary>
    public string Text { get; init; } = "";

    public Expression[][]? Matrix { get; init; }

    public CopulaFamily? Copula { get; init; }
}

internal sealed record ObservationEntry(string Text, Expression Of, Expression Value, Expression Sd, int Line);

/// <summary>
/// A new value for a parameter or for a key such as <c>load.cov</c>, or a new distribution for a variable.
/// </summary>
internal sealed record Override(string Name, double Value, Distribution? Distribution = null);
