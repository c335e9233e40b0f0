using HpcReliability.Reporting.Formats;

namespace HpcReliability.Reporting.Summaries;

/// <summary>A model's correlations and copulas, with the values that other programs would want.</summary>
internal static class DependenceText
{
    /// <summary>A row for each of the first pairs, and one for all the others.</summary>
    public static TextTable Table(Model model, int mostRows)
    {
        var table = new TextTable("Dependence of", "on", "Given as", ">Value", ">In normal space");
        int count = model.Copulas.Count + model.Copula.Pairs.Count, shown = count <= mostRows ? count : mostRows - 1;
        foreach (Pair pair in Pairs(model).Take(shown))
        {
            table.Row(pair.Of, pair.On, pair.GivenAs, Figures.Number(pair.Value, 6), Figures.Number(pair.NormalRho, 6));
        }

        return shown < count ? table.Row($"{Figures.Count(count - shown)} others") : table;
    }

    public static IEnumerable<Pair> Pairs(Model model) => model.Copulas
        .Select(pair => new Pair(pair.Second, pair.First, $"{pair.Family} copula", pair.Theta, null))
        .Concat(model.Copula.Pairs.Select(model.CorrelationOf)
            .Select(pair => new Pair(pair.Second, pair.First, TitleOf(pair.Kind), pair.Rho, pair.NormalRho)));

    private static string TitleOf(CorrelationKind kind) => kind switch
    {
        CorrelationKind.Pearson => "Pearson's rho",
        CorrelationKind.Spearman => "Spearman's rho",
        CorrelationKind.Kendall => "Kendall's tau",
        _ => "rho in normal space",
    };

    public sealed record Pair(string Of, string On, string GivenAs, double Value, double? NormalRho);
}
