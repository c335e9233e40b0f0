using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Costly;

/// <summary>
/// The coordinates in which an output is learnt. A solver's input that is a variable is taken in standard normal space,
/// where most responses are nearly linear. One that is a formula counts by its value, so that a load made of fifty
/// variables and a rare accident is still one smooth coordinate.
/// </summary>
internal sealed class Features
{
    // The values of a formula are spread over this width, as those of a coordinate are by the first calls.
    private const double Width = 8;

    // While a formula has had only one value, any other lies far away.
    private const double LeastRelativeRange = 1e-6;

    private readonly int dimension;
    private readonly int[] coordinates, formulas;
    private readonly Tape tape;
    private (double Centre, double Scale)[] scales = [];

    public Features(TrueModel truth, int output)
    {
        (Graph graph, dimension) = (truth.Model.Graph, truth.Dimension);
        Dictionary<int, int[]> inputs = truth.NodesFrom(output, truth.NeedsCall).Where(node => !truth.NeedsCall(node))
            .Select(node => (node, new Tape(graph, [node]).Inputs)).Where(each => each.Inputs is not []).ToDictionary();

        // Correlated variables share their coordinates, which is fine unless those outnumber them.
        int[] variables = [.. truth.Model.Variables.Where(node => inputs.ContainsKey(node) && truth.IsSmooth(node))];
        bool areFew = variables.SelectMany(node => inputs[node]).Distinct().Count() <= variables.Length;
        ILookup<bool, int> isPlain = inputs.Keys.Order().ToLookup(
            node => truth.IsSmooth(node) && (inputs[node].Length == 1 || (areFew && variables.Contains(node))));
        coordinates = [.. isPlain[true].SelectMany(node => inputs[node]).Distinct().Order()];
        formulas = [.. isPlain[false]];
        tape = new Tape(graph, formulas);
        Switching = Array.FindAll(formulas, node => !truth.IsSmooth(node));
    }

    public int Count => coordinates.Length + formulas.Length;

    /// <summary>The formulas among them that have a switch.</summary>
    public int[] Switching { get; }

    /// <summary>The coordinates u that they depend on.</summary>
    public IEnumerable<int> Inputs => coordinates.Concat(tape.Inputs);

    /// <summary>For each, the direction in which it changes at the origin, if it does.</summary>
    public IEnumerable<double[]> Directions()
    {
        tape.Evaluate(new double[tape.Inputs.Length]);
        return coordinates.Select(k => Vectors.Scatter([1], [k], dimension)).Concat(formulas.Select((_, k) =>
        {
            var gradient = new double[tape.Inputs.Length];
            tape.Gradient(k, gradient);
            return Vectors.Scatter(gradient, tape.Inputs, dimension);
        })).Where(direction => double.IsNormal(Vectors.Normalize(direction)));
    }

    /// <summary>Scales the formulas to the values that they have at some points.</summary>
    public void Fit(IEnumerable<double[]> points)
    {
        double[][] rows = [.. points.Select(ValuesAt)];
        scales = [.. formulas.Select((_, k) =>
        {
            double[] values = [.. rows.Select(row => row[k]).Where(double.IsFinite).Order().DefaultIfEmpty()];
            double centre = values[values.Length / 2];
            double least = LeastRelativeRange * (centre == 0 ? 1 : Math.Abs(centre));
            return (centre, Width / (values[^1] > values[0] ? values[^1] - values[0] : least));
        })];
    }

    public double[] At(double[] u) =>
        [.. Vectors.Gather(u, coordinates), .. ValuesAt(u).Zip(scales, (x, by) => (x - by.Centre) * by.Scale)];

    public PointSet At(PointSet points)
    {
        if (formulas.Length > 0)
        {
            return PointSet.Of(
                Count, [.. Enumerable.Range(0, points.Count).Select(p => At(points.Point(p, 0, dimension)))]);
        }

        var places = new PointSet(Count, points.Count);
        for (int k = 0; k < Count; k++)
        {
            points.Coordinate(coordinates[k]).CopyTo(places.Coordinate(k));
        }

        return places;
    }

    /// <summary>The same in another graph, given what each node of the model's has become there.</summary>
    public Node[] At(Func<int, Node> copy) =>
        [.. coordinates.Select(copy), .. formulas.Zip(scales, (node, by) => (copy(node) - by.Centre) * by.Scale)];

    private double[] ValuesAt(double[] u)
    {
        tape.Evaluate(Vectors.Gather(u, tape.Inputs));
        return [.. formulas.Select((_, k) => tape.Output(k))];
    }
}
