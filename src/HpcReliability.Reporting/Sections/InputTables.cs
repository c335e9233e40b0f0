using System.Globalization;
using System.Text.RegularExpressions;
using HpcReliability.Reporting.Formats;
using HpcReliability.Reporting.Summaries;

namespace HpcReliability.Reporting.Sections;

/// <summary>A model's variables, parameters and correlations. Large families are shown by their ends.</summary>
internal static partial class InputTables
{
    // Up to so many rows, a table is complete.
    private const int FewRows = 40, MostRows = 200, FirstOfFamily = 2;

    public static void Add(HtmlPage page, Model model)
    {
        var variables = new TextTable(
            "Variable", "Description", "Unit", "Distribution", ">Mean", ">Standard deviation", ">COV");
        AddRows(variables, model.Variables, variable => variable.Name, CellsOf);
        page.Table(variables.WithoutEmptyColumns());

        var parameters = new TextTable("Parameter", ">Value");
        AddRows(parameters, [.. model.Parameters], each => each.Key, each => [Figures.Number(each.Value, 15)]);
        foreach (TextTable table in new[] { parameters, Correlations(model) }.Where(table => table.Rows.Count > 0))
        {
            page.Table(table);
        }
    }

    private static string FamilyOf(string name) => name.IndexOf('[') is >= 0 and var end ? name[..end] : name;

    private static string[] CellsOf(Variable variable)
    {
        (double mean, double sd) = (variable.Distribution.Mean, variable.Distribution.StandardDeviation);
        return
        [
            variable.Description, variable.Unit, Rounded(variable.Distribution.ToString()), Figures.Number(mean, 6),
            Figures.Number(sd, 6), Math.Abs(mean) > 1e-9 * sd ? Figures.Percent(sd / Math.Abs(mean), 3) : Figures.None,
        ];
    }

    private static void AddRows<T>(
        TextTable table, IReadOnlyList<T> items, Func<T, string> name, Func<T, string[]> cells)
    {
        int left = items.Count;
        foreach (T[] family in items.GroupBy(item => FamilyOf(name(item))).Select(members => members.ToArray()))
        {
            if (table.Rows.Count >= MostRows)
            {
                table.Row($"{Figures.Count(left)} more");
                return;
            }

            left -= family.Length;
            bool isCut = items.Count > FewRows && family.Length > FirstOfFamily + 2;
            Array.ForEach(isCut ? family[..FirstOfFamily] : family, Add);
            if (isCut)
            {
                table.Row($"{Figures.Count(family.Length - FirstOfFamily - 1)} more");
                Add(family[^1]);
            }
        }

        void Add(T item) => table.Row([name(item), .. cells(item)]);
    }

    // Many pairs are gathered by their families, with the range of their coefficients.
    private static TextTable Correlations(Model model)
    {
        if (model.Copulas.Count + model.Copula.Pairs.Count <= FewRows)
        {
            return DependenceText.Table(model, FewRows);
        }

        var table = new TextTable("Dependence of", "on", "Given as", ">Pairs", ">Value", ">In normal space");
        var groups = DependenceText.Pairs(model)
            .GroupBy(pair => (Of: FamilyOf(pair.Of), On: FamilyOf(pair.On), pair.GivenAs)).ToList();
        foreach (var pairs in groups.Take(MostRows))
        {
            table.Row(
                pairs.Key.Of, pairs.Key.On, pairs.Key.GivenAs, Figures.Count(pairs.Count()),
                Range(pairs.Select(pair => (double?)pair.Value)), Range(pairs.Select(pair => pair.NormalRho)));
        }

        return groups.Count > MostRows ? table.Row($"{Figures.Count(groups.Count - MostRows)} more") : table;
    }

    private static string Range(IEnumerable<double?> values)
    {
        string least = Figures.Number(values.Min(), 6), most = Figures.Number(values.Max(), 6);
        return least == most ? least : $"{least} to {most}";
    }

    // A distribution describes itself to the last bit, which a reader does not need.
    private static string Rounded(string description) => LongNumber().Replace(
        description, number => Figures.Number(double.Parse(number.Value, CultureInfo.InvariantCulture), 6));

    [GeneratedRegex(@"\d+(\.\d+)?E[+-]\d+|\d+\.\d{6,}")]
    private static partial Regex LongNumber();
}
