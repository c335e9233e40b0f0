using static HpcReliability.Tests.Support.Closeness;

namespace HpcReliability.Tests.Analyses.Calibrations;

public class CalibrationTests
{
    private static readonly AnalysisOptions Quick = new() { TargetCov = 0.02, Threads = 1 };

    [Fact]
    public void OneFactorGivesTheKnownSolution()
    {
        Model model = Model.Load(Repository.PathOf("tests/data/assessment/calibration.toml"));

        CalibrationResult fit =
            Reliability.Calibrate(model, new(["gamma_Q"], 4.2, [new("share", 0.3, 0.5, 0.7)]), Quick);

        Assert.Equal(Status.Ok, fit.Status);
        Assert.Equal(1.54138, fit.Values[0], 1e-5);
        Assert.All(
            fit.Situations.Zip([4.5275, 4.2172, 3.9377]),
                each => Assert.Equal(each.Second, each.First.Form.Beta.Value, 1e-4));
    }

    // The references come from tools/check_assessments.py. The sampled tolerance is four standard errors.
    [Theory]
    [InlineData(DesignBasis.Form, 1.647756, 1e-5)]
    [InlineData(DesignBasis.Sampled, 1.658986, 3e-3)]
    public void TheExampleAgreesWithAnIndependentFit(DesignBasis basis, double factor, double tolerance)
    {
        var goal = new CalibrationGoal(["gamma_Q"], 3.8, [SweepAxis.Linear("share", 0.2, 0.8, 4)]) { Basis = basis };

        CalibrationResult fit = Reliability.Calibrate(Model.Load(Repository.PathOf("examples/load-factor.toml")), goal);

        Assert.Equal(Status.Ok, fit.Status);
        Assert.Equal(factor, fit.Values[0], tolerance);
    }

    [Theory]
    [InlineData(DesignBasis.FormOnly, 1e-5)]
    [InlineData(DesignBasis.Sampled, 0.03)]
    public void TwoFactorsFitAsALineFitsAParabola(DesignBasis basis, double tolerance)
    {
        // Beta is p + q s - s², and the least-squares line through s² at 0, 1 and 2 is 2 s - 1/3.
        var goal = new CalibrationGoal(["p", "q"], 3, [new("s", 0, 1, 2)]) { Basis = basis };

        CalibrationResult fit =
            Reliability.Calibrate(Plane("p + q * s - s^2 - a").Parameter("q", 1).Build(), goal, Quick);

        Assert.Equal(Status.Ok, fit.Status);
        Assert.Equal(3 - 1.0 / 3, fit.Values[0], tolerance);
        Assert.Equal(2, fit.Values[1], tolerance);
        Assert.Equal(Math.Sqrt(2.0 / 9), fit.RmsDeviation.Value, tolerance);
    }

    [Fact]
    public void AGridHasEveryCombination()
    {
        var goal = new CalibrationGoal(["p"], 3, [new("s", 0, 1), new("a.sd", 1, 2)]);

        CalibrationResult fit = Reliability.Calibrate(Plane("p - s - a").Build(), goal, Quick);

        // The root of the sum of ((p - s) / sd - 3) / sd.
        Assert.Equal(4.1, fit.Values[0], 1e-5);
        Assert.All(fit.Situations, at =>
            AssertCovers(Reliability.PfOf((4.1 - at.Values[0]) / at.Values[1]), at.Estimate));
    }

    [Fact]
    public void ACalibrationIsConditional()
    {
        Model model = Plane("p - a").Observation("a", "s", "1").Build();

        CalibrationResult fit = Reliability.Calibrate(model, new(["p"], 3, [new("s", 0, 2)]), Quick);

        Assert.Equal(0.5 + 3 * Math.Sqrt(0.5), fit.Values[0], 1e-3);
    }

    [Theory]
    [InlineData("p", "p")]
    [InlineData("nothing", "s")]
    public void AFactorMustExistAndBeNoAxis(string factor, string axis) => Assert.Throws<ModelException>(
        () => Reliability.Calibrate(Plane("p - s - a").Build(), new([factor], 3, [new(axis, 1, 2)])));

    private static ModelBuilder Plane(string g) => new ModelBuilder()
        .Parameter("p", 2).Parameter("s", 0).Variable("a", Distribution.Normal(0, 1)).LimitState("g", g);
}
