using HpcReliability.Analyses.Sensitivities;
using HpcReliability.Reporting.Formats;
using HpcReliability.Text;

namespace HpcReliability.Reporting.Summaries;

/// <summary>Which of several limit states the design points and the failures belong to.</summary>
internal static class ModeText
{
    private const int PlacesNamed = 3, NamesOfCorner = 3;
    private const double VisiblyMoreThanAll = 1.005;

    /// <summary>The limit states that a design point lies on.</summary>
    public static string PlaceOf(DesignPoint point) =>
        point.LimitStates.Count == 0 ? Figures.None : Spelling.Listed(point.LimitStates, NamesOfCorner);

    /// <summary>The limit state of a design point and, if that is not enough, its main variables.</summary>
    public static string NameOf(DesignPoint point, IReadOnlyList<DesignPoint> all, Model model)
    {
        bool hasPlace = model.LimitStateNames.Count > 1 && point.LimitStates.Count > 0;
        if (hasPlace && all.Count(other => other.LimitStates.SequenceEqual(point.LimitStates)) == 1)
        {
            return PlaceOf(point);
        }

        double[] alpha = new Importance(model.Copula, point.Alpha).Alphas;
        int[] ranked = [.. Enumerable.Range(0, alpha.Length).OrderByDescending(i => Math.Round(Math.Abs(alpha[i]), 6))];
        string cause = string.Join(", ", ranked.Take(2).Where(i => Math.Abs(alpha[i]) > Math.Abs(alpha[ranked[0]]) / 2)
            .Select(i => $"{(alpha[i] * point.Beta < 0 ? "low" : "high")} {model.Variables[i].Name}"));
        return hasPlace ? $"{PlaceOf(point)}: {cause}" : cause;
    }

    /// <summary>The nearest design points by name; null if the model has only one limit state.</summary>
    public static string? DesignPointNote(this PfSummary summary, Model model)
    {
        if (model.LimitStateNames.Count < 2
            || summary.Form?.DesignPoints is not [{ LimitStates.Count: > 0 }, ..] points)
        {
            return null;
        }

        if (points.Count == 1)
        {
            return $"The design point lies on {PlaceOf(points[0])}.";
        }

        // The points of one limit state, or of one family, stand under the nearest of them.
        var alike = points.GroupBy(point => string.Join(' ', point.LimitStates.Select(name => name.Split('[')[0])));
        IEnumerable<string> named = alike.Take(PlacesNamed).Select(same =>
            $"{PlaceOf(same.First())} at beta = {Figures.Beta(same.First().Beta)}" +
            (same.Count() > 1 && summary.Form.Unlisted is null ? $" (nearest of {Figures.Count(same.Count())})" : ""));
        int rest = summary.Form.Unlisted is null
            ? alike.Skip(PlacesNamed).SelectMany(same => same).Count()
            : summary.Form.PointCount - named.Count();
        return $"Design points: {string.Join("; ", named)}{(rest > 0 ? $"; {Figures.Count(rest)} more" : "")}.";
    }

    /// <summary>The largest shares in a line or two, so that a result still fits a screen; null if none.</summary>
    public static string? ShareLine(this PfSummary summary, int most)
    {
        List<ShareRow> rows = summary.ShareRows(most);
        List<string> parts = [];
        double error = 0, sum = 0;
        foreach (ShareRow row in rows.Take(most))
        {
            parts.Add($"{row.Mode.Name} {Percent(row.Mode.Share)}{row.Members}");
            (error, sum) = (Math.Max(error, row.Mode.StandardError), sum + row.Mode.Share);
        }

        if (rows.Count > most)
        {
            parts.Add($"{Figures.Count(rows.Count - most)} more of at most {Percent(rows[most].Mode.Share)} each");
        }

        return rows.Count == 0 ? null
            : $"Shares of Pf (standard error up to {Percent(error)}): {string.Join(", ", parts)}." +
              (sum > VisiblyMoreThanAll ? " Modes can fail together." : "");
    }

    public static TextTable ShareTable(IEnumerable<ShareRow> rows) => rows.Aggregate(
        new TextTable("Limit state", ">Share of Pf", ">Standard error"),
        (table, row) =>
            table.Row(row.Mode.Name + row.Members, Percent(row.Mode.Share), Percent(row.Mode.StandardError)));

    /// <summary>Largest first: one for each mode or, if they are more than the most, for each family.</summary>
    public static List<ShareRow> ShareRows(this PfSummary summary, int most) =>
    [
        .. summary.ModeShares.GroupBy(mode => summary.ModeShares.Count > most ? mode.Family ?? mode : mode)
            .Select(members => members.Count() == 1
                ? new ShareRow(members.First(), "")
                : new ShareRow(
                    members.Key,
                    $" (any of {Figures.Count(members.Count())}; each at most {Percent(members.First().Share)})"))
            .OrderBy(row => row.Mode, ModeShare.LargestFirst),
    ];

    private static string Percent(double share) => $"{Figures.Fixed(100 * share, 1)}%";

    /// <summary>A mode, or a family with a remark on its members.</summary>
    public sealed record ShareRow(ModeShare Mode, string Members);
}
