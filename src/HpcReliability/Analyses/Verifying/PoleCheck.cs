using HpcReliability.Compilation;
using HpcReliability.Compilation.Branches;
using HpcReliability.Execution;
using HpcReliability.Text;

namespace HpcReliability.Analyses.Verifying;

/// <summary>
/// Finds a denominator that turns the sign of g by passing through zero. With normal variables, R / S - 1 fails for a
/// negative load, and 1 - S / R is safe for a negative resistance. R - S does neither.
/// </summary>
internal static class PoleCheck
{
    // A pole is named if it shows at this share of the failures.
    private const double Common = 0.1;

    // A pole within this over beta beyond a failure cuts off more than about exp(-2) of what lies behind that failure.
    private const double Near = 2;

    // In operations of the graph, times the points: some tens of milliseconds if every point needs a bisection.
    private const int MostWork = 400_000;

    public static void Report(Findings findings, CompiledModel model, List<double[]> failures)
    {
        List<int> denominators = [];
        foreach (int node in failures.Count > 0 ? new Rewriter(model).FormulaOf(model.System) : [])
        {
            if (model.Graph[node] is { Op: Op.Divide, B: var below } && model.Graph[below].Op != Op.Constant)
            {
                denominators.Add(below);
            }
        }

        double[]? origin = denominators.Count > 0 ? NodeValues.At(model.Graph, []) : null;
        if (origin is null || model.Fails(origin[model.System]))
        {
            return;
        }

        List<(int Node, bool Fails)> poles = [];
        int stride = Math.Min(1 + model.Graph.Count * failures.Count / MostWork, failures.Count), tried = 0;
        for (int i = stride / 2; i < failures.Count; i += stride, tried++)
        {
            var ray = new Ray(model, failures[i]);
            double[] further = ray.At(ray.Length + Near / Math.Max(ray.Length, 1));
            if (Flipped(origin, further) < 0 || ray.Crossing() is not var (before, beyond))
            {
                continue;
            }

            double[] inside = ray.At(beyond);
            if (Flipped(ray.At(before), inside) is >= 0 and var cause)
            {
                poles.Add((cause, true));
            }
            else if (further[model.System] > 0 && Flipped(inside, further) is >= 0 and var end)
            {
                poles.Add((end, false));
            }
        }

        if (poles.Count > 0 && poles.Count >= Common * tried)
        {
            Note(findings, model, poles);
        }

        int Flipped(double[] here, double[] there) =>
            denominators.FindIndex(node => here[node] < 0 != there[node] < 0) is >= 0 and var k ? denominators[k] : -1;
    }

    private static void Note(Findings findings, CompiledModel model, List<(int Node, bool Fails)> poles)
    {
        (int node, bool fails) = poles.CountBy(pole => pole).MaxBy(same => same.Value).Key;
        string name = Spelling.Quote(BranchName.OfNode(node, model));
        findings.Note(WarningCodes.DenominatorThroughZero, (fails
            ? $"Samples fail because the denominator {name} passes through zero, so Pf may be far too high. "
            : $"Samples are safe again once the denominator {name} has passed through zero, so Pf may be too low. ")
            + "If that is not meant, multiply g by it, as in R - S for R / S - 1, or use a distribution that stays "
            + "positive.");
    }
}
