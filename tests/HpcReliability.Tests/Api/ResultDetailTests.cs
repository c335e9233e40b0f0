using HpcReliability.Api;

namespace HpcReliability.Tests.Api;

/// <summary>What the tool shows beside an answer, as a user of the library reads it.</summary>
public class ResultDetailTests
{
    private static readonly AnalysisOptions Rough = new() { TargetCov = 0.03 };

    [Fact]
    public void ImportanceOnAPlaneIsEachVariablesShareOfTheVariance()
    {
        Model model = TwoNormals().LimitState("g", "15 - 3 * a - 4 * b").Build();
        Assert.All(
            [
                Reliability.Verify(model, Rough).Importance, Reliability.Run(model, Method.Form).Importance,
                Reliability.AnalyzeSystem(model, Rough).Verification.Importance,
            ],
            ranked => Assert.Equal(
                [("b", 1, 0.64), ("a", 0, 0.36)],
                ranked.Select(each => (each.Name, each.Index, Math.Round(each.Share, 6)))));
        Assert.Empty(Reliability.Run(model, Method.Crude, new() { Samples = 100 }).Importance);
    }

    [Fact]
    public void WithoutADesignPointImportanceComesFromTheFailures()
    {
        Model model = Model.Parse("""
            variables."x[1..3]" = { dist = "normal", mean = 0, sd = 1 }
            limit_states.g = "4 - abs(0.6 * x[2] + 0.8 * x[3])"
            """);
        Verification result = Reliability.Verify(model);
        var ranked = new ImportanceRanking(model, new FormResult(), result.Job, result.Estimate, threads: 2);

        // Over 4,000 failures, a share's standard error is about 0.006.
        Assert.Equal([2, 1, 0], ranked.Select(variable => variable.Index));
        Assert.Equal(0.64, ranked[0].Share, 0.025);
        Assert.Equal(0, ranked[2].Share);
    }

    [Fact]
    public void FailuresAreDrawnAgainOnlyWhenImportanceIsRead()
    {
        Model model = TwoNormals().LimitState("g", "if(b > 2, -1, 1) + 0 * a").Build();
        MethodResult crude = Reliability.Run(model, Method.Crude, new() { Samples = 50_000 });

        // No sample can be drawn on zero threads, so this shows what tries to.
        MethodResult unread = crude with
        {
            Importance = new ImportanceRanking(model, new(), crude.Job, crude.Estimate, threads: 0),
        };
        Assert.Contains(nameof(MethodResult.Importance), unread.ToString());
        Assert.Equal(unread.GetHashCode(), (unread with { }).GetHashCode());
        Assert.Throws<ArgumentOutOfRangeException>(() => unread.Importance.Count);
    }

    [Fact]
    public void ReadingImportanceLeavesAResultEqualToItsCopy()
    {
        Verification result = Reliability.Verify(TwoNormals().LimitState("g", "3 - a - b").Build(), Rough);
        Verification copy = result with { };
        int hash = result.GetHashCode();
        Assert.Equal(2, result.Importance.Count);
        Assert.Equal((copy, hash), (result, result.GetHashCode()));
    }

    [Fact]
    public void AModelListsItsWarningsBeforeAnyAnalysis() => Assert.Equal(
        [WarningCodes.UnusedVariable],
        TwoNormals().LimitState("g", "3 - a").Build().Warnings.Select(each => each.Code));

    [Fact]
    public void TheDevicesAreThoseThatTheToolLists()
    {
        ToolOutput listed = Hpcrel.Run("devices", "--format=json");
        Assert.Equal(
            listed["devices"].EnumerateArray().Select(device => device.GetProperty("name").GetString()),
            Reliability.Devices().Select(device => device.Name));
        ComputeDevice cpu = Assert.Single(Reliability.Devices(Backend.Simd));
        Assert.Equal((Backend.Simd, null, false, null), (cpu.Backend, cpu.Index, cpu.IsGpu, cpu.Problem));
        Assert.Throws<ArgumentOutOfRangeException>(() => Reliability.Devices((Backend)99));
    }

    private static ModelBuilder TwoNormals() =>
        new ModelBuilder().Variable("a", Distribution.Normal(0, 1)).Variable("b", Distribution.Normal(0, 1));
}
