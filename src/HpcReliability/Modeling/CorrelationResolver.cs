using System.Globalization;
using HpcReliability.Compilation;
using HpcReliability.Modeling.Formulas;
using HpcReliability.Text;
using static HpcReliability.Distribution;

namespace HpcReliability.Modeling;

/// <summary>Turns a model's correlations into its copula.</summary>
internal sealed class CorrelationResolver(ModelScope scope, Marginal?[] marginals, ErrorLog errors)
{
    // A computed coefficient may miss 1, or its mirror image, by this much. In a field, a smaller one counts as 0.
    private const double Rounding = 1e-12, Negligible = 1e-16;

    // In a larger field, only the first row and the neighbours are checked for symmetry.
    private const int MostCheckedInFull = 200;

    private readonly List<CorrelatedPair> pairs = [];
    private readonly List<(PairCopula Copula, int Line)> links = [];
    private readonly Dictionary<int, int> lineOfPair = [];
    private readonly HashSet<int> correlated = [];
    private readonly CorrelationConverter converter = new();
    private Factoring rule;
    private Model? before;

    public List<Warning> Warnings { get; } = [];

    /// <summary>The copula; null after an error.</summary>
    public Copula? Resolve(List<CorrelationEntry> entries, Model? earlier)
    {
        int errorsBefore = errors.Count;
        before = earlier;
        foreach (CorrelationEntry entry in entries)
        {
            try
            {
                AddAll(entry);
            }
            catch (ArgumentException error)
            {
                string names = Spelling.Listed([.. entry.Names.Select(Spelling.Quote)]);
                errors.Add(entry.Line, $"in the correlation of {names}: {error.Message}");
            }
        }

        RequireLinksAlone();
        if (errors.Count > errorsBefore)
        {
            return null;
        }

        Copula? copula = Copula.Create(marginals.Length, pairs, rule, earlier?.Copula, out int culprit);
        if (copula is null || (copula.Adjustment > 0 && !IsValidAsGiven()))
        {
            ReportIndefinite(culprit < 0 ? copula!.Members[^1] : culprit);
            return null;
        }

        if (copula.Adjustment > 0)
        {
            string change = copula.Adjustment.ToString("0.0e0", CultureInfo.InvariantCulture);
            Warnings.Add(new Warning(
                WarningCodes.CorrelationAdjusted,
                $"No Gaussian copula gives this field exactly, so its correlations were changed by up to {change}. "
                + "With kind = \"normal\" they would be used as they stand."));
        }

        links.ForEach(link => copula.Links.Add(link.Copula));
        return copula;
    }

    private void AddAll(CorrelationEntry entry)
    {
        Symbol[][] groups = [.. entry.Names.Select(name => scope.Binder.Matching(name, entry.Line).ToArray())];
        if (entry.Copula is { } family)
        {
            AddLink(entry, family, groups);
            return;
        }

        bool isField = IsField(entry);
        bool isPlain = !isField && entry is { Names.Length: 2, Kind: CorrelationKind.Pearson, Matrix: null };
        rule = (Factoring)Math.Max(
            (int)rule, (int)(isPlain ? Factoring.Plain : isField ? Factoring.Adjustable : Factoring.Compact));
        bool withinFamily = entry.Names is [_] || (entry.Names is [var one, var other] && one == other);
        if (entry.Matrix is { } matrix)
        {
            AddMatrix(entry, matrix, withinFamily ? groups[0] : [.. groups.SelectMany(group => group)]);
            return;
        }

        if ((isField ? 0 : scope.Constant(entry.Value!, null, "rho", entry.ValueLine)) is not { } rho)
        {
            return;
        }

        Require(Math.Abs(rho) <= 1, $"rho must lie between -1 and 1, not {rho}");
        Require(
            Math.Abs(rho) < 1,
            $"rho = {rho} leaves the matrix not positive definite; make one variable a definition of the other");
        Require(
            !withinFamily || scope.Binder.Values.Find(entry.Names[0]) is null,
            $"a variable cannot be correlated with itself");
        Array.ForEach(groups, group => Admit(group, entry.Line));
        foreach ((Symbol first, Symbol second) in PairsOf(groups, withinFamily))
        {
            if ((isField ? InField(entry, first, second, withinFamily ? groups[0] : []) : rho) is not { } value)
            {
                return;
            }

            Add(first, second, value, entry, isPlain);
        }
    }

