using HpcReliability.Studies;
using HpcReliability.Studies.Reports;

namespace HpcReliability.Tests.Studies;

public class VerdictTests
{
    private static Verdict IsLarger(Measured a, Measured b) =>
        Outcome.Judge(read => Outcome.Of("", read(a) > read(b))).Verdict;

    private static StudyRun NewRun() => new(Study.All[0], [], new AnalysisOptions { TargetCov = 0.01 });

    private static Model TwoSided(string g) =>
        new ModelBuilder().Parameter("limit", 2).Variable("x", Distribution.Normal(0, 1)).LimitState("g", g).Build();

    [Fact]
    public void VerdictStandsOnlyOutsideTheSamplingError()
    {
        Assert.Equal(Verdict.Confirmed, IsLarger(new(2, 1.9, 2.1), new(1.7, 1.6, 1.8)));
        Assert.Equal(Verdict.NotConfirmed, IsLarger(new(1.7, 1.6, 1.8), new(2, 1.9, 2.1)));
        Assert.Equal(Verdict.TooClose, IsLarger(new(2, 1.9, 2.1), new(1.85, 1.75, 1.95)));
    }

    [Fact]
    public void DoubtfulOrMissingValueGivesNoVerdict()
    {
        Assert.Equal(Verdict.Doubtful, IsLarger(new(9, 8, 10, Doubtful: true), Measured.Exact(1)));
        Assert.Equal(Verdict.Doubtful, IsLarger(Measured.Missing, Measured.Exact(1)));
    }

    [Fact]
    public void SummaryTellsAnotherVerdictFromNone()
    {
        Verdict[] sampled = [Verdict.Confirmed, Verdict.NotConfirmed, Verdict.TooClose, Verdict.Doubtful];
        Assert.EndsWith(
            "4 confirmed. Sampling gives another verdict on 2. It cannot decide 3, 4.",
            StudyReport.Summary([.. sampled.Select(v => new Finding("", "", Outcome.Of("", true), new(v, "")))]),
            StringComparison.Ordinal);
    }

    [Fact]
    public void AClaimThatAnInputWasFittedToCanFailButIsNeverConfirmed()
    {
        Finding finding = new Finding("", "", Outcome.Of("", true), Outcome.Of("", false))
        {
            AsPrinted = Outcome.Of("", true, false),
        }.AsFitted();

        Assert.Equal(
            (Verdict.Fitted, Verdict.NotConfirmed, Verdict.Fitted),
            (finding.Method.Verdict, finding.Sampling!.Verdict, finding.AsPrinted!.Verdict));
        Assert.Contains("only in part", finding.AsPrinted.Evidence);
        Assert.Contains("method: 1 fitted.", StudyReport.Summary([finding]));
    }

    [Fact]
    public void DerivedValueSpansTheEndsOfItsInputs() =>
        Assert.Equal(new Measured(3, 0, 6), Measured.Derive(read => read(new(5, 4, 6)) - read(new(2, 0, 4))));

    [Fact]
    public void AimMakesUpForTheSideThatFormLeavesOut()
    {
        // Pf is 2 Phi(-limit), and FORM's beta is the limit.
        Measured aim = NewRun().AimFor(TwoSided("limit - abs(x)"), "limit", 3);
        Assert.False(aim.Doubtful);
        Assert.Equal(Reliability.BetaOf(Reliability.PfOf(3) / 2), aim.Value, aim.Upper - aim.Lower);
    }

    [Fact]
    public void AimThatCannotBeReachedIsDoubtful() =>
        Assert.True(NewRun().AimFor(TwoSided("min(limit, 1) - abs(x)"), "limit", 3).Doubtful);

    [Fact]
    public void RootIsMissingWhereThereIsNone()
    {
        Assert.Equal(400, Numbers.PositiveRoot(x => 20 - Math.Sqrt(x), 1), 1e-3);
        Assert.Equal(double.NaN, Numbers.PositiveRoot(x => 1 / x, 1));
        Assert.Equal(double.NaN, Numbers.Root(x => Math.Abs(x) < 0.5 ? double.NaN : x, -1, 2));
    }
}
