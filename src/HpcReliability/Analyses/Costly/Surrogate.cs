using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Costly;

/// <summary>
/// What the calls so far say about a system. Only the solver's outputs are learnt, since they are smoother than g and
/// have fewer inputs. The formulas around them stay exact, and the margins of the system's parts are joined as the
/// parts are.
/// </summary>
internal sealed class Surrogate
{
    // With more coordinates, a density that is fitted to a few hundred samples begins to be poor.
    private const int MostUnguided = 12;

    // A kriging costs time at every sample, so with more outputs than this, those of each solver share one.
    private const int MostApart = 8;

    private readonly TrueModel truth;
    private readonly List<Observation> known = [];
    private readonly OutputSurrogate[] outputs;
    private readonly PartFormula[] parts;

    public Surrogate(TrueModel truth)
    {
        this.truth = truth;
        Graph graph = truth.Model.Graph;
        outputs = [.. truth.Outputs.Index().GroupBy(
            each => truth.Outputs.Length > MostApart && graph[each.Item] is { Op: Op.Call } call
                ? graph.Calls[call.Index].Callee
                : (object)each.Item,
            (_, group) => new OutputSurrogate(truth, [.. group.Select(each => each.Index)]))];
        parts = Array.ConvertAll(truth.Parts, part => new PartFormula(truth, part));
        foreach (double[] direction in outputs.SelectMany(output => output.Features.Directions()))
        {
            Vectors.Extend(Directions, direction, 0.1);
        }

        SwitchingInputs = [.. outputs.SelectMany(output => output.Features.Switching).Distinct()];
        Free = [.. Enumerable.Range(0, truth.Dimension).Except(outputs.SelectMany(output => output.Features.Inputs))];
        NeedsSurvey = truth.Dimension > MostUnguided || SwitchingInputs is not [] || truth.Parts.Except(truth.Outputs)
            .Any(part => !truth.IsSmooth(part) || !truth.NeedsCall(part));
    }

    /// <summary>The calls that it has learnt from.</summary>
    public IReadOnlyList<Observation> Known => known;

    /// <summary>Orthonormal directions that change the solver's inputs, at most one for each of them.</summary>
    public List<double[]> Directions { get; } = [];

    /// <summary>The coordinates that the solver never sees.</summary>
    public int[] Free { get; }

    /// <summary>The solver's inputs that are formulas with a switch.</summary>
    public int[] SwitchingInputs { get; }

    /// <summary>Whether the formulas may hold a way to fail that no slope of the outputs leads to.</summary>
    public bool NeedsSurvey { get; }

    /// <summary>The operations in one margin, roughly.</summary>
    public double Cost => outputs.Sum(output => output.Cost) + truth.Model.Cost * 8.0;

    public void Learn(IEnumerable<Observation> calls)
    {
        int before = known.Count;
        known.AddRange(calls.Where(call => !known.Exists(old => old.U.AsSpan().SequenceEqual(call.U))));
        if (known.Count == before)
        {
            return;
        }

        ILookup<int, double> critical = parts.SelectMany(part => known.SelectMany(part.CriticalValues))
            .ToLookup(each => each.Output, each => each.Value);
        double[] medians = [.. truth.Outputs.Select((_, k) =>
        {
            IEnumerable<double> values = critical.Contains(k) ? critical[k] : known.Select(call => call.Outputs[k]);
            double[] sorted = [.. values.Where(double.IsFinite).Order().DefaultIfEmpty()];
            return sorted[sorted.Length / 2];
        })];
        Array.ForEach(outputs, output => output.Fit(known, medians));
    }

    /// <summary>By how many of its standard deviations each point is safe: at most 0 where it fails.</summary>
    public double[] Margins(PointSet points)
    {
        Forecast[] forecasts = [.. outputs.SelectMany(output => output.Indices.Zip(output.At(points)))
            .OrderBy(each => each.First).Select(each => each.Second)];
        Dictionary<int, double[]> margins = [];
        foreach ((int node, PartFormula part) in truth.Parts.Zip(parts))
        {
            margins[node] = part.Margins(points, forecasts);
        }

        foreach (int node in truth.Joints)
        {
            Operation joint = truth.Model.Graph[node];
            Func<double, double, double> join = joint.Op is Op.Either or Op.Min ? Math.Min : Math.Max;
            margins[node] = [.. margins[joint.A].Zip(margins[joint.B], join)];
        }

        return margins[truth.Model.System];
    }

    public double[] Margins(IReadOnlyList<double[]> points) => Margins(PointSet.Of(truth.Dimension, points));

    public bool Fails(double[] u) => Margins([u])[0] <= 0;

    /// <summary>The model with a formula in place of each output, which every method can read and run.</summary>
    public CompiledModel AsModel()
    {
        (CompiledModel model, Graph old, var graph) = (truth.Model, truth.Model.Graph, new Graph(truth.Dimension));
        var ids = new int[old.Count];
        Dictionary<int, Node> learnt = [];
        int Now(int node) => node < 0 ? node : ids[node];
        Node Copy(int node) => graph.NodeAt(ids[node]);
        for (int node = 0; node < ids.Length; node++)
        {
            Operation step = old[node];
            foreach (OutputSurrogate output in outputs.Where(output => truth.Outputs[output.Indices[0]] == node))
            {
                output.Indices.Zip(output.AsFormulas(Copy)).ToList()
                    .ForEach(each => learnt[truth.Outputs[each.First]] = each.Second);
            }

            ids[node] = step.Op == Op.Input ? node : graph.IdOf(
                learnt.TryGetValue(node, out Node formula) ? formula
                : step.Op == Op.Call ? double.NaN
                : step.Op == Op.Lookup ? graph.Lookup(old.Tables[step.Index], Copy(step.A))
                : graph.Add(step with { A = Now(step.A), B = Now(step.B), C = Now(step.C) }));
        }

        return new CompiledModel(
            graph, Array.ConvertAll(model.Variables, Now), Array.ConvertAll(model.Modes, Now), Now(model.System),
            model.Undefined)
        {
            Names = model.Names,
            Maps = model.Maps is { } maps ? maps with { Leaves = Array.ConvertAll(maps.Leaves, Now) } : null,
        };
    }
}