    private static IEnumerable<(Symbol First, Symbol Second)> PairsOf(Symbol[][] groups, bool withinFamily) =>
        withinFamily
            ? groups[0].SelectMany((first, k) => groups[0].Skip(k + 1).Select(second => (first, second)))
            : groups.SelectMany((group, k) => groups.Skip(k + 1).SelectMany(
                later => group.SelectMany(first => later.Where(x => x != first).Select(second => (first, second)))));

    /// <summary>Whether rho uses i or j, and neither the model nor a range in it declares that name.</summary>
    private bool IsField(CorrelationEntry entry)
    {
        string text = Typography.Plain(entry.Text), packed = text.Replace(" ", "");
        string[] words = string.Concat(text.Select(sign => char.IsLetter(sign) || char.IsAsciiDigit(sign) || sign == '_'
            ? sign
            : ' ')).Split(' ');
        return IsFree("i") || IsFree("j");

        bool IsFree(string index) => words.Contains(index) && scope.Binder.Values.Matching(index).Count == 0
            && !(packed.Contains($"({index}=") && !packed.Contains($"({index}=="));
    }

    private double? InField(CorrelationEntry entry, Symbol first, Symbol second, Symbol[] family)
    {
        double? rho = At(first, second);
        bool isChecked = family.Length > 0
            && (family.Length <= MostCheckedInFull || first == family[0] || second.Position == first.Position + 1);
        if (isChecked && rho is { } value && At(second, first) is { } mirrored && Math.Abs(mirrored - value) > Rounding)
        {
            throw new ArgumentException(
                $"rho must not change if i and j are swapped, but for {first.Name} and {second.Name} it is "
                + $"{NumberText.Show(value)} and {NumberText.Show(mirrored)}; is abs missing?");
        }

        if (Math.Abs(rho ?? 0) > 1 + Rounding)
        {
            throw new ArgumentException(
                $"rho must lie between -1 and 1, but is {NumberText.Show(rho!.Value)} "
                + $"for {first.Name} and {second.Name}");
        }

        return Math.Abs(rho ?? 1) < Negligible ? 0 : rho;

        double? At(Symbol i, Symbol j) => scope.Constant(
            scope.Binder.BindPair(entry.Value!, i.Index, j.Index, entry.ValueLine), "rho", entry.ValueLine);
    }

