using System.Text.Json;
using System.Text.Json.Nodes;
using HpcReliability.Cli.Repeating;

namespace HpcReliability.Tests.Released;

/// <summary>Results that 0.1.0 printed must repeat for ever, and their keys must stay.</summary>
public class ReleasedResultTests
{
    private static readonly string Folder = Repository.PathOf("tests/data/released/results");

    private static readonly Dictionary<string, string[]> Commands = File.ReadLines(Path.Combine(Folder, "commands.txt"))
        .Select(line => line.Split(": ")).ToDictionary(parts => parts[0], parts => parts[1].Split(' '));

    public static TheoryData<string> All => [.. Commands.Keys];

    public static TheoryData<string> OfModels => [.. Commands.Keys.Where(name => Stored(name)["calls"] is not null)];

    [Fact]
    public void EveryReleasedCommandHasAResult() => Assert.Equal(
        "assess bench design devices example repeat run sensitivity study sweep system verify".Split(' '),
        Commands.Keys.Select(name => (string)Stored(name)["command"]).Distinct().Order());

    [Theory]
    [MemberData(nameof(All))]
    public void EachKeyIsStillPrintedWithItsType(string name)
    {
        JsonElement stored = ElementOf(Stored(name)), today = Today(name);
        Assert.Empty(ResultSchema.Violations(stored));
        Assert.Empty(ResultSchema.Violations(today));
        Assert.Empty(Lost(new ValuePair("", stored, today)));
    }

    [Theory]
    [MemberData(nameof(OfModels))]
    public void AStoredResultRepeats(string name)
    {
        ToolOutput output = Hpcrel.Run("repeat", Path.Combine(Folder, $"{name}.json"), "--format=json");
        ResultSchema.AssertConforms(output);
        Assert.True(output.Exit == 0 && output["agrees"].GetBoolean(), output["contradictions"].ToString());
        Assert.Equal("0.1.0", output["saved_version"].GetString());
    }

    /// <summary>Another seed stands for any version that samples differently.</summary>
    [Theory]
    [MemberData(nameof(OfModels))]
    public void AStoredResultAgreesWithOtherSamples(string name)
    {
        ToolOutput output = Repeat(name, result => result["run"]["seed"] = 12345);
        Assert.True(output.Exit == 0, output.Out + output.Error);
    }

    [Fact]
    public void AgreementIsSaidInEveryFormat()
    {
        Assert.StartsWith("AGREES: this verify result is from version 0.1.0", With("text").Out);
        Assert.Matches(
            @"^same,identical,compared,differences,agrees,saved_version,contradictions\n" +
            @"false,false,\d+,\d+,true,0.1.0,0\n",
            With("csv").Out);
        ToolOutput json = With("json");
        Assert.Equal((false, true), (json["same"].GetBoolean(), json["agrees"].GetBoolean()));
        Assert.Contains(json["differences"].EnumerateArray(), each => each.GetProperty("key").GetString() == "pf");

        static ToolOutput With(string format) => Repeat("verify", result => result["run"]["seed"] = 8, format);
    }

    [Theory]
    [MemberData(nameof(OfModels))]
    public void AnyLostKeyIsNoticed(string name)
    {
        JsonNode result = Stored(name);
        JsonElement whole = ElementOf(result);
        foreach (JsonObject owner in Descendants(result).OfType<JsonObject>().Append(result.AsObject()).ToList())
        {
            foreach ((string key, JsonNode value) in owner.Where(member => member.Key != "run").ToList())
            {
                owner.Remove(key);
                var comparison = new Comparison(new ValuePair("", ElementOf(result), whole), isOtherVersion: true);
                Assert.True(comparison.Damage.Count > 0, $"{owner.GetPath()}.{key}");
                owner[key] = value;
            }
        }
    }

    /// <summary>A change of 1% is within the error of each sampled value here.</summary>
    [Theory]
    [InlineData("verify", "pf beta cov ci95.0 ci95.1 check.pf form.beta form.pf sorm.tvedt importance.A")]
    [InlineData("verify", "form.design_points.0.x.A form.design_points.0.u.A form.design_points.0.alpha.A")]
    [InlineData("run-form", "pf beta form.design_points.1.beta")]
    [InlineData("run-sorm", "pf sorm.breitung")]
    [InlineData("run-crude", "pf cov ci95.1 failures samples")]
    [InlineData("run-subset", "pf ci95.0")]
    [InlineData("system-ordering", "modes.1.pf modes.1.m modes.1.a modes.0.beta ordering.pf bounds.simple.1")]
    [InlineData("system", "correlations.1.0 modes.2.pf_form")]
    [InlineData("sensitivity", "variables.0.alpha variables.0.omission.sampled variables.0.dbeta_dsd")]
    [InlineData("sensitivity", "variables.0.omission.pf variables.0.omission.form parameters.1.dbeta")]
    [InlineData("design", "solved.value partial_factors.A design_values.A characteristic_factors.R[1]")]
    [InlineData("design-sampled", "solved.value partial_factors.S linear.as_given.beta")]
    [InlineData("sweep", "points.3.pf points.2.form.beta points.1.values.size axes.0.values.1")]
    public void AnEditedNumberIsNoticed(string name, string paths) => Assert.All(paths.Split(' '), path =>
    {
        ToolOutput output = Repeat(name, result =>
        {
            JsonNode number = path.Split('.').Aggregate(
                result, (node, key) => node is JsonArray ? node[int.Parse(key, null)] : node[key]);
            number.ReplaceWith((double)number * 1.01);
        });
        Assert.Equal(1, output.Exit);
    });

