using HpcReliability.Compilation;
using HpcReliability.LimitStates;
using HpcReliability.Modeling.Formulas;
using HpcReliability.Text;

namespace HpcReliability.Modeling;

/// <summary>Checks a <see cref="ModelDefinition"/> as a whole, and traces it into a graph.</summary>
internal sealed class ModelCompiler
{
    private readonly ModelDefinition definition;
    private readonly ErrorLog errors;
    private readonly ModelScope scope;
    private readonly Graph graph;
    private readonly EvidenceBinder evidence;

    private ModelCompiler(ModelDefinition definition, ErrorLog errors)
    {
        (this.definition, this.errors) = (definition, errors);
        scope = new ModelScope(definition, errors);
        graph = new Graph(scope.Variables.Count + definition.SpareCoordinates);
        evidence = new EvidenceBinder(definition, scope, errors);
    }

    /// <param name="definition">What the author wrote.</param>
    /// <param name="errors">Holds the errors of reading, which are reported with those found here.</param>
    /// <param name="earlier">A model whose distributions and copula serve again where they are unchanged.</param>
    public static Model Compile(ModelDefinition definition, ErrorLog errors, Model? earlier = null)
    {
        try
        {
            return new ModelCompiler(definition, errors).Compile(earlier);
        }
        catch (FormulaException error)
        {
            throw errors.Fatal(error.Line, error.Message);
        }
        catch (GraphTooLargeException)
        {
            throw errors.Fatal(0, $"the model needs more than the limit of {ModelLimits.Operations:N0} operations");
        }
    }

    /// <summary>The bound formulas of a valid model, with each definition after those that it uses.</summary>
    public static (ModelScope Scope, List<Symbol> Definitions, BoundFormula System) Bind(ModelDefinition definition)
    {
        var compiler = new ModelCompiler(definition, new ErrorLog(null));
        BoundFormula system = compiler.BindFormulas()!;
        return (compiler.scope, DefinitionOrder.Sort(compiler.scope.Definitions, compiler.errors), system);
    }

    private Model Compile(Model? earlier)
    {
        RequireContent();
        BoundFormula? system = BindFormulas();
        List<Symbol> ordered = DefinitionOrder.Sort(scope.Definitions, errors);
        Trace(ordered.FindAll(symbol => !symbol.IsRandom && !symbol.IsBroken));
        Marginal?[] marginals = MarginalResolver.Resolve(scope, definition.Overrides, errors, earlier);
        ordered = VariableTracer.InOrder(scope, marginals, ordered, errors);
        var correlations = new CorrelationResolver(scope, marginals, errors);
        Copula? copula = correlations.Resolve(definition.Correlations, earlier);
        evidence.ResolveReadings();
        Timeline? timeline = evidence.TimelineOf(system);
        errors.ThrowIfAny();

        List<Warning> warnings = [.. correlations.Warnings];
        VariableSlips.Warn(scope, marginals!, warnings);
        WarnOfUnused(warnings);
        WarnOfGarbledText(warnings);
        ordered.AddRange(scope.LimitStates);
        CompiledModel compiled = null!;
        var tracer = new VariableTracer(scope, marginals!, copula!, graph, errors);
        var notes = RangeNotes<Node>.During(() => compiled = TraceModel(tracer, ordered, system!));
        Evidence? known = evidence.Trace(graph);
        var sample = new JointSample(graph, tracer.Nodes);
        List<Variable> variables = tracer.Describe(sample);
        if (notes.Count > 0)
        {
            ValidityCheck.Warn(notes, compiled, variables, warnings);
        }

        ordered.RemoveAll(symbol => symbol.Kind == SymbolKind.Variable);
        graph.Connect(definition.Solvers);
        SlipCheck.Warn(definition, scope, ordered, compiled, warnings);
        Dictionary<string, double> parameters = [];
        scope.Parameters.ForEach(parameter => parameters[parameter.Name] = parameter.Value.Value);
        return new Model(definition, compiled, copula!, FailureLogic.Of(system!))
        {
            Parameters = parameters.AsReadOnly(),
            Variables = variables.AsReadOnly(),
            Sample = sample,
            KeyNodes = tracer.KeyNodes,
            LimitStateNames = scope.LimitStates.ConvertAll(mode => mode.Name).AsReadOnly(),
            Evidence = known,
            Timeline = timeline,
            Negated = evidence.Negated(),
            Marginals = marginals!,
            Definitions = scope.Definitions.ConvertAll(symbol => (symbol.Name, symbol.Value)),
            Warnings = warnings,
        };
    }

