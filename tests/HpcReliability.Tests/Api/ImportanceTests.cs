using HpcReliability.Api;
using HpcReliability.Reporting;
using static HpcReliability.Tests.Support.StandardModels;

namespace HpcReliability.Tests.Api;

public class ImportanceTests
{
    private const string Correlated = "[[correlation]]\nbetween = ['a', 'b']\nrho = 0.9";

    [Theory]
    [InlineData("3 - b", 0, 1)]
    [InlineData("3 - a", 1, 0)]
    [InlineData("6 - a - b", 0.5, 0.5)]
    [InlineData("9 - a - 2 * b", 0.2, 0.8)]
    public void ImportanceDoesNotDependOnTheOrderOfCorrelatedVariables(string g, double ofA, double ofB)
    {
        MethodResult result = Reliability.Run(Standard([g], Correlated), Method.Form);

        Assert.Equal([ofA, ofB, 0, 0], result.Importance.OrderBy(each => each.Index).Select(each => each.Share));
    }

    [Fact]
    public void NorDoesThatFromFailedSamples()
    {
        Model model = Standard(["1.5 - b"], Correlated);
        MethodResult crude = Reliability.Run(model, Method.Crude, new() { Samples = 100_000 });

        var ranking = new ImportanceRanking(model, new FormResult(), crude.Job, crude.Estimate, 1);

        Assert.Equal(("b", 1.0), (ranking[0].Name, ranking[0].Share));
    }

    [Fact]
    public void TheTablesAlphaIsThatOfTheImportance() => Assert.Matches(
        @"\nb +100\.0% +1\.000 +0 +3\na +0\.0% +0\.000 +0 +2\.7\n",
        Reliability.Run(Standard(["3 - b"], Correlated), Method.Form).ToText());
}
