using HpcReliability.Approximations;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Reporting.Charts;
using HpcReliability.Reporting.Formats;
using HpcReliability.Reporting.Summaries;
using HpcReliability.Sampling;

namespace HpcReliability.Reporting.Sections;

/// <summary>
/// Draws the failure surface with design points and samples, in standard normal space and in the user's units.
/// </summary>
internal sealed class LimitStatePlots
{
    private const int MostSamples = 700, FewestSamples = 60, MostDrawn = 1 << 21, FinestGrid = 141, CoarsestGrid = 25;
    private const int Height = 370, MostNamedPoints = 3;

    // In the unit of CompiledModel.Cost, so that a large model is drawn in about a second.
    private const double WorkOfGrid = 1e9, WorkOfSamples = 1e8;

    // A curve with more pieces than this is noise at the size of the plot, and would take megabytes.
    private const int MostPieces = 2000;

    private const int Blue = 0, Vermilion = 1, Green = 2;

    private readonly RunContext context;
    private readonly Model model;
    private readonly ModelEvaluator evaluator;
    private readonly IReadOnlyList<DesignPoint> points;
    private readonly int gridPoints;
    private readonly List<double[]> safe = [], failed = [];

    private LimitStatePlots(RunContext context, Model model, PfSummary summary)
    {
        (this.context, this.model) = (context, model);
        evaluator = new ModelEvaluator(context.Budget, model.Compiled);
        points = summary.Form?.DesignPoints ?? [];
        gridPoints = (int)Math.Clamp(Math.Sqrt(WorkOfGrid / model.Compiled.Cost), CoarsestGrid, FinestGrid);
        int samples = (int)Math.Clamp(WorkOfSamples / model.Compiled.Cost, FewestSamples, MostSamples);
        long mostDrawn = (long)Math.Clamp(10 * WorkOfGrid / model.Compiled.Cost, 2 * samples, MostDrawn);
        if (summary is { Job: { } job, Estimate: { Samples: > 0 } estimate })
        {
            // Crude sampling fails rarely, so failures are gathered from further on than safe samples.
            DrawnSamples drawn =
                new SampleDrawer(context, job).Draw(0, (int)Math.Min(estimate.Samples, 2 * samples));
            safe.AddRange(Enumerable.Range(0, drawn.Count)
                .Where(i => !drawn.Fails(i) && !double.IsNaN(drawn.G[i])).Take(samples).Select(drawn.U));
            failed.AddRange(
                Reliability.FailureSamples(context, job, estimate, samples, mostDrawn).Select(f => f.U.ToArray()));
        }
    }

    private IReadOnlyList<double> Anchor =>
        points.Count > 0 ? points[0].U : failed.MinBy(u => u.Sum(v => v * v)) ?? new double[model.Variables.Count];

    public static void Add(HtmlPage page, Model model, PfSummary summary)
    {
        using var context = new RunContext(new AnalysisOptions { Threads = summary.Result.Origin!.Options.Threads });
        new LimitStatePlots(context, model, summary).AddTo(page, summary.Importance);
    }

    private void AddTo(HtmlPage page, IReadOnlyList<VariableImportance> ranked)
    {
        int[] inputs = new Evaluator(context.Budget, model.Compiled.Graph, model.Compiled.System).Inputs;
        int[] order = [.. ranked.Select(item => item.Index).Concat(inputs.OrderByDescending(MeanSquareOfFailures))
            .Intersect(inputs)];
        if (order is not [int first, int second, ..])
        {
            if (order is [int only])
            {
                page.Figure(AlongOneVariable(only).ToSvg(), "g depends on one variable. Failure is g \u2264 0.");
            }

            return;
        }

        Plane coordinates = Plane.OfCoordinates(first, second, Anchor), plane = coordinates;
        (string across, string up) = ($"u of {model.Variables[first].Name}", $"u of {model.Variables[second].Name}");
        if (order.Length > 2 && points.Count > 0)
        {
            (plane, up) = Plane.ThatMatters(context, model.Compiled, points, order.Take(8), NameOf);
            across = points.Count > 1 ? $"towards {NameOf(points[0])}" : "along alpha";
        }

        const string Projected =
            " Samples are projected onto the plane, so some appear on the wrong side of the curve.";
        string held = points.Count > 0 ? "nearest design point" : failed.Count > 0 ? "likeliest failure" : "medians";
        page.Figure(
            InStandardSpace(plane, across, up).ToSvg(Height),
            "Distances are in standard deviations." +
            (points.Count > 0 ? " FORM replaces the curve by the dashed line." : "") +
            (order.Length > 2 && safe.Count > 0 ? Projected : ""));
        page.Figure(
            InOwnUnits(coordinates, first, second).ToSvg(Height),
            order.Length > 2 ? $"The curve holds all other variables as at the {held}; in the samples they vary." : "");
    }

