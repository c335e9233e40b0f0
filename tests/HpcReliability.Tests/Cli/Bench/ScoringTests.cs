using System.Text;

namespace HpcReliability.Tests.Cli.Bench;

/// <summary>Scores of answers whose errors can be worked out by hand.</summary>
public sealed class ScoringTests : IDisposable
{
    private const string Clean = """
        problem,method,pf,cov,calls,seconds
        exact,mine,0.0125,0.1,1500,0.5
        exact,mine,0.009,0.1,2500,1.5
        rough,mine,0.05,0.02,1000,0.25

        """;

    private readonly Scratch scratch = new();

    public ScoringTests() =>
        scratch.Write(
            "reference.csv", "name,pf_reference,reference_rel_uncertainty\nexact,1.000000000e-2,0\nrough,0.1,0.04\n");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ErrorsCoverageCallsAndTimeAreSummarised()
    {
        ToolOutput output = Score(Clean);

        Assert.Equal(0, output.Exit);
        Assert.Equal(0.075, output.Number("scores.0.mean_error"), 1e-12);
        Assert.Equal(Math.Sqrt((0.25 * 0.25 + 0.1 * 0.1) / 2), output.Number("scores.0.rms_error"), 1e-12);
        Assert.Equal(2, output.Number("scores.0.worst_z"), 1e-9);
        Assert.Equal((0.5, 2000), (output.Number("scores.0.coverage"), output.Number("scores.0.mean_calls")));
        Assert.Equal(-50 / Math.Sqrt(17), output.Number("scores.1.worst_z"), 1e-6);
        Assert.Equal(1.0 / 3, output.Number("methods.0.coverage"), 1e-12);
        Assert.Equal(
            (1, 0.25), (output.Number("methods.0.confidently_wrong"), output.Number("methods.0.median_error")));
        Assert.Equal("rough", output["methods.0.least_covered"].GetString());
        Assert.Equal(2.25, output.Number("run.methods.0.total_seconds"));
    }

    [Theory]
    [InlineData(0.01, -1, 0, 1)]
    [InlineData(0.001, -10, 1, 0)]
    public void AnAnswerOfZeroKeepsItsStandardError(double error, double z, int wrong, int covered)
    {
        ToolOutput output = Score(FormattableString.Invariant($"problem,pf,se\nexact,0,{error}"));

        Assert.Equal(z, output.Number("scores.0.worst_z"), 1e-6);
        Assert.Equal(wrong, output.Number("scores.0.confidently_wrong"));
        Assert.Equal(covered, output.Number("scores.0.coverage"));
    }

    // The standard errors 0.003 and 0.004 make 0.005 together, so the interval reaches 0.0098.
    [Theory]
    [InlineData("problem,pf,se\nrough,0.1097,0.003", 1)]
    [InlineData("problem,pf,se\nrough,0.1099,0.003", 0)]
    [InlineData("problem,pf,ci95_lower,ci95_upper\nexact,0.008,0.0079,0.0101", 1)]
    [InlineData("problem,pf,ci95_lower,ci95_upper\nexact,0.012,0.0101,0.02", 0)]
    [InlineData("problem,pf,ci95_lower,ci95_upper\nexact,NA,0,0.02", 1)]
    [InlineData("problem,pf,se\nexact,0.010000000004,0", 1)]
    [InlineData("problem,beta,cov\nexact,2.326,1%", 1)]
    public void CoverageAllowsForTheReferencesOwnUncertainty(string answers, double covered) =>
        Assert.Equal(covered, Score(answers).Number("scores.0.coverage"));

    [Theory]
    [InlineData("exact,0.02,0.01,ok", 1)]
    [InlineData("exact,0,0,", 1)]
    [InlineData("exact,0.02,0.01,doubtful", 0)]
    [InlineData("exact,0.02,,ok", 0)]
    public void OnlyAnAnswerThatClaimsPrecisionIsConfidentlyWrong(string row, double wrong) =>
        Assert.Equal(wrong, Score("problem,pf,cov,status\n" + row).Number("methods.0.confidently_wrong"));

