using HpcReliability.Compilation;
using HpcReliability.Modeling.Formulas;
using HpcReliability.Text;

namespace HpcReliability.Modeling;

/// <summary>Checks and traces a model's <c>given</c>, its observations and its <c>over_time</c>.</summary>
internal sealed class EvidenceBinder(ModelDefinition definition, ModelScope scope, ErrorLog errors)
{
    private const int MostObservations = 500, MostSteps = 2000;

    private readonly List<(ObservationEntry Entry, BoundFormula Of, double Value, double Sd)> readings = [];
    private List<BoundFormula?> observed = [];
    private BoundFormula? given;

    private Dictionary<int, Symbol>? Family =>
        definition.OverTime is { } time ? scope.Binder.LimitStates.Family(time.Name) : null;

    /// <summary>
    /// Returns the limit states that make up the system if the model does not say: the steps in time, and all that
    /// are not evidence.
    /// </summary>
    public List<Symbol> Bind()
    {
        List<Symbol> declared = [.. scope.LimitStates];
        given = definition.Given?.Formula is { } formula ? scope.Binder.BindSystem(formula) : null;
        observed = definition.Observations.ConvertAll(entry => scope.Binder.Bind(entry.Of, null));
        List<Symbol> failures = declared.FindAll(mode => !mode.IsUsed || IsStep(mode));
        if (given is not null && definition.System is null && failures.Count == 0)
        {
            errors.Add(
                definition.Given!.Declaration.Line,
                "'given' uses every limit state, so say in 'fails' what failure is");
        }

        return failures;
    }

    /// <summary>Once the definitions that are not random have their values.</summary>
    public void ResolveReadings()
    {
        if (observed.Count > MostObservations)
        {
            throw errors.Fatal(
                definition.Observations[MostObservations].Line,
                $"the model has more than the limit of {MostObservations} observations; n readings of one quantity "
                + "are worth their mean with sd / sqrt(n)");
        }

        for (int i = 0; i < observed.Count; i++)
        {
            ObservationEntry entry = definition.Observations[i];
            string of = $"the observation of {Spelling.Quote(entry.Text)}";
            double? value = scope.Constant(entry.Value, null, $"the value of {of}", entry.Line);
            double? sd = scope.Constant(entry.Sd, null, $"the sd of {of}", entry.Line);
            string? fault = !double.IsFinite(value ?? 0) ? "needs a finite value"
                : sd is <= 0 or double.PositiveInfinity or double.NaN
                    ? $"needs a finite sd above 0, not {NumberText.Show(sd.Value)}; no measurement is exact"
                : observed[i]?.Uses.Exists(symbol => symbol.IsRandom || symbol.IsBroken) == false
                    ? "says nothing, since that depends on no variable"
                : null;
            if (fault is not null)
            {
                errors.Add(entry.Line, $"{of} {fault}");
            }
            else if (observed[i] is { } formula && value is not null && sd is not null)
            {
                readings.Add((entry, formula, value.Value, sd.Value));
            }
        }
    }

    /// <summary>Null if the model has no steps in time, or after an error.</summary>
    public Timeline? TimelineOf(BoundFormula? system)
    {
        if (definition.OverTime is not { } time || system is null
            || scope.Binder.LimitStates.Broken.Contains(time.Name))
        {
            return null;
        }

        string name = Spelling.Quote(time.Name);
        Symbol[] steps = [.. system.Uses.Where(IsStep).Distinct().OrderBy(mode => mode.Index)];
        string? fault = Family is null && scope.Binder.LimitStates.Find(time.Name) is null
                ? $"unknown limit state {name}{errors.Suggest(time.Name, scope.Binder.LimitStates.Names)}"
            : Family is null ? $"over_time needs a family of limit states, such as \"{time.Name}[t = 1..50]\""
            : system.Uses.Exists(mode => OppositeOf(mode) is { } step && IsStep(step))
                ? $"with over_time, 'fails' cannot ask that a member of {name} holds; put that in 'given'"
            : steps.Length == 0 ? $"'fails' uses no member of {name}, so nothing changes over time"
            : steps.Length > MostSteps ? $"over_time has more than the limit of {MostSteps:N0} steps"
            : null;
        if (fault is not null)
        {
            errors.Add(time.Line, fault);
        }

        return fault is null
            ? new(time.Name, Array.ConvertAll(steps, mode => (mode.Index!.Value, mode.Position)))
            : null;
    }

    /// <summary>Once the limit states have their values. Null if the model has no evidence.</summary>
    public Evidence? Trace(Graph graph)
    {
        if (given is null && readings.Count == 0)
        {
            return null;
        }

        Observation[] observations = [.. readings.Select(each => new Observation(
            each.Entry.Text, each.Value, each.Sd,
            graph.IdOf((each.Of.Trace() - Node.Tunable(each.Value)) / Node.Tunable(each.Sd))))];
        int[] residuals = Array.ConvertAll(observations, observation => observation.Residual);
        return given is null
            ? new Evidence(null, observations, residuals)
            : new Evidence(FailureLogic.Of(given), observations, [graph.IdOf(given.Trace()), .. residuals]);
    }

    /// <summary>For each limit state that stands for "!" before another, the place of that one; else -1.</summary>
    public int[] Negated() => [.. scope.LimitStates.ConvertAll(mode => OppositeOf(mode)?.Position ?? -1)];

    private static Symbol? OppositeOf(Symbol mode) =>
        mode.Formula?.Uses is [{ Kind: SymbolKind.LimitState } other] ? other : null;

    private bool IsStep(Symbol mode) => mode.Index is { } index && Family?.GetValueOrDefault(index) == mode;
}
