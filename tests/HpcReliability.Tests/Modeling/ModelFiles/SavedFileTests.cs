using System.Text;

namespace HpcReliability.Tests.Modeling.ModelFiles;

/// <summary>A file as people save it gives the same model as a clean one.</summary>
public class SavedFileTests
{
    private const string Clean = """
        title = "Rod"
        [parameters]
        d = 20.0
        [variables]
        R = { dist = "lognormal", mean = 300.0, cov = 0.07 }
        S = { dist = "gumbel_min", mean = -1500.0, sd = 2.5, truncate = [-inf, 0.0] }
        [limit_states]
        g = "R * d - S"
        [[correlation]]
        between = ["R", "S"]
        rho = -0.2

        """;

    static SavedFileTests() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    [Theory]
    [InlineData("\n", "\r\n")]
    [InlineData("\n", "\r")]
    [InlineData("\n", "\r\r\n")]
    [InlineData("\n", " \t\n\n\u3000")]
    [InlineData("\n", "\u2028")]
    [InlineData("\n", "\u0085")]
    [InlineData("\n", "\n\f")]
    [InlineData(" ", "\u00A0")]
    [InlineData("dist", "DIST")]
    [InlineData("[limit_states]", "[Limit States]")]
    [InlineData("[[correlation]]", "[CORRELATION]")]
    [InlineData("lognormal", "Log-Normal")]
    [InlineData("gumbel_min", "Gumbel Min")]
    [InlineData(".0,", ",")]
    [InlineData("20.0", "\"20\"")]
    [InlineData("20.0", "\"2×10¹\"")]
    [InlineData("0.07", "\"7%\"")]
    [InlineData("0.07", "7 %")]
    [InlineData("0.07", "\"0,07\"")]
    [InlineData("0.07", ".07")]
    [InlineData("2.5", "2,5")]
    [InlineData("1500.0", "1,500.0")]
    [InlineData("-", "−")]
    [InlineData("-", "–")]
    [InlineData("*", "×")]
    [InlineData("\"", "'")]
    [InlineData("\"", "”")]
    [InlineData("\"lognormal\"", "“lognormal\"")]
    [InlineData("\"lognormal\"", "\"lognormal”")]
    [InlineData("\"R * d - S\"", "\"R * d - S”")]
    [InlineData("[\"R\", \"S\"]", "[„R“, ‘S’]")]
    [InlineData(" = ", "＝")]
    [InlineData(", ", ",\n")]
    [InlineData("[\"R\",", "[\"Ｒ\",")]
    [InlineData("title", "```toml\ntitle")]
    [InlineData("g =", "\"Yield at the weld (1)\" =")]
    [InlineData("[limit_states]\ng =", "[system]\nfails = 'toe-2a|toe-2a'\n[limit_states]\ntoe-2a =")]
    public void AVariantGivesTheSameModel(string clean, string variant)
    {
        Assert.Contains(clean, Clean);
        AssertSameAsClean(Model.Parse(Clean.Replace(clean, variant)));
    }

    [Theory]
    [InlineData("utf-8", true, "σ_y 降伏")]
    [InlineData("utf-16", true, "σ_y 降伏")]
    [InlineData("utf-16", false, "σ_y 降伏")]
    [InlineData("utf-16BE", true, "σ_y 降伏")]
    [InlineData("utf-16BE", false, "σ_y 降伏")]
    [InlineData("utf-32", true, "σ_y 降伏")]
    [InlineData("windows-1252", false, "Zugstab für Brücke")]
    [InlineData("windows-1252", false, "Générateur “b” – 20°C")]
    [InlineData("windows-1252", false, "Générateur")]
    [InlineData("shift_jis", false, "表示能力")]
    [InlineData("shift_jis", false, "タイロッドの降伏")]
    [InlineData("shift_jis", false, "σ")]
    [InlineData("euc-jp", false, "タイロッドの降伏")]
    public void AnEncodingIsRecognised(string name, bool marked, string title)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean.Replace("Rod", title))];

        var model = Model.Load(new MemoryStream(bytes));

        Assert.Equal(title, model.Title);
        Assert.Empty(model.Warnings);
        AssertSameAsClean(model);
    }

    [Theory]
    [InlineData("σ_y")]
    [InlineData("降伏応力")]
    [InlineData("भार")]
    [InlineData("𝜎₁")]
    [InlineData("gamma")]
    public void ANameMayUseAnyScriptWithoutQuotes(string name) =>
        AssertSameAsClean(Model.Parse(Clean.Replace("\nS =", $"\n{name} =").Replace("S\"", $"{name}\"")));

    [Theory]
    [InlineData("Gumbel max", "gumbel")]
    [InlineData("Fréchet", "frechet")]
    public void ADistributionMayBeNamedAsInAPaper(string written, string meant) =>
        Assert.Equal(meant, Model.Parse(Clean.Replace("lognormal", written)).Variables[0].Distribution.Name);

    [Fact]
    public void AStrayByteDoesNotSpoilUtf8() =>
        AssertSameAsClean(
            Model.Load(new MemoryStream([.. Encoding.UTF8.GetBytes(Clean.Replace('-', '−') + "# "), 0xB0])));

    [Fact]
    public void AnUnrecognisedCodePageKeepsItsNumbersAndGetsAWarning()
    {
        var model = Model.Load(new MemoryStream(Encoding.GetEncoding(1251).GetBytes(Clean.Replace("Rod", "Стержень"))));

        AssertSameAsClean(model);
        Assert.Equal("garbled-text", Assert.Single(model.Warnings).Code);
    }

    [Fact]
    public void PythonsJsonIsRead() => AssertSameAsClean(Model.Parse("""
        {"parameters": {"d": 20}, "title": null, "variables": {"R": {"dist": "lognormal", "mean": 300, "cov": 0.07},
         "\u03c3": {"dist": "gumbel_min", "mean": -1500,"sd": 2.5,"truncate": [-Infinity,0]}},
         "limit_states": {"g": "R * d - σ"}, "correlation": [{"between": ["R", "σ"], "rho": -0.2}]}
        """));

    private static void AssertSameAsClean(Model model) => Assert.Equal(Model.Parse(Clean).G(1, -2), model.G(1, -2));
}
