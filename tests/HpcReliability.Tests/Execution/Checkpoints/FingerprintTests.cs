using CsCheck;
using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Execution.Checkpoints;
using HpcReliability.Jobs;

namespace HpcReliability.Tests.Execution.Checkpoints;

public sealed class FingerprintTests
{
    private const string X = "x = { dist = \"gamma\", mean = 4.0, sd = 1.0 }\n";
    private const string Y = "y = { dist = \"normal\", mean = 2.0, sd = 0.5, truncate = [0.0, 9.0] }\n";
    private const string P = "p = \"size * x\"\n", Q = "q = \"log(y) + z\"\n";
    private const string A = "a = \"p - if(y < 8, q, 0)\"\n", B = "b = \"min(x, y, 7) - z / 2\"\n";

    private const string Text = $$"""
        undefined = "fails"
        [parameters]
        size = 2.0
        [variables]
        {{X}}{{Y}}z = { dist = "normal", mean = 0.0, sd = 1.0 }
        [define]
        {{P}}{{Q}}[limit_states]
        {{A}}{{B}}[system]
        fails = "a | b"
        [[correlation]]
        between = ["x", "y"]
        rho = 0.3
        """;

    [Theory]
    [InlineData(P + Q, Q + P)]
    [InlineData(P, P + "unused = \"exp(x) * y\"\n")]
    [InlineData(P, "p = \"renamed\"\nrenamed = \"x * size\"\n")]
    [InlineData("log(y) + z", "z + ln(y)")]
    [InlineData("log(y) + z", "sum(z, log(y))")]
    [InlineData("size * x", "2 * x")]
    [InlineData("y < 8", "8 > y")]
    [InlineData("min(x, y, 7)", "min(7, x, y)")]
    [InlineData("a | b", "b | a")]
    [InlineData("[system]\nfails = \"a | b\"", "")]
    [InlineData("[\"x\", \"y\"]", "[\"y\", \"x\"]")]
    [InlineData("\"gamma\", mean = 4.0, sd = 1.0", "\"Gamma\", cov = 0.25, mean = \"2 * size\"")]
    [InlineData("mean = 4.0", "mean = 4.000000000000001")]
    public void AnotherWayToWriteAModelChangesNoFingerprint(string part, string replacement) =>
        Assert.Equal(Prints(Model.Parse(Text)), Prints(Changed(part, replacement)));

    [Theory]
    [InlineData("y < 8", "y <= 8")]
    [InlineData("y < 8", "y < 8.000000000000002")]
    [InlineData("q, 0)", "q, 1e-300)")]
    [InlineData("q, 0)", "0, q)")]
    [InlineData("z / 2", "2 / z")]
    [InlineData("z / 2", "z / -2")]
    [InlineData("min(", "max(")]
    [InlineData("log(", "log10(")]
    [InlineData("size = 2.0", "size = 2.0000001")]
    [InlineData("\"gamma\"", "\"lognormal\"")]
    [InlineData("mean = 4.0, sd = 1.0", "mean = 1.0, sd = 4.0")]
    [InlineData("mean = 4.0, sd = 1.0", "shape = 4.0, scale = 1.0")]
    [InlineData("9.0]", "9.5]")]
    [InlineData("rho = 0.3", "rho = -0.3")]
    [InlineData("[\"x\", \"y\"]", "[\"x\", \"z\"]")]
    [InlineData(X + Y, Y + X)]
    [InlineData("[define]", "unused = { dist = \"exponential\", mean = 1 }\n[define]")]
    [InlineData(A + B, B + A)]
    [InlineData("a | b", "a & b")]
    [InlineData("a | b", "a")]
    [InlineData("\"fails\"", "\"safe\"")]
    public void AnotherModelSharesNoFingerprint(string part, string replacement) =>
        Assert.Empty(Prints(Model.Parse(Text)).Intersect(Prints(Changed(part, replacement))));

    /// <summary>Regrouping is how one mends a sum that cancels, and the sums from before must then go.</summary>
    [Fact]
    public void ASumThatRoundsDifferentlyIsAnotherFormula() => Assert.NotEqual(
        Prints(Changed("z / 2", "(z + 1e17 + -1e17)"))[0], Prints(Changed("z / 2", "(1e17 + -1e17 + z)"))[0]);

