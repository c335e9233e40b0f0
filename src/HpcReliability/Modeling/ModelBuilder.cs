using HpcReliability.Compilation;
using HpcReliability.Modeling;
using HpcReliability.Modeling.Formulas;
using HpcReliability.Text;

namespace HpcReliability;

/// <summary>
/// Makes a <see cref="Model"/> in C#. Names and formulas are those of a model file, families such as
/// <c>R[i = 1..30]</c> included, and may come in any order. <see cref="Build"/> reports all errors at once.
/// </summary>
/// <param name="title">The model's title.</param>
public sealed partial class ModelBuilder(string title = "")
{
    private readonly ModelDefinition definition = new() { Title = title };
    private readonly List<string> faults = [];

    /// <summary>
    /// Adds a constant that <see cref="Model.With(string, double)"/>, a design or a sweep may change.
    /// </summary>
    public ModelBuilder Parameter(string name, double value) =>
        Add(name, declaration => definition.Parameters.Add(new ParameterEntry(declaration, value)));

    /// <summary>Adds a list of constants, which counts from 1, such as one of the two that interp reads.</summary>
    public ModelBuilder Parameter(string name, IEnumerable<double> values)
    {
        ArgumentNullException.ThrowIfNull(values);
        double[] list = [.. values];
        return Add(name, declaration => definition.Parameters.AddRange(list.Length > 0 && declaration.Range is null
            ? ParameterEntry.OfList(declaration, list)
            : throw new FormulaException(0, "a list needs a name without an index, and at least one value")));
    }

    /// <summary>Adds a random variable.</summary>
    public ModelBuilder Variable(string name, Distribution distribution)
    {
        ArgumentNullException.ThrowIfNull(distribution);
        return Add(name, declaration =>
            definition.Variables.Add(new VariableEntry(declaration, null, []) { Distribution = distribution }));
    }

    /// <summary>Gives the variable or family that was added last a unit and a description, for results.</summary>
    /// <exception cref="InvalidOperationException">No variable has been added.</exception>
    public ModelBuilder Labelled(string unit = "", string description = "")
    {
        ArgumentNullException.ThrowIfNull(unit);
        ArgumentNullException.ThrowIfNull(description);
        if (definition.Variables is [.., var last])
        {
            definition.Variables[^1] = last with { Unit = unit, Description = description };
        }

        return definition.Variables.Count + faults.Count > 0
            ? this
            : throw new InvalidOperationException("Add a variable before its unit and description.");
    }

    /// <summary>Names a formula, for use in other formulas.</summary>
    public ModelBuilder Define(string name, string formula) => AddFormula(definition.Definitions, name, formula);

    /// <summary>Adds a limit state: g, which fails at g &lt;= 0, or when it fails, as in <c>FS &lt; 1</c>.</summary>
    public ModelBuilder LimitState(string name, string formula) => AddFormula(definition.LimitStates, name, formula);

    /// <summary>Adds a limit state written in C#. It is compiled like a formula, and runs as fast.</summary>
    /// <param name="name">Its name in the system and in results.</param>
    /// <param name="limitState">The code.</param>
    /// <param name="arguments">
    /// The variables, parameters, definitions or families that it receives. By default, all variables in order of
    /// declaration.
    /// </param>
    public ModelBuilder LimitState(string name, ILimitState limitState, params string[] arguments)
    {
        ArgumentNullException.ThrowIfNull(limitState);
        return AddCode(name, (_, x) => limitState.Evaluate(new Sample<Node>(x)), arguments);
    }

    /// <summary>
    /// Adds a limit state that the engine cannot look into, such as a call of another solver. It is called from one
    /// thread at a time, on the CPU, and has no exact derivatives.
    /// </summary>
    /// <inheritdoc cref="LimitState(string, ILimitState, string[])" path="/param"/>
    public ModelBuilder LimitState(string name, Func<double[], double> limitState, params string[] arguments)
    {
        ArgumentNullException.ThrowIfNull(limitState);
        var callee = new Callee(name, [.. arguments], [name]) { Function = limitState };
        return AddCode(name, (graph, x) => graph.Call(callee, 0, x), arguments);
    }