    private string NameOf(DesignPoint point) => ModeText.NameOf(point, points, model);

    private Axis AxisOf(int variable) => new(
        model.Variables[variable] is var own && own.Unit is "" ? own.Name : $"{own.Name}, {own.Unit}");

    private double MeanSquareOfFailures(int coordinate) => failed.Sum(u => u[coordinate] * u[coordinate]);

    private Chart InStandardSpace(Plane plane, string across, string up)
    {
        (double[] xs, double[] ys) = GridAround(plane, square: true);
        var chart = new Chart(
            "In standard normal space", new Axis(across, false, xs[0], xs[^1]), new Axis(up, false, ys[0], ys[^1]))
        {
            EqualScales = true,
        };

        // Equal scales widen the horizontal axis, and the curve should reach its ends.
        xs = Steps(1.5 * xs[0] - 0.5 * xs[^1], 1.5 * xs[^1] - 0.5 * xs[0]);
        AddContent(chart, new Window(plane, xs, ys), Surface(plane, xs, ys), plane.Project);
        if (points is [var nearest, ..])
        {
            ((double a, double b), (double na, double nb)) = (plane.Project(nearest.U), plane.Project(nearest.Alpha));
            double reach = xs[^1] - xs[0];
            Series line = Series.Line("FORM", [(a - reach * nb, b + reach * na), (a + reach * nb, b - reach * na)]);
            chart.Add(line with { Colour = Green, Dashed = true });
        }

        chart.Add(Series.Markers("origin", [(0, 0)]) with { Colour = Series.Black, Crossed = true });
        return chart;
    }

    private Chart InOwnUnits(Plane plane, int first, int second)
    {
        (double[] xs, double[] ys) = GridAround(plane, square: false);
        Series surface = Surface(plane, xs, ys);
        var chart = new Chart("In the variables' own units", AxisOf(first), AxisOf(second));
        var curve = surface.Points.Select(p => double.IsNaN(p.X) ? (p.X, p.Y) : Own(plane.At(p.X, p.Y)));
        AddContent(chart, new Window(plane, xs, ys), Series.Line(surface.Name, curve), Own);
        Series medians = Series.Markers("medians", [Own(new double[plane.Origin.Length])]);
        chart.Add(medians with { Colour = Series.Black, Crossed = true });
        return chart;

        (double, double) Own(IReadOnlyList<double> u) => evaluator.X(u) is var x ? (x[first], x[second]) : default;
    }

    private void AddContent(
        Chart chart, Window window, Series curve, Func<IReadOnlyList<double>, (double, double)> place)
    {
        bool areNamed = points.Count is > 1 and <= MostNamedPoints;
        IEnumerable<Series> marks = points.Take(gridPoints)
            .GroupBy(point => (Name: areNamed ? NameOf(point) : "design point", IsIn: window.Plane.Holds(point.U)))
            .Select((same, k) => Series.Markers(
                same.Key.Name + (same.Key.IsIn ? "" : ", off the plane"), same.Select(point => place(point.U))) with
            {
                Colour = k == 0 ? Series.Black : Green + k - 1,
                Large = true,
            });
        Series[] all =
        [
            Series.Scatter("safe", safe.Where(window.Shows).Select(place)) with { Colour = Blue },
            Series.Scatter("failed", failed.Where(window.Shows).Select(place)) with { Colour = Vermilion },
            curve with { Colour = Series.Black },
            .. marks,
        ];
        foreach (Series series in all.Where(series => series.Points.Count > 0))
        {
            chart.Add(series);
        }
    }