    [Fact]
    public void AnyOrderOfAnyDefinitionsGivesTheSameFingerprints() => Gen.Int.Sample(
        seed =>
        {
            var random = new Random(seed);
            string[] formulas = [.. Enumerable.Range(0, 5).Select(_ => RandomFormulas.Nested(random, 2))];
            int[] order = [0, 1, 2, 3, 4];
            string[] before = Prints(Build());
            random.Shuffle(order);
            Assert.Equal(before, Prints(Build()));
            formulas[random.Next(5)] += " + if(a < -30, 1, 0)";
            Assert.Empty(before.Intersect(Prints(Build())));

            Model Build()
            {
                var builder = new ModelBuilder();
                Array.ForEach(["a", "b", "c"], name => builder.Variable(name, Distribution.Normal(0, 1)));
                Array.ForEach(order, i => builder.Define($"d{i}", formulas[i]));
                return builder.LimitState("g", "d0 - d1 / d2").LimitState("h", new Scaled(2), "d3", "d4").Build();
            }
        },
        seed: "0N0XIzNsQ0O2", iter: 30, threads: 1);

    [Fact]
    public void CodeIsKnownByWhatItComputedWhenTheModelWasBuilt()
    {
        var code = new Scaled(2);
        Model first = Build(code);
        code.Factor = 3;
        Assert.NotEqual(Prints(first)[0], Prints(Build(code))[0]);
        Assert.Equal(Prints(first), Prints(Build(new Scaled(2))));

        static Model Build(ILimitState code) => new ModelBuilder()
            .Variable("a", Distribution.Normal(0, 1)).Variable("b", Distribution.Normal(0, 1))
            .LimitState("g", code).Build();
    }

    [Fact]
    public void ADelegateThatAnotherModeHidesIsProbedToo()
    {
        Assert.NotEqual(Prints(Build(100))[0], Prints(Build(200))[0]);

        static Model Build(double resistance) => new ModelBuilder().Variable("a", Distribution.Normal(0, 1))
            .LimitState("near", "3 - a").LimitState("far", x => resistance - x[0]).Build();
    }

    [Fact]
    public void TheLayoutOfTheGraphDoesNotEnter()
    {
        // As a later compiler might lower the model: no table, and other nodes at other places.
        Model parsed = Model.Parse(Text);
        var graph = new Graph(3);
        int[] nodes = [.. Enumerable.Range(1, 6).Select(k => (graph.NodeAt(k % 3) * k).Id)];
        var other = new CompiledModel(graph, nodes[..3], nodes[3..5], nodes[5], parsed.Undefined);
        var later = new Model(parsed.Definition, other, parsed.Copula, parsed.Logic) { Marginals = parsed.Marginals };
        Assert.Equal(Prints(parsed), Prints(later));
    }

    [Fact]
    public void StagesOfOneModelAreToldApart()
    {
        CompiledModel model = Model.Parse(Text).Compiled;
        var job = new SamplingJob(model, Mixture.Standard, 1, 0);

        // A graph that is no copy may hold anything under the number of the model's system.
        var unrelated = new Graph(model.Dimension);
        for (Node node = unrelated.NodeAt(0); unrelated.Count < model.Graph.Count;)
        {
            node = -node;
        }

        SamplingJob[] jobs =
        [
            job, job with { Seed = 2 }, job with { Stream = 1 },
            job with { Events = model.Modes }, job with { Events = [model.Modes[1], model.Modes[0]] },
            job with { Model = model with { System = model.Modes[0] } },
            job with { Model = model with { Modes = [model.Modes[0]] } },
            job with { Model = model with { Undefined = UndefinedSamples.Safe } },
            job with { Model = model with { Graph = unrelated } },
            Derived(model, (a, b) => a - b), Derived(model, (a, b) => b - a), Derived(model, (a, b) => a + b),
            Derived(model, (a, _) => a - 1), Derived(model, (a, _) => a - 2),
        ];
        Assert.Distinct(jobs.Select(Print));
    }

    private static Model Changed(string part, string replacement)
    {
        Assert.Contains(part, Text);
        return Model.Parse(Text.Replace(part, replacement));
    }

    /// <summary>Of the model, of a plain stage, and of one on a derived graph with events.</summary>
    private static string[] Prints(Model model)
    {
        using var context = new RunContext();
        return
        [
            Fingerprint.Of(context, model.Compiled),
            Print(new SamplingJob(model.Compiled, Mixture.Standard, 1, 0)),
            Print(Derived(model.Compiled, Node.Max) with { Events = model.Compiled.Modes }),
        ];
    }

    private static string Print(SamplingJob job) => Fingerprint.Of(new WeightedStage(job));

    private static SamplingJob Derived(CompiledModel model, Func<Node, Node, Node> ofModes)
    {
        Graph graph = model.Graph.Copy();
        int system = ofModes(graph.NodeAt(model.Modes[0]), graph.NodeAt(model.Modes[^1])).Id;
        return new SamplingJob(model with { Graph = graph, System = system }, Mixture.Standard, 1, 0);
    }

    private sealed class Scaled(double factor) : ILimitState
    {
        public double Factor { get; set; } = factor;

        public T Evaluate<T>(Sample<T> x) where T : struct, IReal<T> => x[0] * Factor - x[1];
    }
}
