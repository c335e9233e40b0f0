using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;

namespace HpcReliability.Reporting.Charts;

/// <summary>An axis. Its title should give the unit; an end that is not given follows the data.</summary>
internal sealed record Axis(string Title, bool Log = false, double Minimum = double.NaN, double Maximum = double.NaN)
{
    public bool CanShow(double value) => double.IsFinite(value) && (!Log || value > 0);

    /// <summary>Names to show in place of the numbers 1, 2, and so on.</summary>
    public IReadOnlyList<string>? Names { get; init; }

    /// <param name="position">Its side of the chart.</param>
    /// <param name="length">The pixels that its title may take.</param>
    public OxyPlot.Axes.Axis ToPlot(AxisPosition position, double length)
    {
        OxyPlot.Axes.Axis axis = Log ? new RoundLogAxis() : new LinearAxis();
        axis.Position = position;
        axis.Title = Drawing.Wrapped(Title, length);
        axis.Minimum = CanShow(Minimum) ? Minimum : double.NaN;
        axis.Maximum = CanShow(Maximum) ? Maximum : double.NaN;
        axis.MinimumPadding = axis.MaximumPadding = 0.04;
        axis.IntervalLength = position == AxisPosition.Left ? 36 : 66;
        axis.AxisTitleDistance = 10;
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = OxyColor.FromRgb(0xE6, 0xE6, 0xE6);
        axis.LabelFormatter = value => Label(value, axis);
        axis.ClipTitle = false;
        if (Names is { } names)
        {
            // As many names as fit beside each other when slanted.
            const int MostNames = 16, WidestName = 120;
            (axis.MajorStep, axis.Angle) = (Math.Ceiling(names.Count / (double)MostNames), -40);
            (axis.MinorStep, axis.MinorTickSize) = (axis.MajorStep, 0);
            axis.LabelFormatter = value =>
                Drawing.Literal(names.ElementAtOrDefault((int)Math.Round(value) - 1) ?? "", WidestName);
        }

        return axis;
    }

    private string Label(double value, OxyPlot.Axes.Axis axis)
    {
        // A tick at zero can come out as 1e-17, being a sum of steps.
        if (!Log && Math.Abs(value) < 1e-9 * (axis.ActualMaximum - axis.ActualMinimum))
        {
            return "0";
        }

        double largest = Math.Max(Math.Abs(axis.ActualMinimum), Math.Abs(axis.ActualMaximum));
        bool plain = largest < (Log ? 1e4 : 1e6) && (Log ? axis.ActualMinimum > 1e-3 : largest > 1e-3);
        return value.ToString(plain ? "0.########" : "0.#####e0", CultureInfo.InvariantCulture);
    }
}
