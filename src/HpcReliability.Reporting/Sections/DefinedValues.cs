using HpcReliability.Compilation;
using HpcReliability.Numerics;
using HpcReliability.Reporting.Formats;
using HpcReliability.Reporting.Summaries;

namespace HpcReliability.Reporting.Sections;

/// <summary>Each definition and limit state at the medians and at the design points, to be checked by hand.</summary>
internal static class DefinedValues
{
    private const int MostRows = 40, MostPoints = 3, Digits = 5;

    // A design point is found to about this share of its distance, so a smaller g there is 0.
    private const double OnSurface = 1e-6;

    public static void Add(HtmlPage page, Model model, FormResult? form)
    {
        CompiledModel compiled = model.Compiled;
        if (model.Definitions.Count == 0 || form is not { DesignPoints: [_, ..] points })
        {
            return;
        }

        DesignPoint[] shown = [.. points.Take(MostPoints)];
        IReadOnlyList<double>[] places = [new double[compiled.Dimension], .. shown.Select(point => point.U)];
        var table = new TextTable([
            "Name", ">At the medians", .. shown.Select(point =>
                points.Count == 1 ? ">At the design point" : $">At {ModeText.NameOf(point, points, model)}")]);
        List<(string Name, Node Value)> all =
        [
            .. model.Definitions,
            .. model.LimitStateNames.Zip(compiled.Modes, (name, node) => ($"g: {name}", compiled.Graph.NodeAt(node))),
        ];
        foreach ((int row, (string name, Node value)) in all.Take(MostRows).Index())
        {
            double[] values = value.IsConstant ? [.. places.Select(_ => value.Value)] : At(compiled, value.Id, places);
            double zero = row < model.Definitions.Count ? 0 : OnSurface * Math.Abs(values[0]);
            table.Row([name, .. values.Select(x => Figures.Number(Math.Abs(x) < zero ? 0 : x, Digits))]);
        }

        page.Heading("Values at the design point").Table(
            table, all.Count > MostRows ? $"The first {MostRows} of {Figures.Count(all.Count)}" : null);
    }

    // A report never calls a delegate or a solver.
    private static double[] At(CompiledModel model, int node, IReadOnlyList<double>[] places)
    {
        var tape = new Tape(model.Graph, [node]);
        return Array.ConvertAll(places, u =>
        {
            if (tape.HasCalls)
            {
                return double.NaN;
            }

            tape.Evaluate(Vectors.Gather(u, tape.Inputs));
            return tape.Output(0);
        });
    }
}