    [Theory]
    [InlineData(
        "utf-8",
        "Results, by "
        + "problem\n\nProblem;Method;PF;C.o.V.;Calls;Time;;\n;;;;;\nexact;mine;1,25 × 10⁻²;1·10^−1;1.500;0,5\n"
        + "EXACT;mine;9,00E-03;10 %;2.500;1,5;;\nrough.toml;mine;0,05;0,02;1 000;0,25")]
    [InlineData(
        "utf-16",
        "\uFEFFname\tsolver\tpf\tcov\tcalls\tseconds\r\nexact\tmine\t0.0125\t0.1\t1,500\t.5\r\n"
        + "exact\tmine\t0.009\t0.1\t2,500\t1.5\r\nrough\tmine\t5%\t0.02\t1e3\t0.25\r\n\r\n")]
    [InlineData(
        "shift_jis",
        "sep=,\r解析結果\r\"\",\"problem\", "
        + "\"method\",pf,cov,calls,seconds,note\r1,exact,mine,\"0,0125\",\"0,1\",1500,\"0,5\",\"a, "
        + "\"\"b\"\"\nc\"\r# again\r2,exact,mine,\"0,009\",\"0,1\",2500,\"1,5\"\r3, "
        + "rough ,mine,\"0,05\",\"0,02\",1000,\"0,25\"")]
    public void AFileAsPeopleSaveItGetsTheSameScore(string encoding, string answers)
    {
        byte[] bytes = (CodePagesEncodingProvider.Instance.GetEncoding(encoding) ?? Encoding.GetEncoding(encoding))
            .GetBytes(answers);

        Assert.Equal(Score(Clean).Out, Hpcrel.Run(bytes, Arguments("json"), default).Out);
    }

    [Theory]
    [InlineData("a,b\n1,2", "<stdin>:1: found no header")]
    [InlineData("problem,cov\nexact,0.1", "<stdin>:1: the header needs a column pf")]
    [InlineData("problem,pf,PF\nexact,0.1,0.1", "<stdin>:1: the columns")]
    [InlineData("title\nproblem,pf\n", "<stdin>:2: no answer")]
    [InlineData("problem,pf\nexact,0,01", "<stdin>:2: the row has 3 cells")]
    [InlineData("problem,pf\n\"exact,0.01\nrough,0.1", "<stdin>:2: the closing quote")]
    [InlineData("problem;pf;calls\nexact;1e-2;1,500", "<stdin>:2: calls '1,500' may have a decimal comma")]
    [InlineData("problem;pf;cov;calls\nexact;0.01;0,1;1.500", "<stdin>:2: calls '1.500' may have a decimal point")]
    [InlineData("problem,pf,lower,upper\nexact,0.01,0.02,0.03", "<stdin>:2: the interval")]
    [InlineData(
        "problem,pf\nexcat,0.1\n\nexact,x\nexact,2",
        "did you mean 'exact'?\n<stdin>:4: pf 'x' is not a number\n<stdin>:5: pf '2' is above 1")]
    public void ABadFileIsRefusedWithLineAndCause(string answers, string message)
    {
        ToolOutput output = Score(answers);

        Assert.Equal((2, ""), (output.Exit, output.Out));
        Assert.Contains(message, output.Error);
    }

    [Fact]
    public void EachColumnSettlesItsOwnDecimalSeparator() => Assert.Equal(
        605_000,
        Score("problem;pf;cov;calls\nexact;0.01;0,1;10.000\nexact;0.01;0,1;1.200.000").Number("scores.0.mean_calls"));

    [Fact]
    public void WhatIsLeftOutIsMentioned()
    {
        string messages = Score("problem,pf,covv\nexact,0.01,0.1").Error;

        Assert.Contains("covv", messages);
        Assert.Contains("no row for 1 of 2", messages);
    }

    [Fact]
    public void ASolversNameStaysText()
    {
        string answers = Clean.Replace("mine", "=1+1\e[2J");

        Assert.Contains("\n'=1+1", Hpcrel.Pipe(answers, Arguments("csv")).Out);
        Assert.DoesNotContain('\e', Hpcrel.Pipe(answers, Arguments("text")).Out);
    }

    private ToolOutput Score(string answers) => Hpcrel.Pipe(answers, Arguments("json"));

    private string[] Arguments(string format) =>
        ["bench", "--from", scratch.Folder, "--score", "-", "--format", format];
}
