using HpcReliability.Backends.Simd;
using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Tests.Backends.Simd;
using static HpcReliability.Tests.Support.RandomModels;

namespace HpcReliability.Tests.Compilation;

public class BoundsTests
{
    private const int PointsInBox = 24;

    // Where functions turn, jump, overflow, underflow or change their formula.
    private static readonly double[] Edges =
    [
        0, double.Epsilon, 1e-310, 1e-300, 1e-160, 1e-17, 0.5, 1, 1.46, 1.4616321449683623, 1.47, 2, 3, 10.5, 20,
        Math.PI / 2, Math.PI, 1.5 * Math.PI, 100_000.5 * Math.PI, 171.6243769563027, 709.782712893384,
        710.4758600739439, 745.1332191019411, 750, 999, 1000, 1e6, 1e14, 1e154, 1e308, double.MaxValue,
        double.PositiveInfinity, 1e-150, 1e150, 5.9, 8.3, 27.2, 28, 37.5, 38.5, 39.5, 40, 4.8e-4, 0.999, 5.8e-17,
        4503599627370496,
    ];

    public static TheoryData<string> Sets => Widths.Names;

    [Theory]
    [MemberData(nameof(Sets))]
    public void EveryOperationStaysWithinItsBounds(string set)
    {
        var random = new Random(1);
        foreach (Op op in Operations.All)
        {
            List<(Bounds Bounds, double[] Point)> cases = [];
            for (int trial = 0; trial < Trials.Of(op is Op.Pow or Op.Atan2 ? 4000 : 500); trial++)
            {
                Bounds first = op == Op.If ? new(random.Next(2), random.Next(2)) : Numbers(random);
                Bounds[] box = Array.ConvertAll([first, Numbers(random), Numbers(random)], PerhapsNaN);
                bool areOne = op != Op.If && random.Next(8) == 0;
                int second = !op.HasSecondOperand() ? -1 : areOne ? 0 : 1;
                var operation = new Operation(op, 0, second, op == Op.If ? 2 : -1);
                Bounds bounds = Bounds.Of(operation, box[0], box[areOne ? 0 : 1], box[2]);
                for (int p = 0; p < PointsInBox; p++)
                {
                    double[] point = Array.ConvertAll(box, side => Within(side, random));
                    (point[0], point[1]) = (op == Op.If ? Math.Round(point[0]) : point[0], point[areOne ? 0 : 1]);
                    cases.Add((bounds, point));
                }
            }

            double[] values = Widths.Apply(set, op, cases.ConvertAll(each => each.Point));
            foreach (((Bounds bounds, double[] point), double value) in cases.Zip(values))
            {
                double onHost = Operation.Apply(op, point[0], point[1], point[2]);
                if (!Holds(bounds, value) || !Holds(bounds, onHost))
                {
                    Assert.Fail(
                        $"{op.Name()}({string.Join(", ", point)}) = {value} or {onHost} is not in {Text(bounds)}");
                }
            }

            // Bounds that say nothing would pass too.
            Assert.InRange(cases.Count(each => each.Bounds.Width < 10), cases.Count / 10, cases.Count);
        }

        // A choice between them and NaN gives numbers that may be NaN, or NaN alone.
        Bounds PerhapsNaN(Bounds numbers) => Bounds.Of(
            new Operation(Op.If, 0, 1, 2), random.Next(12) switch { 0 => new(0, 0), 1 => new(0, 1), _ => new(1, 1) },
            numbers, Bounds.Of(double.NaN));
    }

    [Theory]
    [MemberData(nameof(Sets))]
    public void ATableStaysWithinItsBounds(string set)
    {
        var random = new Random(2);
        using var backend = new SimdBackend(1, Widths.Named(set));
        for (int trial = 0; trial < Trials.Of(6); trial++)
        {
            // The faster the terms fall, the more rows are monotone.
            double fall = 0.2 + trial % 3;
            var table = new PolynomialTable(-2, [.. Enumerable.Range(0, 40).Select(
                k => (random.NextDouble() - 0.5) * Math.Pow(fall, k % PolynomialTable.Terms))]);
            var graph = new Graph(1);
            CompiledModel model = Widths.ModelOf(graph, Node.Lookup(table, graph.NodeAt(0)));
            Bounds[] sides = [.. Enumerable.Range(0, 500).Select(_ => Numbers(random))];
            double[] positions = new double[sides.Length * PointsInBox];
            for (int p = 0; p < positions.Length; p++)
            {
                positions[p] = Within(sides[p / PointsInBox], random);
            }

            foreach ((int p, double value) in backend.Evaluate(model, new PointSet(positions)).Index())
            {
                Bounds bounds = Bounds.Of(table, sides[p / PointsInBox]);
                if (bounds.MayBeNaN || !Holds(bounds, value) || !Holds(bounds, table.At(positions[p])))
                {
                    Assert.Fail($"{value} at {positions[p]} is not in {Text(bounds)}");
                }
            }
        }
    }