    /// <summary>
    /// Declares an outside solver, as a table <c>[external.name]</c> does. Formulas may use its outputs like
    /// definitions, and <see cref="AnalysisOptions.Solvers"/> says what computes them.
    /// </summary>
    /// <param name="name">Its name in the options.</param>
    /// <param name="inputs">The variables, parameters, definitions or families that it receives.</param>
    /// <param name="outputs">A name for each number that it gives.</param>
    public ModelBuilder External(string name, IReadOnlyList<string> inputs, IReadOnlyList<string> outputs)
    {
        ArgumentNullException.ThrowIfNull(inputs);
        ArgumentNullException.ThrowIfNull(outputs);
        return Add(name, isLabel: true, add: _ => ExternalTable.Add(
            definition, name, 0, [.. inputs.Select(text => (text, 0))], [.. outputs.Select(text => (text, 0))]));
    }

    /// <summary>Says which limit states must fail, as in <c>a | (b &amp; !c)</c>. By default, any.</summary>
    public ModelBuilder FailsWhen(string system)
    {
        ArgumentNullException.ThrowIfNull(system);
        return Add("system", declaration =>
            definition.System = new FormulaEntry(declaration, system, FormulaParser.ParseSystem(system, 0)));
    }

    /// <summary>Gives two variables, or the members of families, a Pearson correlation by the Nataf model.</summary>
    public ModelBuilder Correlation(string first, string second, double rho)
    {
        ArgumentNullException.ThrowIfNull(first);
        ArgumentNullException.ThrowIfNull(second);
        definition.Correlations.Add(new CorrelationEntry([first, second], new Literal(rho), 0, 0));
        return this;
    }

    /// <summary>Says what a sample with g = NaN means.</summary>
    public ModelBuilder Undefined(UndefinedSamples meaning)
    {
        definition.Undefined = Enum.IsDefined(meaning)
            ? meaning
            : throw new ArgumentOutOfRangeException(nameof(meaning));
        return this;
    }

    /// <summary>Checks and compiles the model. Later changes to this builder do not reach it.</summary>
    /// <exception cref="ModelException">The model is not valid.</exception>
    public Model Build()
    {
        var errors = new ErrorLog(null);
        faults.ForEach(fault => errors.Add(0, fault));
        ModelDefinition copy = definition with
        {
            Parameters = [.. definition.Parameters],
            Variables = [.. definition.Variables],
            Definitions = [.. definition.Definitions],
            LimitStates = [.. definition.LimitStates],
            Correlations = [.. definition.Correlations],
            Observations = [.. definition.Observations],
        };
        return ModelCompiler.Compile(copy, errors);
    }

    private ModelBuilder AddFormula(List<FormulaEntry> entries, string name, string formula)
    {
        ArgumentNullException.ThrowIfNull(formula);
        return Add(name, isLabel: entries == definition.LimitStates, add: declaration =>
        {
            // The name is declared even if its formula cannot be read.
            entries.Add(new FormulaEntry(declaration, formula, null));
            entries[^1] = entries[^1] with
            {
                Formula = entries == definition.LimitStates
                    ? FormulaParser.ParseLimitState(formula, 0)
                    : FormulaParser.ParseFormula(formula, 0),
            };
        });
    }

    private ModelBuilder AddCode(string name, Func<Graph, Node[], Node> code, string[] arguments) =>
        Add(
            name,
            isLabel: true,
            add: declaration => definition.LimitStates.Add(new FormulaEntry(declaration, "(C#)", null)
            {
                Code = code,
                Arguments = [.. arguments.Select(argument => FormulaParser.ParseFormula(argument, 0))],
            }));

    private ModelBuilder Add(string name, Action<Declaration> add, bool isLabel = false)
    {
        ArgumentNullException.ThrowIfNull(name);
        try
        {
            add(isLabel ? FormulaParser.ParseLimitStateName(name, 0) : FormulaParser.ParseDeclaration(name, 0));
        }
        catch (FormulaException error)
        {
            faults.Add($"in {Spelling.Quote(name)}: {error.Message}");
        }

        return this;
    }
}
