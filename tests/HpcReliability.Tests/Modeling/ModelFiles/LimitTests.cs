using HpcReliability.Modeling.Formulas;

namespace HpcReliability.Tests.Modeling.ModelFiles;

public class LimitTests
{
    private const string G = "[limit_states]\ng = ";

    [Fact]
    public void ASumOfTenThousandTermsWorks() => Assert.Equal(
        50_005_000, OnSmallStack(
            () => ModelProbe.OfFormula(string.Join(" + ", Enumerable.Range(1, 10_000).Select(k => $"{k} * x")))).G(1));

    [Fact]
    public void DefinitionsThatEachUseTheLastTwiceStaySmall()
    {
        string chain = string.Concat(
            Enumerable.Range(1, 20_000).Reverse().Select(k => $"d{k} = '(d{k - 1} + d{k - 1}) / 2 + 1'\n"));

        Model model = OnSmallStack(() => Model.Parse($"{ModelProbe.StandardX}[define]\n{chain}d0 = 'x'\n{G}'d20000'"));

        Assert.Equal(20_003, model.G(3));
        Assert.InRange(model.Compiled.Graph.Count, 60_000, 60_020);
    }

    [Theory]
    [InlineData("(", ")")]
    [InlineData("abs(", ")")]
    [InlineData("+", "")]
    [InlineData("1^", "")]
    [InlineData("if(x < 9, ", ", 0)")]
    [InlineData("if(0 < ", ", 1, 0)")]
    public void NestingWorksUpToItsLimitAndIsRefusedBeyond(string open, string close)
    {
        Assert.Equal(1, OnSmallStack(() => Nested(FormulaParser.MaxNesting - 1)).G(1));
        Assert.Contains(
            "limit of 256", OnSmallStack(() => Assert.Throws<ModelException>(() => Nested(50_000))).Message);

        Model Nested(int depth) => ModelProbe.OfFormula($"{Repeat(open, depth)}x{Repeat(close, depth)}");
    }

    [Theory]
    [InlineData("a = ", "[", "limit of 32")]
    [InlineData("a = ", "{a = ", "limit of 32")]
    [InlineData("", "{\"a\": ", "limit of 32")]
    [InlineData("", "a.", "limit of 32")]
    [InlineData("a = [", "1,1,1,1,1,1,", "500,000 values")]
    [InlineData("[system]\nfails = '''", "yielding | ", "1,000,000 characters")]
    [InlineData("[system]\nfails = '''", "any(", "limit of 256")]
    [InlineData("[system]\nfails = '''", "!(", "limit of 256")]
    [InlineData(G + "'''", "x<0|x<0&(", "limit of 256")]
    [InlineData(G + "'''", "or(x<", "limit of 256")]
    [InlineData(G + "'''", "interp(", "limit of 256")]
    [InlineData("", "?\n=\n", "stopped after 500 errors")]
    [InlineData("[variables]\n'R[1..10001]' = { dist = 'normal', mean = 0, sd = 1 }", "", "10,000 variables")]
    [InlineData("[limit_states]\n'g[1..1e9]' = '1'", "", "10,000 limit states")]
    [InlineData(ModelProbe.StandardX + G + "'sum(i = 1..1e9, sum(j = 1..1e9, x))'", "", "3,000,000 terms")]
    [InlineData(
        "[variables]\n'R[1..1001]' = { dist = 'normal', mean = 0, sd = 1 }\n[[correlation]]\nbetween = ['R', "
        + "'R']\nrho = 0.1",
        "",
        "1,000 correlated")]
    public void ALimitIsNamedWhenItIsPassed(string start, string repeated, string limit)
    {
        string text = start + Repeat(repeated, 100_000)
            + (start.EndsWith("'''", StringComparison.Ordinal) ? "'''" : "");

        Assert.Contains(limit, OnSmallStack(() => Assert.Throws<ModelException>(() => Model.Parse(text))).Message);
    }

    [Fact]
    public void AnOversizedStreamIsNotReadToItsEnd()
    {
        var stream = new MemoryStream(new byte[20 << 20]);

        Assert.Contains("8 MB", Assert.Throws<ModelException>(() => Model.Load(stream)).Message);
        Assert.InRange(stream.Position, 8 << 20, 9 << 20);
    }

    private static string Repeat(string text, int count) => string.Concat(Enumerable.Repeat(text, count));

    // Half of the smallest stack that .NET gives a thread by default.
    private static T OnSmallStack<T>(Func<T> work)
    {
        var task = new Task<T>(work);
        var thread = new Thread(task.RunSynchronously, maxStackSize: 512 << 10);
        thread.Start();
        thread.Join();
        return task.GetAwaiter().GetResult();
    }
}
