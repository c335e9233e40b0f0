using System.Globalization;
using HpcReliability.Modeling;
using HpcReliability.Modeling.Formulas;
using HpcReliability.Modeling.ModelFiles;
using HpcReliability.Text;

namespace HpcReliability;

// Variables by their keys, and dependence beyond a Pearson correlation.
public sealed partial class ModelBuilder
{
    /// <summary>
    /// Adds a random variable by the keys of a model file, so that they may be formulas of parameters or of other
    /// variables: <c>Variable("T", "lognormal", [("median", "3 + H"), ("cov", 0.1)])</c>.
    /// </summary>
    /// <param name="name">Its name.</param>
    /// <param name="dist">Its family, as a model file spells it.</param>
    /// <param name="keys">
    /// Each value is a number, a text or a list of them. A component of a mixture is a list of keys, with its dist.
    /// </param>
    public ModelBuilder Variable(string name, string dist, IEnumerable<(string Key, object Value)> keys)
    {
        ArgumentNullException.ThrowIfNull(dist);
        ArgumentNullException.ThrowIfNull(keys);
        return Add(name, declaration =>
        {
            var errors = new ErrorLog(null);
            try
            {
                definition.Variables.Add(new VariableReader(new ItemReader(errors), errors)
                    .Read(declaration, ItemOf(keys.Prepend(("dist", dist)))));
                errors.ThrowIfAny();
            }
            catch (ModelException refusal)
            {
                faults.AddRange(refusal.Errors.Select(error => $"in {Spelling.Quote(name)}: {error.Message}"));
            }
        });
    }

    /// <summary>Gives two variables, or the members of families, a correlation of any kind.</summary>
    public ModelBuilder Correlation(string first, string second, double rho, CorrelationKind kind) =>
        AddCorrelation(new CorrelationEntry([first, second], new Literal(rho), 0, 0) { Kind = kind });

    /// <summary>
    /// The same with a formula of the parameters, and of i and j, the numbers of the two members. With one family as
    /// both, that makes a random field.
    /// </summary>
    public ModelBuilder Correlation(string first, string second, string rho, CorrelationKind kind)
    {
        ArgumentNullException.ThrowIfNull(rho);
        return Add("rho", _ => AddCorrelation(
            new CorrelationEntry([first, second], FormulaParser.ParseFormula(rho, 0), 0, 0)
            {
                Kind = kind,
                Text = rho,
            }));
    }

    /// <summary>Gives some variables, or the members of families, a whole correlation matrix.</summary>
    public ModelBuilder Correlation(IReadOnlyList<string> between, double[,] rho, CorrelationKind kind)
    {
        ArgumentNullException.ThrowIfNull(between);
        ArgumentNullException.ThrowIfNull(rho);
        Expression[][] matrix = [.. Enumerable.Range(0, rho.GetLength(0)).Select(
            i => Enumerable.Range(0, rho.GetLength(1)).Select(j => new Literal(rho[i, j])).ToArray<Expression>())];
        return AddCorrelation(new CorrelationEntry([.. between], null, 0, 0) { Kind = kind, Matrix = matrix });
    }

    /// <summary>Joins two variables that have no other dependence. The second is mapped given the first.</summary>
    public ModelBuilder Copula(string first, string second, CopulaFamily family, double theta) =>
        AddCorrelation(new CorrelationEntry([first, second], new Literal(theta), 0, 0) { Copula = family });

    private static Item ItemOf(object? value)
    {
        if (value is IEnumerable<(string Key, object Value)> keys)
        {
            var table = new TableItem(0);
            table.Entries.AddRange(keys.Select(key => new Entry(key.Key ?? "", 0, ItemOf(key.Value))));
            return table;
        }

        if (value is System.Collections.IEnumerable entries and not string)
        {
            var list = new ListItem(0);
            list.Items.AddRange(entries.Cast<object?>().Select(ItemOf));
            return list;
        }

        return value is null
            ? new NullItem(0)
            : new TextItem(string.Create(CultureInfo.InvariantCulture, $"{value}"), 0);
    }

    private ModelBuilder AddCorrelation(CorrelationEntry entry)
    {
        Array.ForEach(entry.Names, name => ArgumentNullException.ThrowIfNull(name));
        ArgumentOutOfRangeException.ThrowIfZero(entry.Names.Length, "between");
        definition.Correlations.Add(Enum.IsDefined(entry.Kind) && Enum.IsDefined(entry.Copula ?? default)
            ? entry
            : throw new ArgumentOutOfRangeException(entry.Copula is null ? "kind" : "family"));
        return this;
    }
}
