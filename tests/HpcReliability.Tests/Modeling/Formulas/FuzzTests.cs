using System.Globalization;
using HpcReliability.Tests.Modeling.ModelFiles;

namespace HpcReliability.Tests.Modeling.Formulas;

/// <summary>Every input gives a model or a located error, and a well-formed one gives the right model.</summary>
public class FuzzTests
{
    private const string Head = """
        [parameters]
        n = 3
        [variables]
        x = { dist = "normal", mean = 0, sd = 1 }
        "R[1..n]" = { dist = "normal", mean = 0, sd = 1 }
        [limit_states]
        a = "x"
        "m[1..n]" = "R[i]"

        """;

    private static readonly string[] Words =
    [
        "x", "R", "n", "i", "a", "m", "pi", "1", "2.5", "1e", "0", "999", "(", ")", "(", ")", "[", "]", ",", " ", "..",
        "=", "+", "-", "*", "/", "^", "**", "<", ">=", "|", "&", "%", "²", "⁻", "−", "σ", "\uD83D", "\n", "if(", "sum(",
        "min(", "sqrt(", "any(", "all(", "i = 1..n,", "R[i]", "m[i]", "\\", "\t", "√", ".",
    ];

    [Theory]
    [InlineData("g = ")]
    [InlineData("[system]\nfails = ")]
    public void RandomWordsGiveAModelOrALocatedError(string key)
    {
        var random = new Random(1);
        int models = Enumerable.Range(0, 6000).Count(_ =>
            Loads($"{Head}{key}'''{string.Concat(random.GetItems(Words, random.Next(1, 9)))}'''"));

        Assert.InRange(models, 10, 5000);
    }

    [Fact]
    public void DamagedFilesGiveAModelOrALocatedError()
    {
        var random = new Random(2);
        string[] signs = [.. Words, "\"", "'", "{", "}", "#", ":", "“", "\"\"\"", "[[", "null", "inf", "\\u12"];
        string[] files = [FormatVersionTests.SampleText("toml"), FormatVersionTests.SampleText("json")];
        int models = Enumerable.Range(0, 3000).Count(_ =>
        {
            string text = files[random.Next(2)];
            for (int edits = random.Next(1, 4); edits > 0; edits--)
            {
                int at = random.Next(text.Length - 3);
                text = text.Remove(at, random.Next(3))
                    .Insert(at, random.Next(3) == 0 ? "" : signs[random.Next(signs.Length)]);
            }

            return Loads(text);
        });

        Assert.InRange(models, 10, 2900);
    }

    [Fact]
    public void ARandomFormulaHasTheValueOfItsTree()
    {
        var random = new Random(3);
        for (int i = 0; i < 1000; i++)
        {
            double x = random.NextDouble() + 0.5;
            (string text, _, double value) = Formula(random, x, depth: 4);
            Assert.True(value.Equals(ModelProbe.OfFormula(text).G(x)), text);
        }
    }

    [Fact]
    public void ARandomSystemFailsWhenItsTreeIsTrue()
    {
        var random = new Random(4);
        for (int i = 0; i < 500; i++)
        {
            double[] u = random.GetItems([-1.0, 1.0], 4);
            (string text, _, bool fails) = System(random, u, depth: 3);
            Assert.True(fails == Model.Parse($"{Head}[system]\nfails = '{text}'").G(u) <= 0, text);
        }
    }

    private static bool Loads(string text)
    {
        Exception? thrown = Record.Exception(() => Model.Parse(text, "m.toml"));
        int lines = text.Count(sign => sign == '\n') + 1;
        Assert.True(
            thrown is null
                || (
                    thrown is ModelException { Errors: [_, ..] errors }
                        && errors.All(e => e.Line >= 1 && e.Line <= lines)),
            $"{text}\n{thrown}");
        return thrown is null;
    }

    // Parentheses are written only where precedence needs them.
    private static (string Text, int Precedence, double Value) Formula(Random random, double x, int depth)
    {
        if (depth == 0)
        {
            double number = random.Next(1, 40) / 8.0;
            return random.Next(2) == 0 ? ("x", 3, x) : (number.ToString(CultureInfo.InvariantCulture), 3, number);
        }

        var (a, b) = (Formula(random, x, random.Next(depth)), Formula(random, x, depth - 1));
        return random.Next(6) switch
        {
            0 => ($"{Wrap(a, 0)} + {Wrap(b, 1)}", 0, a.Value + b.Value),
            1 => ($"{Wrap(a, 0)}-{Wrap(b, 1)}", 0, a.Value - b.Value),
            2 => ($"{Wrap(a, 1)} * {Wrap(b, 2)}", 1, a.Value * b.Value),
            3 => ($"{Wrap(a, 1)}/{Wrap(b, 2)}", 1, a.Value / b.Value),
            4 => ($"-{Wrap(b, 2)}", 2, -b.Value),
            _ => ($"max({a.Text}, {b.Text})", 3, Math.Max(a.Value, b.Value)),
        };
    }

    private static (string Text, int Precedence, bool Value) System(Random random, double[] u, int depth)
    {
        if (depth == 0)
        {
            int mode = random.Next(4);
            return (mode == 0 ? "a" : $"m[{mode}]", 2, u[mode] <= 0);
        }

        var (a, b) = (System(random, u, random.Next(depth)), System(random, u, depth - 1));
        return random.Next(4) switch
        {
            0 => ($"{a.Text} | {b.Text}", 0, a.Value || b.Value),
            1 => ($"{Wrap(a, 1)} & {Wrap(b, 1)}", 1, a.Value && b.Value),
            2 => ($"any({a.Text}, {b.Text})", 2, a.Value || b.Value),
            _ => ($"all({a.Text}, {b.Text})", 2, a.Value && b.Value),
        };
    }

    private static string Wrap<T>((string Text, int Precedence, T Value) part, int needed) =>
        part.Precedence < needed ? $"({part.Text})" : part.Text;
}