    [Fact]
    public void AnyModelStaysWithinTheBoundsOfItsTape()
    {
        var random = new Random(3);
        int boxes = 0, narrow = 0;
        for (int trial = 0; trial < Trials.Of(100); trial++)
        {
            string text = RandomModels.Text(random, 1 + trial % 4);
            CompiledModel model = Model.Parse(text).Compiled;
            var tape = new IntervalTape(model.Graph, model.System);
            var exact = new Tape(model.Graph, [model.System]);
            Bounds[] box = new Bounds[model.Dimension];
            List<(Bounds Bounds, double[] U)> cases = [];
            for (int step = 0; step < 60; step++, boxes++)
            {
                // One side changes at a time, as in a cover, and another is computed in between.
                foreach (int axis in step == 0 ? Enumerable.Range(0, tape.Inputs.Length) : [step % tape.Inputs.Length])
                {
                    double from = (random.NextDouble() - 0.5) * Pick(random, [4, 4, 12, 80]);
                    double to = from + Math.ScaleB(random.NextDouble(), random.Next(-12, 4));
                    Bounds[] side = tape.Along(axis, from, to);
                    tape.Along(axis, -1, 1);
                    tape.Set(axis, side);
                    box[tape.Inputs[axis]] = new Bounds(from, to);
                }

                Bounds bounds = tape.Evaluate();
                narrow += bounds is { Width: < 1, MayBeNaN: false } ? 1 : 0;
                cases.AddRange(
                    Enumerable.Range(0, 8).Select(_ => (bounds, Array.ConvertAll(box, side => Within(side, random)))));
            }

            double[] values = G(model, PointSet.Of(model.Dimension, cases.ConvertAll(each => each.U)));
            foreach (((Bounds bounds, double[] u), double g) in cases.Zip(values))
            {
                exact.Evaluate(Array.ConvertAll(exact.Inputs, i => u[i]));
                if (!Holds(bounds, g) || !Holds(bounds, exact.Output(0)))
                {
                    Assert.Fail($"{g} or {exact.Output(0)} at {string.Join(", ", u)} is not in {Text(bounds)}\n{text}");
                }
            }
        }

        Assert.InRange(narrow, boxes / 4, boxes);
    }

    private static bool Holds(Bounds bounds, double value) =>
        double.IsNaN(value) ? bounds.MayBeNaN : bounds.Low <= value && value <= bounds.High;

    private static string Text(Bounds bounds) => $"{bounds.Low}..{bounds.High}{(bounds.MayBeNaN ? " or NaN" : "")}";

    private static double Number(Random random) => Pick(random, [1, 1, -1]) * random.Next(6) switch
    {
        0 => Pick(random, Edges),
        1 => Pick(random, Edges) * (1 + Math.ScaleB(random.NextDouble() - 0.5, -random.Next(20, 54))),
        2 => random.Next(9) / 2.0,
        3 => Math.ScaleB(random.NextDouble(), random.Next(-1074, 1024)),
        _ => Math.ScaleB(random.NextDouble(), random.Next(-2, 5)),
    };

    private static Bounds Numbers(Random random)
    {
        double start = Number(random);
        return new(start, random.Next(4) switch
        {
            0 => start,
            1 => Number(random),
            2 => start * (1 + Math.ScaleB(1, -random.Next(1, 53))),
            _ => start + Math.ScaleB(random.NextDouble(), random.Next(-6, 3)),
        });
    }

    /// <summary>An end, a neighbour of one, an edge of some function, any number between, or NaN if allowed.</summary>
    private static double Within(Bounds bounds, Random random)
    {
        if (bounds.Low > bounds.High || (bounds.MayBeNaN && random.Next(4) == 0))
        {
            return double.NaN;
        }

        double value = Math.Clamp(
            random.Next(8) switch
            {
                0 => bounds.Low,
                1 => bounds.High,
                2 => random.Next(2) == 0 ? Math.BitIncrement(bounds.Low) : Math.BitDecrement(bounds.High),
                3 or 4 => Number(random),
                _ => double.Lerp(Math.Max(bounds.Low, -1e308), Math.Min(bounds.High, 1e308), random.NextDouble()),
            },
            bounds.Low,
            bounds.High);
        return value == 0 ? Pick(random, [0.0, -0.0]) : value;
    }
}
