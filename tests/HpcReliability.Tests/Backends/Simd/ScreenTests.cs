using HpcReliability.Backends.Simd;
using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Proofs;
using HpcReliability.Tests.Modeling;

namespace HpcReliability.Tests.Backends.Simd;

public class ScreenTests
{
    private const string TwoNormals = ModelProbe.StandardX + "y = { dist = 'normal', mean = 0, sd = 1 }\n";

    [Theory]
    [InlineData("3 - (3 * x + 4 * y) / 5", 3)]
    [InlineData("4.5 - x * y", 3)]
    [InlineData("(x - 3)^2 + y^2 - 1e-4", 2.99)]
    [InlineData("5 - x + 0 * sqrt(y + 2)", 2)]
    [InlineData("if(x > 1.5, if(y > 2, -1, 1), 1)", 2.5)]
    [InlineData("x + y - 1", 0)]
    public void TheBallGrowsToTheNearestPointThatFailsOrIsUndefined(string g, double distance)
    {
        var ball = SafeBall.Of(Model.Parse($"{TwoNormals}[limit_states]\ng = '{g}'").Compiled);
        ball.Grow(1e7, 10);
        Assert.InRange(ball.Radius, 0.99 * distance, distance);
    }

    // The result counts the samples that were NaN, so the screen must let them through.
    [Fact]
    public void TheBallEndsAtAnUndefinedPointThatTheModelCallsSafe()
    {
        string text = $"undefined = 'safe'\n{TwoNormals}[limit_states]\ng = '5 - x + 0 * sqrt(y + 2)'";
        var ball = SafeBall.Of(Model.Parse(text).Compiled);
        ball.Grow(1e7, 10);
        Assert.InRange(ball.Radius, 1.98, 2);
    }

    [Fact]
    public void NoPointInTheBallOfARandomGraphFailsOrIsUndefined()
    {
        var random = new Random(3);
        using var backend = new SimdBackend(1, InstructionSet.Best);
        int proved = 0;
        for (int trial = 0; trial < 150; trial++)
        {
            CompiledModel model = RandomModel(random);
            var ball = SafeBall.Of(model);
            ball.Grow(1e5, 10);
            if (ball.Radius > 0)
            {
                proved++;
                double[][] points = new double[500][];
                for (int p = 0; p < points.Length; p++)
                {
                    // Half of the points lie at the very edge.
                    double radius = ball.Radius * Math.Min(2 * random.NextDouble(), 1 - 1e-12);
                    (double sin, double cos) = Math.SinCos(Math.Tau * random.NextDouble());
                    points[p] = [radius * cos, radius * sin];
                }

                Assert.All(backend.Evaluate(model, PointSet.Of(2, points)), g => Assert.True(g > 0));
            }
        }

        Assert.InRange(proved, 30, 150);
    }

    [Theory]
    [InlineData("benchmarks/speed/fad.toml")]
    [InlineData("benchmarks/speed/gamma-beta.toml")]
    [InlineData("benchmarks/problems/rp14.toml")]
    [InlineData("benchmarks/problems/rp35.toml")]
    [InlineData("benchmarks/problems/four_branch_6.toml")]
    [InlineData("benchmarks/problems/short_column_rect.toml")]
    public void ScreeningChangesNoSum(string path)
    {
        var job = new SamplingJob(Model.Load(Repository.PathOf(path)).Compiled, Mixture.Standard, 5, 0);
        Chunk[] chunks = [new(0, 1), new(256, 100_001), new((1L << 32) - 512, 900_000), new(1L << 40, 65)];
        foreach (InstructionSet set in InstructionSet.Available)
        {
            using SimdBackend plain = new(2, set) { Screens = false }, screening = new(2, set) { Screens = true };
            var screen = new Screen(job, set);
            screen.Prepare(1e9, 1);
            Assert.NotNull(screen.Program);

            // A long batch that is stopped at once makes the back end take up its screen.
            screening.Sum(job, [new Chunk(0, 1 << 30)], () => true);
            double[][] expected = [.. plain.Sum(job, chunks, () => false).Select(sums => sums.Values)];
            Assert.Equal(expected, screening.Sum(job, chunks, () => false).Select(sums => sums.Values));
            Assert.InRange(expected[2][0], 100, 1e5);
        }
    }

    /// <summary>A chain of any functions of two inputs, shifted so that it is just safe at the origin.</summary>
    private static CompiledModel RandomModel(Random random)
    {
        Op[] functions = [.. Operations.All.Except([Op.If])];
        var graph = new Graph(2);
        Node Linear() => random.NextDouble() + (random.NextDouble() - 0.5) * graph.NodeAt(random.Next(2));
        Node value = Linear();
        for (int link = 0; link < 3; link++)
        {
            Op op = functions[random.Next(functions.Length)];
            value = graph.Add(new Operation(op, graph.IdOf(value), op.HasSecondOperand() ? graph.IdOf(Linear()) : -1));
            value = random.Next(4) == 0 ? Node.If(Linear() < 0, Linear(), value) : value;
        }

        double atOrigin = Widths.ModelOf(graph, value).ValuesAt([0, 0])[value.Id];
        return Widths.ModelOf(graph, (random.Next(2) == 0 ? value - atOrigin : atOrigin - value) + 0.3);
    }
}
