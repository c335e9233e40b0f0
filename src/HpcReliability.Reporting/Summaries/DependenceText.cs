using HpcReliability.Modeling;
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
        foreach (PairCopula pair in model.Copulas.Take(shown))
        {
            table.Row(pair.Second, pair.First, $"{pair.Family} copula", Figures.Number(pair.Theta, 6), Figures.None);
        }

        foreach (CorrelatedPair each in model.Copula.Pairs.Take(shown - table.Rows.Count))
        {
            Correlation pair = model.CorrelationOf(each);
            table.Row(
                pair.Second, pair.First, TitleOf(pair.Kind), Figures.Number(pair.Rho, 6),
                Figures.Number(pair.NormalRho, 6));
        }

        return shown < count ? table.Row($"{Figures.Count(count - shown)} others") : table;
    }

    private static string TitleOf(CorrelationKind kind) => kind switch
    {
        CorrelationKind.Pearson => "Pearson's rho",
        CorrelationKind.Spearman => "Spearman's rho",
        CorrelationKind.Kendall => "Kendall's tau",
        _ => "rho in normal space",
    };
}
