using HpcReliability.Numerics;
using static HpcReliability.Tests.Support.Closeness;

namespace HpcReliability.Tests.Analyses.Time;

/// <summary>Curves over time against closed forms and quadrature.</summary>
public class TimeTests
{
    private static readonly AnalysisOptions Quick = new() { TargetCov = 0.02, Threads = 1 };

    [Fact]
    public void EveryYearUnderAnnualMaximaIsRight()
    {
        Model model = Model.Load(Repository.PathOf("tests/data/assessment/time-by-year-50.toml"));

        SystemAnalysis system = Reliability.AnalyzeSystem(model, Quick with { TargetBeta = 3.8 });

        double[] exact = Cumulative(50, _ => 1);
        AssertClose(2.14071531e-03, exact[^1], 1e-6);
        AssertCurve(exact, system);
        Assert.Equal(system.Verification.Estimate.Pf, system.OverTime[^1].Cumulative.Pf);
        Assert.All(system.OverTime, step => AssertClose(exact[step.Index - 1], step.Cumulative.FirstOrderPf, 0.03));
        Assert.InRange(system.Target.FirstMiss.Value - Array.FindIndex(exact, pf => pf > system.Target.Pf), 0, 2);
        Assert.False(system.Target.Met);
    }

    [Fact]
    public void EarlyStepsAreResolvedHoweverRareTheyAre()
    {
        Model model = new ModelBuilder().Variable("rate", Distribution.Normal(1, 0.5))
            .LimitState("year[t = 1..12]", "exp(5) - t^2 * exp(rate)").OverTime("year").Build();

        // The first year is at beta = 8, and the last at beta = -1.9.
        AssertCurve(
            [.. Enumerable.Range(1, 12).Select(t => Reliability.PfOf((4 - 2 * Math.Log(t)) / 0.5))],
            Reliability.AnalyzeSystem(model, Quick));
    }

    [Fact]
    public void AMeasurementUpdatesTheCurveAndThePriorStandsBesideIt()
    {
        SystemAnalysis system = Reliability.AnalyzeSystem(Ageing(8).Observation("R", 30, 1).Build(), Quick);

        AssertCurve(Cumulative(8, r => StandardNormal.Density(r - 30)), system);
        Assert.All(
            system.OverTime.Zip(Cumulative(8, _ => 1)), each => AssertCovers(each.Second, Sampled(each.First.Prior)));
    }

    [Fact]
    public void YearsThatWereSurvivedCannotFail()
    {
        SystemAnalysis system = Reliability.AnalyzeSystem(Ageing(8).Given("!any(t = 1..3, year[t])").Build(), Quick);

        double[] prior = Cumulative(8, _ => 1);
        Assert.All(system.OverTime.Take(3), step => Assert.Equal(0, step.Cumulative.Pf));
        Assert.All(system.OverTime.Skip(3), step =>
            AssertCovers((prior[step.Index - 1] - prior[2]) / (1 - prior[2]), Sampled(step.Cumulative)));
    }

    [Fact]
    public void AModeOutsideTheFamilyCountsFromTheFirstStep()
    {
        Model model = Ageing(4).Variable("flaw", Distribution.Normal(0, 1)).LimitState("built", "4.2 - flaw").Build();

        double flaw = Reliability.PfOf(4.2);
        AssertCurve(
            [.. Cumulative(4, _ => 1).Select(pf => pf + flaw - pf * flaw)], Reliability.AnalyzeSystem(model, Quick));
    }

    [Fact]
    public void OnPlanesTheFirstOrderAnnualPfIsRightEvenWhereItAddsLittle()
    {
        Model model = new ModelBuilder()
            .Variable("a", Distribution.Normal(0, 1)).Variable("b", Distribution.Normal(0, 1))
            .Variable("q[1..12]", Distribution.Normal(0, 1))
            .LimitState("year[t = 1..12]", "3 + t / 2 - a - b * t / 12 - q[t]").OverTime("year").Build();

        Assert.All(
            Reliability.AnalyzeSystem(model, Quick).OverTime,
            step => Assert.Equal(
                1, step.Annual.FirstOrderPf.Value / step.Annual.Pf.Value,
                0.2 + 2.2 * (step.Annual.Ci95.Upper / step.Annual.Pf.Value - 1)));
    }

    // The references come from tools/check_assessments.py.
    [Theory]
    [InlineData(
        "inspected-crack", new[] { 11, 15, 20, 30 }, new[] { 1.628256e-8, 1.451710e-4, 2.045693e-3, 1.672318e-2 })]
    [InlineData("corroding-bar", new[] { 1, 10, 25, 50 }, new[] { 1.874742e-8, 3.226745e-7, 3.245872e-6, 3.788601e-4 })]
    public void AnExampleAgreesWithQuadrature(string name, int[] years, double[] exact)
    {
        SystemAnalysis system =
            Reliability.AnalyzeSystem(Model.Load(Repository.PathOf($"examples/{name}.toml")), Quick);

        Assert.Equal(Status.Ok, system.Status);
        Assert.All(years.Zip(exact), each =>
            AssertCovers(each.Second, Sampled(system.OverTime.Single(step => step.Index == each.First).Cumulative)));
    }

    private static ModelBuilder Ageing(int years) => new ModelBuilder()
        .Variable("R", Distribution.Lognormal(40, 4.8))
        .Variable($"Q[1..{years}]", "gumbel", [("location", 10), ("scale", 2)])
        .LimitState($"year[t = 1..{years}]", "R * (1 - 0.005 * t) - Q[t]").OverTime("year");

    /// <summary>Of <see cref="Ageing"/>. Given R, the years are independent.</summary>
    private static double[] Cumulative(int years, Func<double, double> likelihood)
    {
        double spread = Math.Sqrt(Math.Log(1 + 0.12 * 0.12)), total = 0;
        var sums = new double[years];
        for (double u = -10; u < 10; u += 0.01)
        {
            double r = 40 * Math.Exp(spread * u - spread * spread / 2), hazard = 0;
            double weight = StandardNormal.Density(u) * likelihood(r);
            total += weight;
            for (int t = 1; t <= years; t++)
            {
                hazard += Math.Exp((10 - r * (1 - 0.005 * t)) / 2);
                sums[t - 1] += weight * (1 - Math.Exp(-hazard));
            }
        }

        return Array.ConvertAll(sums, sum => sum / total);
    }

    private static SampledValue Sampled(StepProbability step) => new(step.Pf.Value, step.Ci95);

    private static void AssertCurve(double[] exact, SystemAnalysis system)
    {
        Assert.Equal(Status.Ok, system.Status);
        Assert.Equal(exact.Length, system.OverTime.Count);
        foreach ((int t, TimeStep step) in system.OverTime.Index())
        {
            double before = t == 0 ? 0 : exact[t - 1];
            AssertCovers(exact[t], Sampled(step.Cumulative));
            AssertCovers((exact[t] - before) / (1 - before), Sampled(step.Annual));
            Assert.InRange(step.Cumulative.Ci95.Upper / step.Cumulative.Ci95.Lower, 1, 1.6);
        }
    }
}
