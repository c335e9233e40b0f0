using HpcReliability.LimitStates;

namespace HpcReliability.Tests.LimitStates;

public class ValidityTests
{
    private static ModelBuilder WithCrack(double mean) =>
        new ModelBuilder().Variable("a", Distribution.Lognormal(mean, 0.5 * mean));

    [Theory]
    [InlineData("fad_plate_surface(1, 5, 2, a, 2.5, 5, 10)", 4, 4.1, "0 < a/t <= 0.8")]
    [InlineData("fad_plate_surface(1, 5, 2, a, 1, 5, 10)", 2, 2.1, "0 < a/c <= 2")]
    [InlineData("fad_plate_surface(1, 5, 2, 1, a, 5, 10)", 5, 5.1, "0 < c/b <= 0.5")]
    [InlineData("fad_plate_through(1, 5, 2, a, 10)", 3, 3.1, "0 < a/(2b) <= 0.15")]
    [InlineData("fad_plate_through_printed(1, 5, 2, a, 10, 1)", 3, 3.1, "0 < a/(2b) <= 0.15")]
    [InlineData("fad_pipe_axial_surface(1, 5, 2, a, 250, 25)", 1.25, 1.2, "0.05 <= a/t <= 0.8")]
    [InlineData("fad_pipe_axial_surface(1, 5, 2, 2, a, 25)", 500, 501, "5 <= Ri/t <= 20")]
    [InlineData("fad_pipe_axial_through(1, 5, 2, a, 20, 5)", 100, 101, "0 < a/sqrt(R t) <= 10")]
    [InlineData("fad_pipe_circumferential(1, 5, 2, a, 25, 5)", 86, 87, "0 < a/(2 pi R) <= 0.55")]
    [InlineData("fad_pipe_circumferential(1, 5, 2, 4, a, 5)", 25, 24, "5 <= R/t <= 20")]
    [InlineData("1 - tank_damage_low(a, 5e4, 40, 20, 1e-6, 30, 0.3, 1, 1)", 4664, 4662, ">= 1")]
    public void WarningNamesTheRangeThatTheMeanLeaves(string formula, double inside, double outside, string range)
    {
        Assert.Empty(WithCrack(inside).LimitState("g", formula).Build().Warnings);
        Warning warning = Assert.Single(WithCrack(outside).LimitState("g", formula).Build().Warnings);
        Assert.Equal("outside-validity-range", warning.Code);
        Assert.Contains(range, warning.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void ChangedParameterIsJudgedAgain()
    {
        Model pipe = Model.Load(Repository.PathOf("examples/pipe-assessment.toml"));
        Assert.Empty(pipe.Warnings);
        Assert.Contains("Ri/t is 25", Assert.Single(pipe.With("t", 10).Warnings).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void LimitStateInCSharpIsJudgedToo()
    {
        Assert.Empty(WithCrack(2).LimitState("g", new CrackedPlate()).Build().Warnings);
        Assert.Single(WithCrack(4).LimitState("g", new CrackedPlate()).Build().Warnings);
    }

    [Fact]
    public void WrongNumberOfArgumentsShowsTheirNames() => Assert.Contains(
        "stress, toughness, yield_strength, a, R, t",
        Assert.Throws<ModelException>(WithCrack(1).LimitState("g", "fad_pipe_axial_through(a)").Build).Message,
        StringComparison.Ordinal);

    private readonly struct CrackedPlate : ILimitState
    {
        public T Evaluate<T>(Sample<T> x) where T : struct, IReal<T> =>
            AssessmentDiagram.Assess(CrackGeometry.PlateThrough(x[0], 10.0), 1.0, 5.0, 2.0).Margin;
    }
}