    private void AddMatrix(CorrelationEntry entry, Expression[][] matrix, Symbol[] variables)
    {
        if (Array.Exists(entry.Names, name => scope.Binder.Values.Matching(name).Count == 0))
        {
            return;
        }

        int size = variables.Length;
        bool isTriangle = matrix.Index().All(row => row.Item.Length == row.Index + 1);
        Require(variables.Distinct().Count() == size, $"a variable is named twice");
        Require(
            matrix.Length == size && (isTriangle || Array.TrueForAll(matrix, row => row.Length == size)),
            $"for these {size} variables, rho must have {size} rows of {size} numbers, or be their lower triangle");
        Admit(variables, entry.Line);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                if ((At(i, j), isTriangle ? At(i, j) : At(j, i)) is not ({ } rho, { } mirrored))
                {
                    return;
                }

                bool isInRange = j < i ? Math.Abs(rho) <= 1 + Rounding : Math.Abs(rho - 1) <= Rounding;
                if (!isInRange || Math.Abs(rho - mirrored) > Rounding)
                {
                    string cause = isInRange ? "rho must be symmetric"
                        : j < i ? "rho must lie between -1 and 1"
                        : "rho holds correlations, not covariances, so its diagonal must be 1";
                    throw new ArgumentException(
                        $"{cause}, but row {i + 1} has {NumberText.Show(rho)} in column {j + 1}");
                }

                if (j < i)
                {
                    Add(variables[j], variables[i], rho, entry, isPlain: false);
                }
            }
        }

        double? At(int row, int column) => scope.Constant(matrix[row][column], null, "rho", entry.ValueLine);
    }

    private void AddLink(CorrelationEntry entry, CopulaFamily family, Symbol[][] groups)
    {
        if (scope.Constant(entry.Value!, null, "theta", entry.ValueLine) is not { } theta
            || Array.Exists(groups, group => group.Length == 0))
        {
            return;
        }

        if (groups is not [[var first], [var second]] || first == second)
        {
            throw new ArgumentException("a copula joins two single variables");
        }

        Array.ForEach([first, second], RequireVariable);
        if (CopulaMaps.HasEffect(family, theta) && HaveScatter(first, second))
        {
            var copula = new PairCopula(first.Name, second.Name, family, theta);
            links.Add((copula with { Positions = (first.Position, second.Position) }, entry.Line));
        }
    }

    private void RequireLinksAlone()
    {
        HashSet<int> taken = links.Count == 0 ? [] : [.. pairs.SelectMany(pair => new[] { pair.First, pair.Second })];
        foreach ((PairCopula link, int line) in links)
        {
            if ((taken.Add(link.Positions.First), taken.Add(link.Positions.Second)) is var (isFirstFree, isSecondFree)
                && !(isFirstFree && isSecondFree))
            {
                errors.Add(
                    line,
                    $"{Spelling.Quote(isFirstFree ? link.Second : link.First)} has this copula, so it can have no "
                    + "other copula or correlation");
            }
        }
    }

    private static void RequireVariable(Symbol symbol)
    {
        if (symbol.Kind != SymbolKind.Variable)
        {
            throw new ArgumentException($"{Spelling.Quote(symbol.Name)} is a {symbol.KindInWords}, not a variable");
        }
    }

    private void Admit(Symbol[] symbols, int line)
    {
        foreach (Symbol symbol in symbols)
        {
            RequireVariable(symbol);
            if (correlated.Add(symbol.Position) && correlated.Count > ModelLimits.CorrelatedVariables)
            {
                throw errors.Fatal(
                    line,
                    $"the model has more than the limit of {ModelLimits.CorrelatedVariables:N0} correlated variables");
            }
        }
    }

    private void Add(Symbol first, Symbol second, double rho, CorrelationEntry entry, bool isPlain)
    {
        int line = entry.Line, key = Math.Min(first.Position, second.Position) * marginals.Length
            + Math.Max(first.Position, second.Position);
        if (!lineOfPair.TryAdd(key, line))
        {
            throw new ArgumentException($"this pair is given twice{(line > 0 ? $"; see line {lineOfPair[key]}" : "")}");
        }

        if (rho != 0 && HaveScatter(first, second))
        {
            rho = Math.Clamp(rho, -1, 1);
            var pair = new CorrelatedPair(first.Position, second.Position, rho, entry.Kind, double.NaN, line);
            (Marginal a, Marginal b) = (marginals[pair.First]!, marginals[pair.Second]!);
            pairs.Add(Unchanged(pair) ?? pair with { InCopula = converter.InCopula(a, b, rho, entry.Kind, isPlain) });
        }
    }

    /// <summary>The next pair as the model before an override has worked it out, if nothing about it differs.</summary>
    private CorrelatedPair? Unchanged(CorrelatedPair next) =>
        pairs.Count < before?.Copula.Pairs.Count && before.Copula.Pairs[pairs.Count] is var old
            && old == next with { InCopula = old.InCopula } && IsAsBefore(old.First) && IsAsBefore(old.Second)
            ? old
            : null;

    private bool IsAsBefore(int position) => marginals[position] is { IsDependent: false } now
        && now.Distribution == before!.Marginals[position].Distribution;

    /// <summary>Whether both are free of errors and not constant.</summary>
    private bool HaveScatter(Symbol first, Symbol second)
    {
        if (marginals[first.Position] is not { } a || marginals[second.Position] is not { } b)
        {
            return false;
        }

        if (!(a.HasScatter && b.HasScatter) && Warnings.Count == 0)
        {
            string constant = (a.HasScatter ? second : first).Name;
            Warnings.Add(new Warning(
                WarningCodes.CorrelatedConstant, $"{constant} has no scatter, so its correlations have no effect."));
        }

        return a.HasScatter && b.HasScatter;
    }

    private bool IsValidAsGiven() => Copula.Create(
        marginals.Length, pairs.ConvertAll(pair => pair with { InCopula = pair.Rho }), Factoring.Compact, null, out _)
        is not null;

    private void ReportIndefinite(int culprit)
    {
        List<CorrelatedPair> involved = pairs.FindAll(pair => Math.Max(pair.First, pair.Second) <= culprit);
        culprit = involved.Max(pair => Math.Max(pair.First, pair.Second));
        involved = involved.FindAll(pair => Math.Max(pair.First, pair.Second) == culprit);
        string conversion = involved[^1].Kind == CorrelationKind.Pearson
            ? "the Nataf model for these distributions"
            : "its conversion to normal space";
        string matrix = IsValidAsGiven()
            ? $"the correlation matrix is valid, but {conversion} turns it into one that is"
            : "the correlation matrix is";
        string partners =
            Spelling.Few(involved.ConvertAll(pair => scope.Variables[Math.Min(pair.First, pair.Second)].Name));
        errors.Add(
            involved[^1].Line,
            $"{matrix} not positive definite: the correlations of {scope.Variables[culprit].Name} with {partners} "
            + "contradict the others (a pair that is not listed has rho = 0)");
    }
}
