using HpcReliability.Compilation;
using HpcReliability.Modeling.Distributions;
using HpcReliability.Modeling.Formulas;
using HpcReliability.Text;

namespace HpcReliability.Modeling;

/// <summary>Turns a model's correlations into its copula, by the Nataf model.</summary>
internal sealed class CorrelationResolver(ModelScope scope, Marginal?[] marginals, ErrorLog errors)
{
    private readonly List<CorrelatedPair> pairs = [];
    private readonly Dictionary<int, int> lineOfPair = [];
    private readonly HashSet<int> correlated = [];
    private List<CorrelatedPair> earlierPairs = [];

    public List<Warning> Warnings { get; } = [];

    /// <summary>The copula; null after an error.</summary>
    public Copula? Resolve(List<CorrelationEntry> entries, Copula? earlier)
    {
        earlierPairs = earlier?.Pairs ?? [];
        int errorsBefore = errors.Count;
        foreach (CorrelationEntry entry in entries)
        {
            try
            {
                AddAll(entry);
            }
            catch (ArgumentException error)
            {
                string names = $"{Spelling.Quote(entry.First)} and {Spelling.Quote(entry.Second)}";
                errors.Add(entry.Line, $"in the correlation of {names}: {error.Message}");
            }
        }

        if (errors.Count > errorsBefore)
        {
            return null;
        }

        Copula? copula = Copula.Create(marginals.Length, pairs, out int culprit);
        if (copula is null)
        {
            ReportIndefinite(culprit);
        }

        return copula;
    }

    private void AddAll(CorrelationEntry entry)
    {
        IReadOnlyCollection<Symbol> firsts = scope.Binder.Matching(entry.First, entry.Line);
        IReadOnlyCollection<Symbol> seconds = scope.Binder.Matching(entry.Second, entry.Line);
        if (scope.Constant(entry.Rho, null, "rho", entry.RhoLine) is not { } rho)
        {
            return;
        }

        Distribution.Require(Math.Abs(rho) <= 1, $"rho must lie between -1 and 1, not {rho}");
        Distribution.Require(
            Math.Abs(rho) < 1,
            $"rho = {rho} leaves the matrix not positive definite; make one variable a definition of the other");
        bool withinFamily = entry.First == entry.Second;
        Distribution.Require(
            !withinFamily || scope.Binder.Values.Find(entry.First) is null,
            $"a variable cannot be correlated with itself");
        Admit(firsts, entry.Line);
        Admit(seconds, entry.Line);
        foreach (Symbol first in firsts)
        {
            foreach (Symbol second in seconds)
            {
                if (withinFamily ? first.Position < second.Position : first != second)
                {
                    Add(first, second, rho, entry.Line);
                }
            }
        }
    }

    private void Admit(IReadOnlyCollection<Symbol> symbols, int line)
    {
        foreach (Symbol symbol in symbols)
        {
            if (symbol.Kind != SymbolKind.Variable)
            {
                throw new ArgumentException($"{Spelling.Quote(symbol.Name)} is a {symbol.KindInWords}, not a variable");
            }

            if (correlated.Add(symbol.Position) && correlated.Count > ModelLimits.CorrelatedVariables)
            {
                throw errors.Fatal(
                    line,
                    $"the model has more than the limit of {ModelLimits.CorrelatedVariables:N0} correlated variables");
            }
        }
    }

    private void Add(Symbol first, Symbol second, double rho, int line)
    {
        int key = Math.Min(first.Position, second.Position) * marginals.Length
            + Math.Max(first.Position, second.Position);
        if (!lineOfPair.TryAdd(key, line))
        {
            throw new ArgumentException($"this pair is given twice{(line > 0 ? $"; see line {lineOfPair[key]}" : "")}");
        }

        if (rho == 0 || marginals[first.Position]?.Distribution is not { } a
            || marginals[second.Position]?.Distribution is not { } b)
        {
            return;
        }

        if (a.StandardDeviation > 0 && b.StandardDeviation > 0)
        {
            double inCopula = Known(pairs, pairs.Count - 1) ?? Known(earlierPairs, pairs.Count)
                ?? Nataf.CopulaCorrelation(a, b, rho);
            var given = new Correlation(first.Name, second.Name, rho);
            pairs.Add(new CorrelatedPair(first.Position, second.Position, given, a, b, inCopula, line));
        }
        else if (Warnings.Count == 0)
        {
            string constant = (a.StandardDeviation > 0 ? second : first).Name;
            Warnings.Add(new Warning(
                WarningCodes.CorrelatedConstant, $"{constant} has no scatter, so its correlations have no effect."));
        }

        // The pair before this one, in a family, or this very pair before an override.
        double? Known(List<CorrelatedPair> list, int at) =>
            at >= 0 && at < list.Count && list[at] is var pair && pair.A == a && pair.B == b && pair.Given.Rho == rho
                ? pair.InCopula
                : null;
    }

    private void ReportIndefinite(int culprit)
    {
        List<CorrelatedPair> involved = pairs.FindAll(pair => Math.Max(pair.First, pair.Second) == culprit);
        List<CorrelatedPair> asGiven = pairs.ConvertAll(pair => pair with { InCopula = pair.Given.Rho });
        string matrix = Copula.Create(marginals.Length, asGiven, out _) is null
            ? "the correlation matrix is"
            : "the correlation matrix is valid, but the Nataf model for these distributions turns it into one that is";
        string partners =
            Spelling.Few(involved.ConvertAll(pair => scope.Variables[Math.Min(pair.First, pair.Second)].Name));
        errors.Add(
            involved[^1].Line,
            $"{matrix} not positive definite: the correlations of {scope.Variables[culprit].Name} with {partners} "
            + "contradict the others (a pair that is not listed has rho = 0)");
    }
}
