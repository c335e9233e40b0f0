using HpcReliability.Compilation;
using HpcReliability.Compilation.Branches;
using HpcReliability.Jobs;
using static HpcReliability.Tests.Support.RandomModels;

namespace HpcReliability.Tests.Compilation.Branches;

public class BranchCoverageTests
{
    // In each, @ stands for a smaller formula and # for a number from -2 to 2.
    private static readonly string[] Forms =
    [
        "(@ + @)", "(@ - @)", "(# + @)", "(# * @)", "(@ * @)", "(@^2)", "(@ / (1 + @^2))", "(@ / (0.337 + @))",
        "exp(@ / 4)", "sqrt(abs(@))", "sqrt(max(@, 0))", "(1 / max(@, 0.5))", "log(1 + abs(@))",
        "atan(@)", "(-@)", "abs(@)", "abs(@ - @)", "min(@, @)", "max(@, @)", "min(@, @, #)", "max(@, 0)",
        "if(@ < @, @, @)", "if(@ <= #, @, #)", "if(@ > 2, 1, 0)", "(if(@ > 2.2, 3, 0) * @)",
    ];

    // Steps, ties, tables and compound conditions, with the functions that a switch may be lifted through.
    private static readonly string[] FurtherForms =
    [
        "(@ + @)", "(@ - @)", "(# * @)", "(@ * @)", "(@^2)", "min(@, @)", "max(@, 0)", "abs(@)", "floor(@)", "ceil(@)",
        "floor(# * @)", "(floor(40 * @) / 40)", "sqrt(floor(abs(@)))", "(1 / ceil(0.1 + abs(@)))", "sign(@)",
        "sign(floor(@))", "if(floor(@) == 2, 4, @)", "if(max(@, 0) != 0, @, 3)", "if(@ > 1 and @ < #, 4, @)",
        "if(@ > 2 or not (@ > -2 and @ < 1), @, #)", "if(-1 < @ <= 1, @, #)", "interp(@, [-2, 0, 1], [#, #, @])",
        "erfc(@)", "(3 * normcdf(@))", "hypot(@, @)", "log1p(max(@, 0))", "acosh(max(@, 1))", "cbrt(@)", "expm1(@ / 3)",
    ];

    // Terms of a count. Most flip rarely.
    private static readonly string[] Members =
    [
        "if(@ > 2, 1, 0)", "if(@ < -2.3, 1, 0)", "if(@ < 2.1, 0, 1)", "if(@ + # * @ > 3, 2, 0)", "if(@ > #, 1, 0)",
        "max(@ - 2, 0)", "if(@ > 2, @, 0)", "if(@ > 2, -1, 0)", "0.1 * if(@ > 2, 1, 0)", "if(abs(@) > 2.4, 5, 0)",
    ];

    private static readonly string[] Counts =
    [
        "2 - ({0})", "0.5 - ({0})", "2.5 + 0.3 * a - ({0})", "if({0} >= 2, -1, 1)", "if({0} < 3, 4 - b, -1)",
        "(1.5 - ({0})) * exp(a)", "4 - a * ({0})", "min(3 - c, 1.5 - ({0}))", "abs({0} - 2) - 0.5", "{0} - 0.5",
    ];

    private static readonly string[] Systems = ["g1 | g2 | g3", "g1 & g2 | g3", "(g1 | g2) & g3", "g1 & g2 & g3"];

    private static readonly string[] Negations = ["g1 & !g2 | g3", "!(g1 | g2) & g3", "g1 and not (g2 and g3)"];

    [Theory]
    [InlineData("formula")]
    [InlineData("count")]
    [InlineData("system")]
    public void EveryFailureLiesInSomeBranch(string kind)
    {
        var random = new Random(kind.Length);
        int trials = Trials.Of(40), split = 0;
        for (int trial = 0; trial < trials; trial++)
        {
            string Mode() => kind == "count" || (kind == "system" && random.Next(4) == 0)
                ? Count(random)
                : $"{random.Next(3)} - {Formula(random, Forms, "abcd", 1 + random.Next(3))}";
            string text = kind == "system"
                ? StandardModels.StandardText([Mode(), Mode(), Mode()], $"[system]\nfails = '{Pick(random, Systems)}'")
                : StandardModels.StandardText([Mode()]);
            split += BranchesOfFailures(text, random) > 1 ? 1 : 0;
        }

        Assert.InRange(split, trials / 4, trials);
    }

    [Fact]
    public void SoItDoesWithStepsTiesTablesAndNegations()
    {
        var random = new Random(7);
        int trials = Trials.Of(120), split = 0;
        for (int trial = 0; trial < trials; trial++)
        {
            string Mode() => $"{random.Next(4)} {Pick(random, ["-", "-", "<", "<="])} "
                + Formula(random, FurtherForms, "abcd", 1 + random.Next(3));
            string text = trial % 4 == 0
                ? StandardModels.StandardText(
                    [Mode(), Mode(), Mode()], $"[system]\nfails = '{Pick(random, Negations)}'")
                : StandardModels.StandardText([Mode()]);
            split += BranchesOfFailures(text, random) > 1 ? 1 : 0;
        }

        Assert.InRange(split, trials / 4, trials);
    }

    [Theory]
    [InlineData("max(a, 0)^2 + b")]
    [InlineData("sqrt(max(a, 0)) + b")]
    [InlineData("sqrt(abs(a)) + b")]
    [InlineData("sqrt(abs(min(a, c))) + b")]
    [InlineData("b - 1 / max(a, 0.5)")]
    [InlineData("b - 1 + if(a > 2, 1, 0) + if(b > 2, 1, 0) + if(c > 2, 1, 0) + if(d > 2, 1, 0)")]
    public void SoItDoesWhereASwitchGuardsADomainOrTheMedianFails(string g) =>
        Assert.NotEqual(0, BranchesOfFailures(StandardModels.StandardText([g]), new Random(1)));

    /// <summary>Asserts that the branches hold all sampled failures, and counts them. 0 if no sample fails.</summary>
    private static int BranchesOfFailures(string text, Random random)
    {
        CompiledModel model = Model.Parse(text).Compiled;
        PointSet points = Points(random, model.Dimension, 1000, 2);
        List<double[]> left = [.. G(model, points).Index().Where(each => each.Item <= 0)
            .Select(each => points.Point(each.Index, 0, model.Dimension))];
        List<Branch> branches = Branch.Of(model);
        int count = left.Count > 0 ? branches.Count : 0;
        foreach (Branch branch in branches.TakeWhile(_ => left.Count > 0))
        {
            (CompiledModel alone, int[] inputs) = branch.Alone();
            var tape = new Tape(alone.Graph, [alone.System]);
            left.RemoveAll(u =>
            {
                tape.Evaluate(Array.ConvertAll(tape.Inputs, i => u[inputs[i]]));
                return tape.Output(0) <= 0;
            });
        }

        if (left.Count > 0)
        {
            Assert.Fail($"{left.Count} failures, such as {string.Join(", ", left[0])}, are in no branch of\n{text}");
        }

        return count;
    }

    private static string Count(Random random)
    {
        string[] kinds = [Pick(random, Members), Pick(random, Members)];
        IEnumerable<string> terms = Enumerable.Range(0, random.Next(3, 10))
            .Select(_ => Formula(random, kinds, "abcd", 1).Replace("(a ", "(a + 0.3 * d "));
        return Pick(random, Counts).Replace("{0}", string.Join(" + ", terms));
    }
}
