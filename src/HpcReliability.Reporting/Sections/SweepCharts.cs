using HpcReliability.Reporting.Charts;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Reporting.Sections;

/// <summary>
/// Plots a sweep along its longest axis, with one colour for each combination of the other axes' values.
/// </summary>
internal static class SweepCharts
{
    // There are no more colours, and more points only blacken a plot.
    private const int MostCurves = 7, MostPoints = 400, MostMarkers = 60;

    /// <summary>Beta, Pf and the errors of the approximations.</summary>
    public static void Add(HtmlPage page, SweepResult sweep, Method? method) =>
        Add(page, sweep, method, sweep.Points[0].Target?.Beta, isBetaOnly: false);

    /// <summary>Beta alone, beside a target.</summary>
    public static void AddBetas(
        HtmlPage page, IReadOnlyList<SweepAxis> axes, IReadOnlyList<SweepPoint> points, double target) =>
        Add(page, new SweepResult { Axes = axes, Points = points }, null, target, isBetaOnly: true);

    private static void Add(HtmlPage page, SweepResult sweep, Method? method, double? target, bool isBetaOnly)
    {
        int along = Enumerable.Range(0, sweep.Axes.Count).Reverse().MaxBy(i => sweep.Axes[i].Values.Count);
        SweepPoint[][] all = [.. sweep.Points.GroupBy(point => Label(sweep.Axes, point, along))
            .Select(curve => Thinned([.. curve.OrderBy(point => point.Values[along])], MostPoints))];
        SweepPoint[][] curves = Thinned(all, MostCurves);
        var x = new Axis(sweep.Axes[along].Name, sweep.Axes[along].IsLogarithmic);
        var betas = new Chart("Reliability index", x, new Axis("beta"));
        var probabilities = new Chart("Failure probability", x, new Axis("Pf", Log: true));
        var errors =
            new Chart("How far the approximations are off", x, new Axis("Approximate / sampled Pf", Log: true));
        string line = method is Method.MeanValue ? "Mean value" : "FORM";
        for (int k = 0; k < curves.Length; k++)
        {
            (SweepPoint[] curve, int colour) = (curves[k], k);
            string label = Label(sweep.Axes, curve[0], along);
            AddLines(betas, point => point.Form is null ? point.Beta : point.Form.Beta, point => BetaOf(SormPf(point)));
            AddLines(probabilities, point => point.Form is null ? point.Pf : point.Form.Pf, SormPf);
            AddLines(errors, point => point.Form?.Pf / point.Estimate?.Pf, point => SormPf(point) / point.Estimate?.Pf);
            AddSamples(betas, Reliability.BetaOf);
            AddSamples(probabilities, pf => pf);

            void AddLines(Chart chart, Func<SweepPoint, double?> first, Func<SweepPoint, double?> second)
            {
                bool isMarked = label != "" && chart != errors && curve.Any(point => point.Estimate is not null);
                chart.Add(Curve(label == "" ? line : label, first) with { Colour = colour, KeyHasMarker = isMarked });
                if (curve.Any(point => second(point) is not null))
                {
                    Series sorm = Curve(label == "" ? "SORM" : "", second);
                    chart.Add(sorm with { Colour = label == "" ? 2 : colour, Dashed = true });
                }
            }

            Series Curve(string name, Func<SweepPoint, double?> value) => Series.Line(name, curve.Select(point =>
                (point.Values[along],
                    point.Estimate is not null && point.Form is null ? double.NaN : value(point) ?? double.NaN)));

            void AddSamples(Chart chart, Func<double, double> scale)
            {
                foreach (var same in Thinned(curve, MostMarkers).Where(point => point.Estimate?.Pf is not null)
                    .GroupBy(point => point.Status == Status.Ok))
                {
                    string name = label != "" ? "" : same.Key ? "Sampled" : "Sampled, doubtful";
                    Series marks = Series.Intervals(name, same.Select(point =>
                    {
                        (double a, double b) = (scale(point.Estimate!.Ci95.Lower), scale(point.Estimate.Ci95.Upper));
                        return (point.Values[along], scale(point.Pf!.Value), Math.Min(a, b), Math.Max(a, b));
                    }));
                    chart.Add(marks with { Colour = label == "" ? 1 : colour, Crossed = !same.Key });
                }
            }
        }

        bool isSampled = sweep.Points.Any(point => point.Estimate?.Pf is not null);
        bool hasSorm = sweep.Points.Any(point => point.Sorm?.Breitung is not null);
        string caption =
            $"Solid: {line}." +
            (hasSorm ? " Dashed: SORM by Breitung, over all design points." : "") +
            (isSampled ? " Markers: sampled, with the 95% interval; crosses are doubtful." : "") +
            (isSampled && curves[0].Length > MostMarkers ? $" {MostMarkers} points of a curve are marked." : "") +
            (all.Length > curves.Length ? $" {curves.Length} of {all.Length} curves are shown." : "");
        if (target is { } level)
        {
            IReadOnlyList<double> values = sweep.Axes[along].Values;
            Series aim = Series.Line("Target", [(values.Min(), level), (values.Max(), level)]);
            betas.Add(aim with { Colour = Series.Black });
        }

        page.Figure(betas.ToSvg(), caption);
        if (isBetaOnly)
        {
            return;
        }

        page.Figure(probabilities.ToSvg(), caption);
        if (isSampled)
        {
            page.Figure(errors.ToSvg(), "Solid: FORM. Dashed: SORM. Below 1, an approximation is on the unsafe side.");
        }
    }

    /// <summary>A point's values in words, but for that of one axis.</summary>
    public static string Label(IReadOnlyList<SweepAxis> axes, SweepPoint point, int leftOut) => string.Join(", ",
        axes.Select((axis, i) => $"{axis.Name} = {Figures.Number(point.Values[i], 10)}").Where((_, i) => i != leftOut));

    public static double? SormPf(SweepPoint point) => point.Sorm?.PfAllPoints ?? point.Sorm?.Breitung;

    private static double? BetaOf(double? pf) => pf is null ? null : Reliability.BetaOf(pf.Value);

    // Evenly spread, with the first and the last.
    private static T[] Thinned<T>(T[] items, int most) => items.Length <= most
        ? items
        : [.. Enumerable.Range(0, most).Select(k => items[(long)k * (items.Length - 1) / (most - 1)])];
}
