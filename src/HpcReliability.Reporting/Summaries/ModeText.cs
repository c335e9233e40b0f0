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
            (same.Count() > 1 ? $" (nearest of {Figures.Count(same.Count())})" : ""));
        int rest = alike.Skip(PlacesNamed).SelectMany(same => same).Count();
        return $"Design points: {string.Join("; ", named)}{(rest > 0 ? $"; {Figures.Count(rest)} more" : "")}.";
    }

    /// <summary>
    /// The shares, largest first. If the modes are too many, a family is one row, and the last row is for all the rest.
    /// </summary>
    public static TextTable ShareTable(this PfSummary summary, int mostRows)
    {
        List<ShareRow> rows = summary.ShareRows(mostRows);
        int shown = rows.Count <= mostRows ? rows.Count : mostRows - 1;
        var table = new TextTable("Limit state", ">Share of Pf", ">Standard error");
        foreach ((string label, ModeShare mode) in rows.Take(shown))
        {
            table.Row(label, Percent(mode.Share), Percent(mode.StandardError));
        }

        return shown == rows.Count ? table
            : table.Row($"{Figures.Count(rows.Count - shown)} others, each at most", Percent(rows[shown].Mode.Share));
    }

    /// <summary>What the rows of <see cref="ShareTable"/> do not say by themselves; null if nothing.</summary>
    public static string? ShareNote(this PfSummary summary, int mostRows)
    {
        double sum = 0;
        summary.ShareRows(mostRows).ForEach(row => sum += row.Mode.Share);
        return sum > VisiblyMoreThanAll ? "Modes can fail together, so the shares add up to more than 100%." : null;
    }

    /// <summary>One for each mode or, if they are too many, for each family.</summary>
    public static List<ShareRow> ShareRows(this PfSummary summary, int mostRows) =>
    [
        .. summary.ModeShares.GroupBy(mode => summary.ModeShares.Count > mostRows ? mode.Family ?? mode : mode)
            .Select(members => new ShareRow(LabelOf(members), members.Key))
            .OrderBy(row => row.Mode, ModeShare.LargestFirst),
    ];

    private static string LabelOf(IGrouping<ModeShare, ModeShare> members) => members.Count() == 1
        ? members.First().Name
        : $"{members.Key.Name}, any of {Figures.Count(members.Count())} " +
          $"(each at most {Percent(members.First().Share)})";

    private static string Percent(double share) => $"{Figures.Fixed(100 * share, 1)}%";

    /// <summary>A mode or a family, and what a table calls it.</summary>
    public sealed record ShareRow(string Label, ModeShare Mode);
}
