using HpcReliability.Analyses.Verifying;
using HpcReliability.Execution;

namespace HpcReliability.Tests.Analyses.Verifying;

/// <summary>Independent modes, whose shares have closed forms.</summary>
public class ModeShareTests
{
    private static readonly AnalysisOptions Rough = new() { TargetCov = 0.02 };

    [Theory]
    [InlineData(0.5, 1, 1.5)]
    [InlineData(2.2, 2.4, 2.9)]
    [InlineData(5, 5.1, 5.4)]
    public void InSeriesAShareIsTheModesPfOverTheSystems(double a, double b, double c)
    {
        double[] p = [Reliability.PfOf(a), Reliability.PfOf(b), Reliability.PfOf(c)];
        double system = 1 - (1 - p[0]) * (1 - p[1]) * (1 - p[2]);
        IReadOnlyList<ModeShare> shares = Reliability.Verify(Modes(c, a, b).Build(), Rough).ModeShares;

        Assert.Equal(["m1", "m2", "m0"], shares.Select(mode => mode.Name));
        Assert.All(shares.Zip(p), pair => AssertShare(pair.Second / system, pair.First));
    }

    [Fact]
    public void InAMixedSystemOnlyItsFailuresCountAndOnlyItsModes()
    {
        Model model = Modes(1, 2, 2.5, 0).FailsWhen("(m0 & m1) | m2").Build();
        (double p0, double p1, double p2) = (Reliability.PfOf(1), Reliability.PfOf(2), Reliability.PfOf(2.5));
        double system = 1 - (1 - p0 * p1) * (1 - p2);
        var shares = Reliability.Verify(model, Rough).ModeShares.ToDictionary(mode => mode.Name);

        Assert.Equal(3, shares.Count);
        AssertShare(p0 * (1 - (1 - p1) * (1 - p2)) / system, shares["m0"]);
        AssertShare(p1 * (1 - (1 - p0) * (1 - p2)) / system, shares["m1"]);
        AssertShare(p2 / system, shares["m2"]);
    }

    [Fact]
    public void TheStandardErrorIsTheScatterBetweenSeeds()
    {
        Model model = Modes(4, 4.2).Build();
        double exact = Reliability.PfOf(4) / (Reliability.PfOf(4) + Reliability.PfOf(4.2));
        double[] z = [.. Enumerable.Range(1, 30)
            .Select(seed => Reliability.Verify(model, Rough with { Seed = (ulong)seed }).ModeShares[0])
            .Select(mode => (mode.Share - exact) / mode.StandardError)];

        // Chi-squared with 30 degrees of freedom lies outside once in 1,000.
        Assert.InRange(z.Sum(each => each * each), 10.8, 62.2);
    }

    [Fact]
    public void AModeThatWasNeverSeenToFailStillHasAnError()
    {
        ModeShare idle = Reliability.Verify(Modes(1, 9).Build(), Rough).ModeShares[1];
        Assert.Equal(0, idle.Share, 1e-12);
        Assert.InRange(idle.StandardError, 1e-4, 1e-2);
    }

    [Fact]
    public void AFamilyCountsEachFailureOnce()
    {
        Model model = new ModelBuilder().Variable("x[i = 1..9]", Distribution.Normal(0, 1))
            .LimitState("link[i = 1..8]", "1.5 - x[i]").LimitState("hook", "1 - x[9]").Build();
        double survives = Math.Pow(1 - Reliability.PfOf(1.5), 8), system = 1 - survives * (1 - Reliability.PfOf(1));
        Verification result = Reliability.Verify(model, Rough);

        Assert.Null(result.ModeShares[0].Family);
        AssertShare((1 - survives) / system, result.ModeShares[1].Family);
        Assert.Matches(
            @": link 8\d\.\d% \(any of 8; each at most 1\d\.\d%\), hook 3\d\.\d%\. Modes can fail together",
            result.ToText().Replace('\n', ' '));
    }

    [Fact]
    public void OfManyModesTheTextShowsTheLargest()
    {
        string text = Reliability.Verify(Modes(2, 2, 2, 2, 2, 3, 3, 3, 1).Build(), Rough).ToText();
        Assert.Matches(@": m8 \S+%, (m[0-4] \S+%, ){4}4 more of at most \d\.\d% each", text.Replace('\n', ' '));
    }

    [Fact]
    public void AnyNumberOfThreadsGivesTheSameShares()
    {
        Model model = Modes(3.5, 3.6, 3.7).Build();
        IReadOnlyList<ModeShare> alone = Reliability.Verify(model, Rough with { Threads = 1 }).ModeShares;
        Assert.Equal(3, alone.Count);
        Assert.Equal(alone, Reliability.Verify(model, Rough with { Threads = 3 }).ModeShares);
    }

    [Fact]
    public void ThereAreNoneForOneModeForFewFailuresOrForADelegate()
    {
        Assert.Empty(Reliability.Verify(Modes(2).Build(), Rough).ModeShares);
        Assert.Empty(Reliability.Verify(Modes(2, 3).FailsWhen("m1").Build(), Rough).ModeShares);
        Assert.Empty(Reliability.Verify(Modes(2, 3).Build(), new() { Samples = 80 }).ModeShares);
        Assert.Empty(Reliability.Verify(Modes(1).LimitState("solver", x => 1 + x[0]).Build(), Rough).ModeShares);
    }

    [Fact]
    public void ThereAreNoneOnceTheRunMustStop()
    {
        Model model = Modes(2, 3).Build();
        Verification result = Reliability.Verify(model, Rough);
        using var stopped = new RunContext(Rough, new CancellationToken(canceled: true));
        Assert.NotEmpty(result.ModeShares);
        Assert.Empty(ModeTally.SharesOf(stopped, model, result));
    }

    private static ModelBuilder Modes(params double[] betas) => betas.Index().Aggregate(
        new ModelBuilder(),
        (builder, mode) => builder.Variable($"x{mode.Index}", Distribution.Normal(mode.Item, 1))
            .LimitState($"m{mode.Index}", $"x{mode.Index}"));

    private static void AssertShare(double expected, ModeShare mode)
    {
        Assert.InRange(mode.StandardError, 1e-4, 0.03);
        Assert.Equal(expected, mode.Share, 4 * mode.StandardError);
    }
}