    /// <summary>These are whole and consistent results, but of a slightly different model.</summary>
    [Theory]
    [InlineData("run-crude", "size", 0.86, "pf")]
    [InlineData("run-cross-entropy", "size", 1.03, "pf")]
    [InlineData("run-crude-no-failure", "size", 0.4, "pf")]
    [InlineData("run-mean-value", "size", 1.001, "beta")]
    [InlineData("verify", "size", 1.051, "form.beta")]
    [InlineData("design", "K.mean", 0.901, "solved.value")]
    [InlineData("design-sampled", "S.sd", 0.85, "pf")]
    public void AResultThatTheRepeatContradictsIsDifferent(string name, string changed, double value, string key)
    {
        var change = new JsonObject { ["name"] = changed, ["value"] = value };
        ToolOutput output = Repeat(name, result => result["run"]["overrides"].AsArray().Add(change));
        Assert.Equal(1, output.Exit);
        Assert.Matches($@"(?s)^DIFFERENT.*\n{key} .*from version 0\.1\.0", output.Out);
    }

    [Fact]
    public void OnlyAWarningThatDecidesTheStatusMustStay()
    {
        Assert.Equal(1, Repeat("verify-doubtful", result => result["warnings"] = new JsonArray()).Exit);
        Assert.Equal(1, Repeat("verify-doubtful", result => result["status"] = "ok").Exit);
        ToolOutput output = Repeat("system-ordering", result => result["warnings"] = new JsonArray());
        Assert.Matches(@"(?s)^AGREES.*\nwarnings +none +unused-parameter", output.Out);
    }

    [Fact]
    public void AModeMayHaveSeveralDesignPoints()
    {
        JsonNode result = JsonNode.Parse(Hpcrel.Pipe(
            """
            variables."x[1..2]" = { dist = "normal", mean = 0, sd = 1 }
            limit_states = { both_sides = "3 - abs(x[1])", plane = "3 - x[2]" }
            """,
            "system", "-", "--cov=0.05", "--format=json").Out);
        (result["run"]["version"], result["run"]["seed"]) = ("0.0.1", 2);
        Assert.StartsWith("AGREES", Hpcrel.Pipe(result.ToJsonString(), "repeat", "-").Out);
    }

    [Fact]
    public void HowTheAnswerWasReachedMayChange() => Assert.Equal(0, Repeat("verify", result =>
    {
        (result["method"], result["calls"], result["check"], result["diagnosis"]) = ("line", 5, null, "Other words.");
        result["form"]["design_points"].AsArray().RemoveAt(2);
        result["key_of_another_version"] = 1;
    }).Exit);

    [Theory]
    [InlineData("pf", "\"small\"")]
    [InlineData("pf", "null")]
    [InlineData("pf", "1e999")]
    [InlineData("ci95", "[]")]
    [InlineData("samples", "null")]
    [InlineData("form", "[1]")]
    [InlineData("form", "null")]
    [InlineData("warnings", "[3]")]
    public void ADamagedValueIsADifferenceAndNoFault(string key, string json) =>
        Assert.Equal(1, Repeat("verify", result => result[key] = JsonNode.Parse(json)).Exit);

    private static JsonNode Stored(string name) =>
        JsonNode.Parse(File.ReadAllText(Path.Combine(Folder, $"{name}.json")));

    private static JsonElement ElementOf(JsonNode node) => JsonElement.Parse(node.ToJsonString());

    private static JsonElement Today(string name)
    {
        using var scratch = new Scratch();
        IEnumerable<string> args = Commands[name].Select(argument =>
            argument == "FOLDER" ? scratch.Folder
            : Path.GetExtension(argument) is ".toml" or ".json" ? Path.Combine(Folder, argument)
            : argument);

        // Only keys are compared, so the study need not spend its usual time on precision.
        string[] rough = name == "study" ? ["--cov=0.2"] : [];
        return Hpcrel.Run([.. args, .. rough, "--format=json"]).Json;
    }

    private static ToolOutput Repeat(string name, Action<JsonNode> edit, string format = "text")
    {
        JsonNode result = Stored(name);
        edit(result);
        return Hpcrel.Pipe(result.ToJsonString(), "repeat", "-", $"--format={format}");
    }

    // Null is of any type, and a list may have another length.
    private static IEnumerable<string> Lost(ValuePair pair) => (pair.Saved.ValueKind, pair.Repeated.ValueKind) switch
    {
        (JsonValueKind.Undefined, _) => [],
        (_, JsonValueKind.Undefined) => [pair.Key],
        (JsonValueKind.Null, _) or (_, JsonValueKind.Null) => [],
        (JsonValueKind.Object, JsonValueKind.Object) => pair.Members().SelectMany(member => Lost(member.Value)),
        (JsonValueKind.Array, JsonValueKind.Array) =>
            pair.Items().Take(pair.Repeated.GetArrayLength()).SelectMany(Lost),
        (JsonValueKind.True or JsonValueKind.False, JsonValueKind.True or JsonValueKind.False) => [],
        var (saved, today) => saved == today ? [] : [pair.Key],
    };

    private static IEnumerable<JsonNode> Descendants(JsonNode node)
    {
        IEnumerable<JsonNode> children = node switch
        {
            JsonObject owner => owner.Where(member => member.Key != "run").Select(member => member.Value),
            JsonArray list => list.Take(1),
            _ => [],
        };
        return children.SelectMany(child => Descendants(child).Prepend(child));
    }
}
