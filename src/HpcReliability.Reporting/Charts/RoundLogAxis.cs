using OxyPlot.Axes;

namespace HpcReliability.Reporting.Charts;

/// <summary>
/// A log axis labelled at 1, 2 and 5 or at whole decades. Over a few decades OxyPlot picks 3, 6 or 9.
/// </summary>
internal sealed class RoundLogAxis : LogarithmicAxis
{
    public override void GetTickValues(
        out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
    {
        double decades = Math.Log10(ClipMaximum / ClipMinimum);
        if (decades is not (>= 1 and <= 7))
        {
            base.GetTickValues(out majorLabelValues, out majorTickValues, out minorTickValues);
            return;
        }

        majorLabelValues = majorTickValues = Ticks(decades > 2 ? [1] : [1, 2, 5]);
        minorTickValues = Ticks([2, 3, 4, 5, 6, 7, 8, 9]);
    }

    private List<double> Ticks(int[] digits) =>
    [
        .. from exponent in Enumerable.Range((int)Math.Floor(Math.Log10(ClipMinimum)), 9)
        from digit in digits
        let tick = digit * Math.Pow(10, exponent)
        where tick >= ClipMinimum * (1 - 1e-9) && tick <= ClipMaximum * (1 + 1e-9)
        select Math.Clamp(tick, ClipMinimum, ClipMaximum),
    ];
}