    private Chart AlongOneVariable(int index)
    {
        double[] origin = new double[model.Variables.Count];
        Plane line = Plane.OfCoordinates(index, index, origin) with { Second = origin };
        (double[] xs, double[] ys) = GridAround(line, square: false);
        var chart = new Chart("Limit state", AxisOf(index), new Axis("g"));
        AddContent(chart, new Window(line, xs, ys), Series.Line("g", xs.Select(u => Place(line.At(u, 0)))), Place);
        return chart;

        (double, double) Place(IReadOnlyList<double> u) => (evaluator.X(u)[index], evaluator.G(u));
    }

    // Wide enough for the origin, the design points and the samples near them.
    private (double[] Xs, double[] Ys) GridAround(Plane plane, bool square)
    {
        var fixtures =
            points.Select(point => point.U).DefaultIfEmpty(Anchor).Select(plane.Project).Append((X: 0, Y: 0)).ToList();
        var samples = safe.Concat(failed).Select(plane.Project).ToList();
        (double left, double right) = Span([.. fixtures.Select(p => p.X)], samples.Select(p => p.X));
        (double bottom, double top) = Span([.. fixtures.Select(p => p.Y)], samples.Select(p => p.Y));
        double spare = square ? (right - left - (top - bottom)) / 2 : 0;
        return (
            Steps(left + Math.Min(spare, 0), right - Math.Min(spare, 0)),
            Steps(bottom - Math.Max(spare, 0), top + Math.Max(spare, 0)));

        // A few samples are drawn far and wide, as a defence. They must not shrink the rest to a dot.
        static (double, double) Span(double[] fixtures, IEnumerable<double> samples)
        {
            double[] sorted = [.. samples.DefaultIfEmpty(0).Order()];
            (double least, double most, int outermost) = (fixtures.Min(), fixtures.Max(), sorted.Length / 100);
            return (
                Math.Clamp(sorted[outermost], least - 4, least - 1.5),
                Math.Clamp(sorted[^(1 + outermost)], most + 1.5, most + 4));
        }
    }

    private double[] Steps(double from, double to) =>
        [.. Enumerable.Range(0, gridPoints).Select(i => from + (to - from) * i / (gridPoints - 1))];

    private Series Surface(Plane plane, double[] xs, double[] ys)
    {
        double[,] values = new double[xs.Length, ys.Length];
        for (int i = 0; i < xs.Length; i++)
        {
            double[] g = context.Host.Evaluate(
                model.Compiled, PointSet.Of(plane.Origin.Length, [.. ys.Select(y => plane.At(xs[i], y))]));
            for (int j = 0; j < ys.Length; j++)
            {
                // The contour needs finite values. Where g is NaN, the model says which side that is.
                values[i, j] = double.IsFinite(g[j]) && g[j] != 0 ? g[j] : model.Compiled.Fails(g[j]) ? -1e-30 : 1e-30;
            }
        }

        // Each piece has two ends and a break.
        Series curve = Series.Contour("g = 0", xs, ys, values);
        return curve.Points.Count <= 3 * MostPieces ? curve : Surface(plane, EveryOther(xs), EveryOther(ys));

        static double[] EveryOther(double[] steps) => [.. steps.Where((_, i) => i % 2 == 0)];
    }

    /// <summary>The part of a plane that a plot shows.</summary>
    private sealed record Window(Plane Plane, double[] Xs, double[] Ys)
    {
        public bool Shows(double[] u) =>
            Plane.Project(u) is var (x, y) && x >= Xs[0] && x <= Xs[^1] && y >= Ys[0] && y <= Ys[^1];
    }
}
