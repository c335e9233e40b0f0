namespace HpcReliability.Tests.Studies;

public sealed class StudyCommandTests : StudyFolder
{
    [Theory]
    [InlineData("omission", 5, "ppccn")]
    [InlineData("ordering", 2, "cpnpc")]
    [InlineData("offshore-joint", 2, "nccc")]
    public void StudyWritesEveryFigureAndJudgesEveryClaim(string name, int figures, string verdicts) =>
        AssertComplete(Run(name), figures, verdicts);

    [Fact]
    public void ChangedInputChangesTheVerdict()
    {
        Assert.Equal('n', Verdicts(Run("ordering", "--set", "load=1500"), "method")[0]);
        Assert.Contains("load = 1500", Read("index.html"), StringComparison.Ordinal);
    }

    [Fact]
    public void AReadingThatWasFoundByTryingConfirmsNothing() => Assert.Equal(
        'f', Verdicts(Run("offshore-joint", "--set=C.lognormal=1", "--set=B.lognormal=1"), "method")[0]);

    [Fact]
    public void TankStudyCanDrawThePrintedForm()
    {
        ToolOutput result = Run("tank-plate", "--set", "printed=1");
        AssertComplete(result, 9, "cccfccncf");
        Assert.Equal("-ncfccc-n", Verdicts(result, "printed"));

        // The printed form gives beta = 1.8169 at 3e4 fillings, where the consistent one gives 8.12.
        string[] nearest = File.ReadLines(Scratch.PathOf("fig-5.csv")).Select(line => line.Split(','))
            .Where(cells => cells is ["V_H = 0.1", "method", ..])
            .MinBy(cells => Math.Abs(StudyValue.Number(cells[2]) - 3e4))!;
        Assert.Equal(1.8169, StudyValue.Number(nearest[3]), 0.03);
    }

    [Theory]
    [InlineData("tank", "There is no study 'tank'")]
    [InlineData("fad --set C=1", "no input 'C'. It has A, B, ")]
    [InlineData("fad --set low.stress=-0.1", "low.stress must be from 0.01 to 1")]
    [InlineData("fad --set printed=2", "0 or 1")]
    [InlineData("fad --set psf.size=30", "less than psf.G1.t")]
    [InlineData("ordering --set modes=2.5", "a whole number")]
    [InlineData("omission --set a0.mean=1", "less than ac.mean")]
    [InlineData("offshore-joint --set a0.mean=20", "less than final_depth")]
    [InlineData("tank-plate --set level=4000", "takes no damage")]
    public void BadInputIsRefusedAndLeavesNoFolder(string arguments, string message)
    {
        ToolOutput result = Hpcrel.Run(["study", .. arguments.Split(' '), "--output", Scratch.PathOf("new")]);
        Assert.Equal((2, ""), (result.Exit, result.Out));
        Assert.Contains(message, result.Error, StringComparison.Ordinal);
        Assert.False(Directory.Exists(Scratch.PathOf("new")));
    }

    [Fact]
    public void InterruptedStudyKeepsTheEarlierPage()
    {
        Scratch.Write("index.html", "earlier");
        ToolOutput result =
            Hpcrel.Run([], ["study", "omission", "--output", Scratch.Folder], new CancellationToken(true));
        Assert.Equal(130, result.Exit);
        Assert.Equal("earlier", Read("index.html"));
    }
}

/// <summary>The longest study has a class of its own, so that it runs beside the others.</summary>
public sealed class FadStudyTests : StudyFolder
{
    [Fact]
    public void StudyWritesEveryFigureAndJudgesEveryClaim()
    {
        ToolOutput result = Run("fad");
        AssertComplete(result, 47, "cnncncnnncccnpncfcfff");

        // The two claims about the through crack hold only with the misprint.
        Assert.Equal("-------cc------------", Verdicts(result, "printed"));
    }
}
