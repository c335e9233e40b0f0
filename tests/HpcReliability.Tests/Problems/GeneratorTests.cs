using HpcReliability.Problems;

namespace HpcReliability.Tests.Problems;

public sealed class GeneratorTests
{
    private const int Seed = 5;

    public static TheoryData<string> FamilyNames => [.. Generator.FamilyNames];

    [Theory]
    [MemberData(nameof(FamilyNames))]
    public void CrudeSamplingConfirmsEachFamily(string family)
    {
        int seed = Seed + Generator.FamilyNames.ToList().IndexOf(family);
        Problem problem = Generator.Draw(seed, new() { Count = 1, Family = family, Common = true })[0];
        Assert.StartsWith(family, problem.Name);
        Assert.InRange(problem.Pf, 3e-4, 3e-2);
        Closeness.AssertCovers(problem.Pf, Crude(problem, samples: (long)(1000 / problem.Pf)));
    }

    /// <summary>With the same samples, the same failure region gives the same count.</summary>
    [Fact]
    public void AllFormsFailOnTheSameSamples()
    {
        ProblemOptions options = new() { Count = 1, Family = "mixed", Common = true };
        Problem[] forms =
            [.. Generator.FormNames.Select(form => Generator.Draw(Seed, options with { Form = form })[0])];
        Assert.Single(forms.Select(problem => problem.Pf).Distinct());

        // Only "separate" and "system" coincide, since a mixed system cannot do without its table.
        Assert.Equal(forms.Length - 1, forms.Select(problem => problem.Model).Distinct().Count());
        Assert.True(Assert.Single(forms.Select(problem => Crude(problem, 100_000).Pf).Distinct()) > 0);
    }

    [Fact]
    public void ASeedGivesTheSameFilesTwice()
    {
        Assert.Equal(Files(Seed), Files(Seed));
        Assert.Empty(Files(Seed).Intersect(Files(Seed + 1)));

        static string[] Files(int seed)
        {
            using Scratch folder = new();
            Generator.Write(folder.Folder, Generator.Draw(seed, new() { Count = 6 }));
            return [.. Directory.GetFiles(folder.Folder).Order().Select(File.ReadAllText)];
        }
    }

    [Fact]
    public void ALongerSetStartsWithAShorterOne() =>
        Assert.Equal(Generator.Draw(Seed, new() { Count = 2 }), Generator.Draw(Seed, new() { Count = 4 }).Take(2));

    [Fact]
    public void BenchReadsTheFolder()
    {
        using Scratch folder = new();
        IReadOnlyList<Problem> problems = Generator.Draw(Seed, new() { Count = 4 });
        Generator.Write(folder.Folder, problems);
        ToolOutput output = Hpcrel.Run(
            "bench", "--from", folder.Folder, "--method", "form", "--runs", "--format", "csv");
        string[][] rows = [.. output.Out.Trim().Split('\n').Select(line => line.Split(','))];
        int name = Array.IndexOf(rows[0], "problem"), pf = Array.IndexOf(rows[0], "pf_reference");
        Assert.All(problems, problem => Closeness.AssertClose(
            problem.Pf, double.Parse(rows.Single(row => row[name] == problem.Name)[pf], null), 1e-8));
    }

    [Fact]
    public void AnUnknownNameListsTheKnownOnes()
    {
        Assert.Contains(
            "walk", Assert.Throws<ArgumentException>(() => Generator.Draw(1, new() { Family = "x" })).Message);
        Assert.Contains(
            "tanh", Assert.Throws<ArgumentException>(() => Generator.Draw(1, new() { Form = "x" })).Message);
    }

    [Fact]
    public void TheAnswersOweNothingToTheEngine() => Assert.DoesNotContain(
        typeof(Generator).Assembly.GetReferencedAssemblies(),
        assembly => assembly.Name.StartsWith("HpcReliability", StringComparison.Ordinal));

    private static Estimate Crude(Problem problem, long samples) =>
        Reliability.Run(Model.Parse(problem.Model), Method.Crude, new() { Samples = samples }).Estimate;
}
