using System.Globalization;
using System.Text.RegularExpressions;
using HpcReliability.Numerics;
using HpcReliability.Tests.Modeling;

namespace HpcReliability.Tests.Approximations;

/// <summary>FORM alone, with no help from sampling, against the references of the shipped models.</summary>
public partial class FormReferenceTests
{
    public static TheoryData<string, double, int?> References()
    {
        TheoryData<string, double, int?> references = [];
        foreach (string folder in new[] { "benchmarks/problems", "tests/data/studies" })
        {
            string[][] rows = [.. File.ReadLines(Repository.PathOf($"{folder}/reference.csv")).Select(Cells)];
            int beta = Array.IndexOf(rows[0], "beta_form"), points = Array.IndexOf(rows[0], "design_points");
            foreach (string[] row in rows[1..].Where(row => row[beta] != ""))
            {
                int? count = points >= 0 && int.TryParse(row[points], out int listed) ? listed : null;
                references.Add($"{folder}/{row[0]}", double.Parse(row[beta], CultureInfo.InvariantCulture), count);
            }
        }

        return references;
    }

    [Theory]
    [MemberData(nameof(References))]
    [InlineData("tests/data/cases/mean-fails", -1.41421356, 1)]
    [InlineData("tests/data/cases/gumbel-far-tail", 9.14940049, 1)]
    [InlineData("tests/data/cases/beta-30", 30.0, 1)]
    [InlineData("tests/data/cases/constant-and-unused", 3.53553391, 1)]
    [InlineData("tests/data/cases/false-minimum", 2.23606798, 2)]
    [InlineData("tests/data/cases/large-units", 4.9135084, 1)]
    [InlineData("tests/data/cases/same-mode-twice", 3.0, 1)]
    [InlineData("tests/data/cases/truncated-far", 3.8170929, 1)]
    public void BetaIsTheReferenceAndEveryPointLiesOnTheSurface(string name, double beta, int? leastPoints)
    {
        Model model = Model.Load(Repository.PathOf($"{name}.toml"));
        FormResult form = Reliability.Run(model, Method.Form).Form;

        Assert.Equal(beta, Assert.NotNull(form.Beta), 1e-5);
        Assert.InRange(form.DesignPoints.Count, leastPoints ?? 1, int.MaxValue);
        Assert.All(form.DesignPoints, point =>
        {
            double[] u = [.. point.U];
            Assert.Equal(Math.Abs(point.Beta), Vectors.Norm(u), 1e-9);
            Assert.Equal(0, Vectors.Distance(u, Vectors.Scaled([.. point.Alpha], point.Beta)), 1e-9);
            Assert.Equal(model.X(u), point.X);
            Assert.True(beta * model.G(Vectors.Scaled(u, 1 - 1e-4)) > 0);
            Assert.True(point.IsCorner || beta * model.G(Vectors.Scaled(u, 1 + 1e-4)) < 0);
        });
    }

    [Fact]
    public void AKinkOnAJumpAtTheOriginDoesNotStopTheSearch()
    {
        // The plate's shape factor changes its formula at a depth of 2.5, and beta passes through that smoothly.
        Model plate = Model.Load(Repository.PathOf("tests/data/studies/fad-surface-plate.toml"))
            .With("t", 10).With("stress.cov", 0.1).With("yield_strength.cov", 0).With("toughness_ratio", 3);
        foreach (double load in new[] { 0.1, 0.2, 0.3, 0.7, 0.8 })
        {
            Assert.Equal(BetaAt(2.499), BetaAt(2.5), 2e-3);

            double BetaAt(double depth) =>
                Assert.NotNull(
                    Reliability.Run(plate.With("load_ratio", load).With("crack.mean", depth), Method.Form).Beta);
        }
    }

    private static string[] Cells(string line) => Comma().Split(line);

    // A comma that is not inside quotes.
    [GeneratedRegex(""",(?=(?:[^"]*"[^"]*")*[^"]*$)""")]
    private static partial Regex Comma();
}
