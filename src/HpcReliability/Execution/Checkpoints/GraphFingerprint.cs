using System.Security.Cryptography;
using HpcReliability.Compilation;
using HpcReliability.Jobs;

namespace HpcReliability.Execution.Checkpoints;

/// <summary>
/// How format 1 knows models and stages: by a hash of the graph that version 0.1.0 traced, node for node. Only tracing
/// the same graph again can recognise such a file, so a pass that rewrites graphs must leave the traced one to this
/// class. The checkpoints in tests/data/released show whether it still can.
/// </summary>
internal sealed class GraphFingerprint
{
    private const int BitsOfConstant = 40, BitsOfFunction = 32;

    // In nodes and table rows, of which some millions are traced and hashed in a second. Any model costs WorkOfTry,
    // which leaves a small one all 720 orders of six definitions.
    private const int WorkOfSearch = 3_000_000, WorkOfTry = 2000;

    /// <summary>The order that the definitions had when the file was written; null if it is the present one.</summary>
    private readonly int[]? order;

    private GraphFingerprint(int[]? order) => this.order = order;

    /// <summary>
    /// Null unless the model has this fingerprint for some order of its definitions, which changes only the numbers
    /// of the nodes.
    /// </summary>
    public static GraphFingerprint? Match(RunContext context, CompiledModel model, string fingerprint)
    {
        double[] probes = model.IsBlackBox ? Fingerprint.Probe(context, model) : [];
        if (Fits(model))
        {
            return new GraphFingerprint(null);
        }

        IOrigin origin = model.Origin!;
        long work = WorkOfTry + model.Graph.Count + origin.Definitions
            + model.Graph.Tables.Sum(table => (long)table.LastRow - table.FirstRow);
        int[]? found = OtherOrders(origin.Definitions).Take((int)(WorkOfSearch / work)).FirstOrDefault(order =>
            origin.Reordered(order) is var other && Fits(other) && other.Origin!.Meaning.Whole == origin.Meaning.Whole);
        return found is null ? null : new GraphFingerprint(found);

        bool Fits(CompiledModel candidate) => fingerprint == Hash(candidate, writer =>
            Array.ForEach(probes, g => writer.Write(Rounded(g, BitsOfFunction))));
    }

    /// <summary>Null for a stage that no such file can hold.</summary>
    public string? Of(Stage stage)
    {
        if ((order is null ? (stage.Model, stage.Job.Events) : Renumbered(stage, order)) is not var (model, events))
        {
            return null;
        }

        return Hash(model, writer =>
        {
            writer.Write(stage.Kind.Number);
            writer.Write(stage.Job.Seed);
            writer.Write(stage.Job.Stream);
            writer.WriteValues<int>(events);
        });
    }

    /// <summary>Nearest first: those that one swapped pair or one moved line explains, then two, and so on.</summary>
    private static IEnumerable<int[]> OtherOrders(int count)
    {
        List<int[]> orders = [[.. Enumerable.Range(0, count)]];
        HashSet<string> seen = [string.Join(' ', orders[0])];
        for (int next = 0; next < orders.Count; next++)
        {
            foreach (int[] order in Neighbours(orders[next]).Where(order => seen.Add(string.Join(' ', order))))
            {
                orders.Add(order);
                yield return order;
            }
        }
    }

    private static IEnumerable<int[]> Neighbours(int[] order)
    {
        for (int distance = 1; distance < order.Length; distance++)
        {
            for (int i = 0, j = distance; j < order.Length; i++, j++)
            {
                int[] before = order[..i], between = order[(i + 1)..j], after = order[(j + 1)..];
                yield return [.. before, order[j], .. between, order[i], .. after];
                yield return [.. before, order[j], order[i], .. between, .. after];
                yield return [.. before, .. between, order[j], order[i], .. after];
            }
        }
    }

    /// <summary>A stage's model and events, with what the analysis has added moved to the graph of an order.</summary>
    private static (CompiledModel Model, int[] Events)? Renumbered(Stage stage, int[] order)
    {
        CompiledModel model = stage.Model;
        if (model.Origin is not { Compiled: var now } origin || !model.Graph.Extends(now.Graph))
        {
            return null;
        }

        CompiledModel then = origin.Reordered(order);
        Dictionary<int, int> numbers = new() { [-1] = -1, [now.System] = then.System };
        for (int mode = 0; mode < now.Modes.Length; mode++)
        {
            numbers[now.Modes[mode]] = then.Modes[mode];
        }

        List<Operation> steps = [.. Enumerable.Range(0, then.Graph.Count).Select(id => then.Graph[id])];
        for (int id = now.Graph.Count; id < model.Graph.Count; id++)
        {
            Operation step = model.Graph[id];
            if (!AreKnown(step.A, step.B, step.C))
            {
                return null;
            }

            numbers[id] = steps.Count;
            steps.Add(step with { A = numbers[step.A], B = numbers[step.B], C = numbers[step.C] });
        }

        var graph = new Graph(model.Dimension, [.. steps.Skip(model.Dimension)], [.. model.Graph.Tables]);
        return AreKnown([model.System, .. stage.Job.Events])
            ? (then with { Graph = graph, System = numbers[model.System], Undefined = model.Undefined },
                Array.ConvertAll(stage.Job.Events, id => numbers[id]))
            : null;

        bool AreKnown(params int[] ids) => Array.TrueForAll(ids, numbers.ContainsKey);
    }

    private static string Hash(CompiledModel model, Action<BinaryWriter> writeRest) =>
        Convert.ToHexStringLower(SHA256.HashData(Binary.BytesOf(writer =>
        {
            Write(writer, model);
            writeRest(writer);
        })));

    private static void Write(BinaryWriter writer, CompiledModel model)
    {
        writer.Write(model.Graph.Count);
        for (int id = 0; id < model.Graph.Count; id++)
        {
            (Op op, int a, int b, int c, int index, double value) = model.Graph[id];
            writer.WriteValues([(int)op, a, b, c, index]);
            writer.Write(Rounded(value, BitsOfConstant));
        }

        writer.WriteArray(model.Graph.Tables, table =>
        {
            writer.WriteValues([table.FirstRow, table.LastRow]);
            for (int row = table.FirstRow; row <= table.LastRow; row++)
            {
                // Off the row's centre, where a map may pass through 0 and so be all rounding error.
                writer.Write(Rounded(table.At(row + 0.37), BitsOfFunction));
            }
        });
        writer.WriteValues([model.System, (int)model.Undefined, .. model.Modes]);
    }

    private static long Rounded(double value, int bits) =>
        double.IsNaN(value) ? long.MaxValue : ((BitConverter.DoubleToInt64Bits(value) >> (51 - bits)) + 1) >> 1;
}
