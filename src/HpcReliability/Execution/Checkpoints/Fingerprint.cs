using System.Globalization;
using HpcReliability.Compilation;
using HpcReliability.Jobs;

namespace HpcReliability.Execution.Checkpoints;

/// <summary>Hashes that tell models and stages apart by what they mean, however the compiler lays them out.</summary>
internal static class Fingerprint
{
    private const int ProbesOfDelegate = 4;

    /// <summary>A delegate's code cannot be read, so its values at a few points stand for it.</summary>
    public static string Of(RunContext context, CompiledModel model) => Text(Digest.Of("probed", [
        model.Origin!.Meaning.Whole,
        .. model.Modes.Where(mode => model.Graph[mode].Op == Op.Call)
            .SelectMany(mode => Probe(context, model with { System = mode })).Select(Digest.OfFunctionValue)]));

    /// <summary>
    /// Of all that decides a stage's sums, except its plan. What an analysis has added to a copy of the graph is hashed
    /// down to the limit states and variables. No node number enters, so a plan must hold none either.
    /// </summary>
    public static string Of(Stage stage)
    {
        CompiledModel model = stage.Model;
        Meaning? meaning = model.Origin?.Meaning;
        bool hasItsNodes = model.Origin is { } origin && model.Graph.Extends(origin.Compiled.Graph);
        int[] otherModes = model.Modes == model.Origin?.Compiled.Modes ? [] : model.Modes;
        UInt128[] functions = Digest.OfNodes(
            model.Graph, [model.System, .. stage.Job.Events, .. otherModes],
            hasItsNodes ? meaning!.Nodes : new Dictionary<int, UInt128>());
        return Text(Digest.Of("stage", [
            stage.Kind.Number, stage.Job.Seed, stage.Job.Stream, meaning?.Whole ?? 0, (uint)model.Dimension,
            (uint)model.Undefined, (uint)stage.Job.Events.Length, .. functions]));
    }

    /// <summary>The system's g at fixed points.</summary>
    public static double[] Probe(RunContext context, CompiledModel model)
    {
        var points = new PointSet(model.Dimension, ProbesOfDelegate);
        for (int i = 0; i < points.Values.Length; i++)
        {
            points.Values[i] = i * 7 % 13 / 4.0 - 1.4;
        }

        return context.Host.Evaluate(model, points);
    }

    private static string Text(UInt128 digest) => digest.ToString("x32", CultureInfo.InvariantCulture);
}
