using HpcReliability.Backends.Simd;
using HpcReliability.Compilation;
using HpcReliability.Jobs;

namespace HpcReliability.Tests.Backends.Simd;

/// <summary>Runs graphs on each instruction set that this machine has.</summary>
internal static class Widths
{
    public static TheoryData<string> Names => [.. InstructionSet.Available.Select(set => set.Name)];

    public static InstructionSet Named(string name) => InstructionSet.Available.Single(set => set.Name == name);

    public static CompiledModel ModelOf(Graph graph, Node g) =>
        new(graph, [], [], graph.IdOf(g), UndefinedSamples.Unspecified);

    public static double[] Apply(string set, Op op, IReadOnlyList<double[]> operands)
    {
        var graph = new Graph(3);
        var operation = new Operation(op, 0, op.HasSecondOperand() ? 1 : -1, op == Op.If ? 2 : -1);
        using var backend = new SimdBackend(1, Named(set));
        double[][] points = [.. operands.Select(given => (double[])[.. given, 0, 0])];
        return backend.Evaluate(ModelOf(graph, graph.Add(operation)), PointSet.Of(3, points));
    }
}
