namespace HpcReliability.Tests.Modeling.ModelFiles;

public class ErrorTests
{
    private const string Valid = """
        title = "t"
        [parameters]
        p = 1
        [variables]
        x = { dist = "normal", mean = 1, sd = 1 }
        y = { dist = "normal", mean = "p", sd = 1 }
        [define]
        d = "x + y"
        [limit_states]
        first = "d"
        second = "y"
        [system]
        fails = "first | second"
        [[correlation]]
        between = ["x", "y"]
        rho = 0.5
        """;

    [Theory]
    [InlineData("title", "titel", 1, "did you mean 'title'")]
    [InlineData("title = \"t\"", "undefined = \"fail\"", 1, "did you mean 'fails'")]
    [InlineData("\"t\"", "\"t", 1, "closing quote")]
    [InlineData("\"t\"", "\"C:\\models\"", 1, "backslash")]
    [InlineData("[variables]", "[variabels]", 4, "did you mean 'variables'")]
    [InlineData("[variables]", "[inputs]", 4, "use one of")]
    [InlineData("[variables]", "[variables", 4, "expected ']'")]
    [InlineData("p = 1", "p = 1,500", 3, "decimal comma")]
    [InlineData("p = 1", "p = nan", 3, "not a number")]
    [InlineData("p = 1", "p = \"x\"", 3, "must be a number")]
    [InlineData("p = 1", "p = 1\npi = 3", 4, "built in")]
    [InlineData("p = 1", "p = 1\n\"a-b\" = 3", 4, "cannot be a name")]
    [InlineData("p = 1", "p = 1\nundefined = \"safe\"", 4, "top of the file")]
    [InlineData("rho = 0.5", "rho = 0.5\nundefined = \"safe\"", 17, "top of the file")]
    [InlineData("mean = 1,", "mean = 1, MEAN = 2,", 5, "twice")]
    [InlineData("mean = 1,", "mean = 1, cov = 2,", 5, "do not go together")]
    [InlineData("mean = 1,", "mean = 1", 5, "comma missing")]
    [InlineData("mean = 1, sd = 1 }", "mean = 1, sd = 1", 5, "'}'")]
    [InlineData("mean = 1, sd", "mean = 0, cov", 5, "mean is 0")]
    [InlineData("mean = 1, sd = 1", "mean = 1, sd = -1", 5, "sd")]
    [InlineData("mean = 1,", "mean = 1, truncate = [0,5, 1,5],", 5, "decimal point")]
    [InlineData("\"normal\", mean = 1", "\"nromal\", mean = 1", 5, "did you mean 'normal'")]
    [InlineData("dist = \"normal\", mean = 1", "mean = 1", 5, "needs 'dist'")]
    [InlineData("mean = \"p\"", "mean = \"d\"", 8, "circular: d -> y -> d")]
    [InlineData("mean = \"p\"", "mean = \"sqrt(-p)\"", 6, "NaN")]
    [InlineData("[define]", "[define]\nx = \"1\"", 8, "taken by a variable on line 5")]
    [InlineData("\"x + y\"", "\"d + y\"", 8, "circular: d -> d")]
    [InlineData("\"x + y\"", "x + y", 8, "needs quotes")]
    [InlineData("second = \"y\"", "second = \"y\"\nfirst = \"x\"", 12, "taken by a limit state")]
    [InlineData("| second", "| secnd", 13, "did you mean 'second'")]
    [InlineData("| second", "+ second", 13, "'|' or '&'")]
    [InlineData("fails =", "fail =", 13, "did you mean 'fails'")]
    [InlineData("[\"x\", \"y\"]", "[\"x\", \"x\"]", 15, "itself")]
    [InlineData("[\"x\", \"y\"]", "[\"x\", \"p\"]", 15, "not a variable")]
    [InlineData("[\"x\", \"y\"]", "[\"x\", \"Y\"]", 15, "'y' is another name")]
    [InlineData("0.5", "1.5", 15, "between -1 and 1")]
    [InlineData("rho = 0.5", "", 14, "needs 'rho'")]
    [InlineData("0.5", "0.5\n[[correlation]]\nbetween = [\"y\", \"x\"]\nrho = 0", 18, "see line 15")]
    public void OneFaultGivesOneErrorOnItsLine(string right, string wrong, int line, string cause)
    {
        ModelError error = Assert.Single(ModelProbe.ErrorsOf(Valid.Replace(right, wrong)));

        Assert.Contains(cause, error.Message);
        Assert.Equal(("m.toml", line), (error.File, error.Line));
    }

    [Fact]
    public void ErrorsOfEveryStageAreReportedTogether()
    {
        string text = Valid.Replace("\"t\"", "t").Replace("1, sd = 1", "1, sd = -1").Replace("\"p\", sd", "\"p\", sdd")
            .Replace("x + y", "x + (y").Replace("\"d\"", "\"e + f\"").Replace("| second", "| third")
            .Replace("0.5", "2");

        Assert.Equal([1, 5, 6, 8, 10, 10, 13, 15], ModelProbe.ErrorsOf(text).Select(error => error.Line));
    }

    [Theory]
    [InlineData("{\n\"variables\": {\n\"x\": {\"dist\": \"normal\" \"mean\": 1}}}", 3, "expected ',' or '}'")]
    [InlineData(
        "{\"variables\": {\"x\": {\"dist\": \"normal\", \"mean\": 1, \"sd\": 1}},\n\"limit_states\": {\n\"g\": "
        + "\"\\ny\"}}",
        3,
        "unknown name 'y'")]
    [InlineData("PK\u0003\u0004\0\0x", 1, "not a text file")]
    [InlineData(ModelProbe.StandardX, 1, "no limit state")]
    public void OtherFilesGetLocatedErrors(string text, int line, string cause)
    {
        ModelError error = Assert.Single(ModelProbe.ErrorsOf(text));

        Assert.Contains(cause, error.Message);
        Assert.Equal(line, error.Line);
    }

    [Fact]
    public void AMessageHoldsNoControlCharacterOfTheFile() =>
        Assert.DoesNotContain('\e', ModelProbe.ErrorsOf("\"\\u001b[2J\" = 1\n" + Valid)[0].Message);

    [Fact]
    public void WhatIsNeverUsedIsNoticed()
    {
        var model = Model.Parse(Valid.Replace("first | second", "first").Replace("p = 1", "p = 1\nspare = 2"));

        Assert.Equal(["unused-limit-state", "unused-parameter"], model.Warnings.Select(warning => warning.Code));
        Assert.Contains("second", model.Warnings[0].Message);
        Assert.Empty(Model.Parse(Valid).Warnings);
    }
}
