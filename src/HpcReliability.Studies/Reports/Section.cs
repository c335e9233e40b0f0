using HpcReliability.Reporting.Charts;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Studies.Reports;

/// <summary>A part of a study's page.</summary>
internal sealed record Section(string Title, string Text)
{
    public List<Table> Tables { get; } = [];

    public List<Figure> Figures { get; } = [];

    /// <inheritdoc cref="Reports.Table"/>
    public Table Table(string name, string title, params string[] columns)
    {
        Tables.Add(new Table(name, title, columns));
        return Tables[^1];
    }

    /// <inheritdoc cref="Reports.Figure"/>
    public Figure Figure(string name, string title, Axis x, Axis y, string caption)
    {
        Figures.Add(new Figure(name, title, x, y, caption));
        return Figures[^1];
    }
}
