using static HpcReliability.Tests.Support.Closeness;

namespace HpcReliability.Tests.Text;

/// <summary>An objection becomes a warning only after further attempts have met it too.</summary>
public class ObjectionTests
{
    [Theory]
    [InlineData(0, 1)]
    [InlineData(DriftingSolver.Samples, 2)]
    [InlineData(2 * DriftingSolver.Samples, 3)]
    public void VerifyTriesAgainUntilTheCheckAgrees(long settlesAfter, int attempts)
    {
        Verification result = DriftingSolver.Verify(settlesAfter);

        Assert.Equal(Status.Ok, result.Status);
        Assert.Equal(attempts, result.Calls / DriftingSolver.Samples);
        AssertCovers(DriftingSolver.PfAfter(settlesAfter), result.Estimate);
    }

    [Fact]
    public void VerifyGivesUpAfterThreeAttempts()
    {
        Verification result = DriftingSolver.Verify(settlesAfter: long.MaxValue);

        Assert.Equal((Status.Doubtful, 3), (result.Status, result.Calls / DriftingSolver.Samples));
    }

    [Fact]
    public void ARegionThatTheSearchMissedIsCoveredByTheNextAttempt()
    {
        // The second region opens as the check begins. A first run, in which it stays shut, shows when that is.
        var options = new AnalysisOptions { Samples = 20_000, Threads = 1 };
        long calls = 0, opens = long.MaxValue;
        Model model = new ModelBuilder()
            .Variable("x[1..20]", Distribution.Normal(0, 1))
            .LimitState("g", x => 4.5 - (calls++ < opens ? x[0] : Math.Abs(x[0])))
            .Build();
        Verification first = Reliability.Verify(model, options);
        opens = 2 * calls - first.Check!.Samples;
        Verification result = Reliability.Verify(model, options);

        Assert.Equal(Status.Ok, result.Status);
        AssertCovers(Reliability.PfOf(4.5), first.Estimate);
        AssertCovers(2 * Reliability.PfOf(4.5), result.Estimate);
    }
}