    private void RequireContent()
    {
        int line = definition.Source is null ? 0 : 1;
        bool nothingWasLost = errors.Count == 0;
        if (definition.Variables.Count == 0 && nothingWasLost)
        {
            errors.Add(line, "the model has no variables; a file lists them under [variables]");
        }

        if (definition.LimitStates.Count == 0 && nothingWasLost)
        {
            errors.Add(line, "the model has no limit state; a file lists them under [limit_states]");
        }
    }

    /// <summary>Returns the system's.</summary>
    private BoundFormula? BindFormulas()
    {
        BindAll(scope.Definitions, scope.DefinitionEntries);
        BindAll(scope.LimitStates, scope.LimitStateEntries);
        return BindSystem(evidence.Bind());
    }

    private void BindAll(List<Symbol> symbols, List<FormulaEntry> entries)
    {
        FormulaEntry? failed = null;
        foreach (Symbol symbol in symbols)
        {
            // One member is enough to show what is wrong with a family.
            FormulaEntry entry = entries[symbol.Position];

            // A solver's output is not known beforehand, even if its inputs are.
            symbol.IsRandom |= entry.Callee is not null;
            if (!ReferenceEquals(entry, failed) && (entry.Formula ?? CallOf(entry)) is { } expression)
            {
                symbol.Formula = scope.Binder.Bind(expression, symbol);
                failed = symbol.Formula is null ? entry : null;
            }
        }
    }

    private Call? CallOf(FormulaEntry entry) => entry.Code is not { } code ? null : new Call(
        new Function(entry.Declaration.Name, 0, Function.Unlimited, arguments => code(graph, arguments)),
        entry.Arguments.Count > 0
            ? entry.Arguments
            : scope.Variables.ConvertAll<Expression>(v => new Reference(v.Name, null, 0)));

    private BoundFormula? BindSystem(List<Symbol> byDefault)
    {
        if (definition.System is { } given)
        {
            return given.Formula is null ? null : scope.Binder.BindSystem(given.Formula);
        }

        var any = new BoundFormula();
        byDefault.ForEach(any.Push);
        any.Apply(Operators.Any, byDefault.Count);
        return any;
    }

    private CompiledModel TraceModel(VariableTracer variables, List<Symbol> formulas, BoundFormula system)
    {
        int[] modes = new int[scope.LimitStates.Count];
        scope.Variables.FindAll(variable => variable.Formula is null).ForEach(variables.Trace);
        foreach (Symbol symbol in formulas)
        {
            if (symbol.Kind == SymbolKind.Variable)
            {
                variables.Trace(symbol);
            }
            else
            {
                symbol.Value = symbol.Formula!.Trace();
            }
        }

        foreach (Symbol mode in scope.LimitStates)
        {
            // A tunable constant would be stored anew at each use, but the system must join these very nodes.
            modes[mode.Position] = graph.IdOf(mode.Value);
            mode.Value = graph.NodeAt(modes[mode.Position]);
        }

        return new CompiledModel(graph, variables.Nodes, modes, graph.IdOf(system.Trace()), definition.Undefined)
        {
            Maps = variables.Structure,
            Names = new(scope.Variables.ConvertAll(x => x.Name), scope.LimitStates.ConvertAll(mode => mode.Name)),
            Integrals = scope.Binder.Integrator.Traced,
        };
    }

    private static void Trace(List<Symbol> symbols) =>
        symbols.ForEach(symbol => symbol.Value = symbol.Formula!.Trace());

    private void WarnOfGarbledText(List<Warning> warnings)
    {
        if (TextDecoder.LooksGarbled(definition.Title) || scope.Variables.Exists(v => TextDecoder.LooksGarbled(v.Name)))
        {
            warnings.Add(
                new Warning(WarningCodes.GarbledText, "The title or a name looks garbled. Save the file as UTF-8."));
        }
    }

    private void WarnOfUnused(List<Warning> warnings)
    {
        Warn(scope.LimitStates, WarningCodes.UnusedLimitState, "The system leaves out these limit states");
        Warn(scope.Variables, WarningCodes.UnusedVariable, "No formula uses these variables");
        Warn(scope.Definitions, WarningCodes.UnusedDefinition, "No formula uses these definitions");
        Warn(scope.Parameters, WarningCodes.UnusedParameter,
            "No formula uses these parameters, so changing them has no effect");

        void Warn(List<Symbol> symbols, string code, string finding)
        {
            List<string> names = symbols.FindAll(symbol => !symbol.IsUsed).ConvertAll(symbol => symbol.Name);
            if (names.Count > 0)
            {
                warnings.Add(new Warning(code, $"{finding}: {Spelling.Few(names)}."));
            }
        }
    }
}
