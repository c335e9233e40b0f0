using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;

namespace HpcReliability.Reporting.Charts;

/// <summary>An axis. Its title should give the unit; an end that is not given follows the data.</summary>
internal sealed record Axis(string Title, bool Log = false, double Minimum = double.NaN, double Maximum = double.NaN)
{
    public bool CanShow(double value) => double.IsFinite(value) && (!Log || value > 0);

    public OxyPlot.Axes.Axis ToPlot(AxisPosition position)
    {
        OxyPlot.Axes.Axis axis = Log ? new RoundLogAxis() : new LinearAxis();
        axis.Position = position;
        axis.Title = Drawing.Literal(Title);
        axis.Minimum = CanShow(Minimum) ? Minimum : double.NaN;
        axis.Maximum = CanShow(Maximum) ? Maximum : double.NaN;
        axis.MinimumPadding = axis.MaximumPadding = 0.04;
        axis.IntervalLength = position == AxisPosition.Left ? 36 : 60;
        axis.AxisTitleDistance = 10;
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = OxyColor.FromRgb(0xE6, 0xE6, 0xE6);
        axis.LabelFormatter = value => Label(value, axis);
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
