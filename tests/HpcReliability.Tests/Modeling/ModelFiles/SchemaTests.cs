using System.Text.Json;
using System.Text.Json.Nodes;
using HpcReliability.Modeling.Distributions;
using Json.Schema;
using Tomlyn;
using Tomlyn.Model;

namespace HpcReliability.Tests.Modeling.ModelFiles;

/// <summary>Tomlyn reads the TOML here, so these tests also hold our own parser against an independent one.</summary>
public class SchemaTests
{
    private static readonly JsonSchema Schema = JsonSchema.FromFile(Repository.PathOf("schemas/model.schema.json"));

    [Fact]
    public void EveryValidModelInStandardSpellingConforms() => Assert.All(
        ShippedModelTests.ValidFiles.Where(path => Path.GetFileName(path) != "other-spellings.toml"),
        path => Assert.True(Conforms(AsJson(File.ReadAllText(path))), path));

    [Fact]
    public void AMisspeltKeyDoesNotConform() =>
        Assert.False(Conforms(AsJson(File.ReadAllText(Repository.PathOf("tests/data/cases/misspelt-key.toml")))));

    [Fact]
    public void TheSchemaAllowsExactlyTheKeysThatEachDistributionTakes()
    {
        string[][] allForms =
        [
            .. DistributionCatalog.Names.SelectMany(DistributionCatalog.FormsOf), ["mean", "sd", "cov"],
            ["mean", "sd", "shift"], ["mean", "sd", "max_of"],
        ];
        foreach (string name in DistributionCatalog.Names)
        {
            foreach (string[] form in allForms.DistinctBy(string.Concat))
            {
                string[] own = [.. form.Except(DistributionCatalog.ModifiersOf(name))];
                string keys = string.Concat(
                    form.Select(key => $"{key} = {(DistributionCatalog.IsList(name, key) ? "[1]" : "1")}\n"));
                Assert.Equal(
                    DistributionCatalog.FormsOf(name).Any(own.SequenceEqual) || IsShiftedByLocation(name, form),
                    Conforms(AsJson($"limit_states.g = 'x'\n[variables.x]\ndist = '{name}'\n{keys}")));
            }
        }
    }

    [Fact]
    public void EveryValidModelMeansTheSameAsTomlynsReadingOfItInJson() =>
        Assert.All(ShippedModelTests.ValidFiles, path => AssertSameAsJson(File.ReadAllText(path)));

    [Fact]
    public void TheRarerFormsOfTomlAreRead() => AssertSameAsJson("""""
        title = """
        A "quoted" \u03C3 \
           and\ttab"""" # comment
        [ variables . 'x' ]
        dist = 'normal'
        "mean" = +1_000
        sd = 2E-1
        truncate = [
            999.5, # why
            inf,
        ]
        [variables]
        y.dist = "normal"
        y.mean = -0.5
        y.sd = 1
        [limit_states]
        g = '''x
            - y'''
        """"");

    private static bool IsShiftedByLocation(string name, string[] form) =>
        name is "exponential" or "rayleigh" && form is ["location", "scale"];

    private static void AssertSameAsJson(string toml)
    {
        (Model ours, Model theirs) = (Model.Parse(toml), Model.Parse(AsJson(toml).ToJsonString()));
        double[] u = [.. ours.Variables.Select((_, i) => Math.Sin(i + 1))];
        Assert.Equal(theirs.Title, ours.Title);
        Assert.Equal(theirs.X(u), ours.X(u));
        Assert.Equal(theirs.G(u), ours.G(u));
    }

    private static bool Conforms(JsonNode model) => Schema.Evaluate(JsonSerializer.SerializeToElement(model)).IsValid;

    private static JsonNode AsJson(string toml) => Convert(TomlSerializer.Deserialize<TomlTable>(toml));

    private static JsonNode Convert(object value) => value switch
    {
        TomlTable table => new JsonObject(table.Select(entry => KeyValuePair.Create(entry.Key, Convert(entry.Value)))),
        string text => text,
        System.Collections.IEnumerable list => new JsonArray([.. list.Cast<object>().Select(Convert)]),
        double number => double.IsFinite(number) ? number : null,
        _ => (long)value,
    };
}
