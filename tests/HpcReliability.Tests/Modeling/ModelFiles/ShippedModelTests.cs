namespace HpcReliability.Tests.Modeling.ModelFiles;

public class ShippedModelTests
{
    private static readonly Dictionary<string, (int Line, string[] Mentions)> BadCases = new()
    {
        ["correlation-out-of-reach"] = (11, ["first", "second", "-0.5"]),
        ["copula-not-definite"] = (20, ["positive", "Nataf"]),
        ["misspelt-name"] = (8, ["'strenght'", "did you mean 'strength'"]),
        ["misspelt-key"] = (4, ["'trunkate'", "did you mean 'truncate'"]),
        ["circular-define"] = (10, ["alpha -> omega -> alpha"]),
    };

    public static TheoryData<string> BadCaseNames => [.. BadCases.Keys];

    /// <summary>Every model file of the repository, valid or not.</summary>
    internal static IEnumerable<string> AllFiles =>
        new[] { "benchmarks/problems", "benchmarks/speed", "tests/data", "examples" }
            .Select(Repository.PathOf)
            .Where(Directory.Exists)
            .SelectMany(folder => Directory.GetFiles(folder, "*.toml", SearchOption.AllDirectories))
            .Where(path => Path.GetFileName(path) != "expected.toml")
            .Order();

    internal static IEnumerable<string> ValidFiles => AllFiles.Where(
        path => !BadCases.ContainsKey(Path.GetFileNameWithoutExtension(path))
            && Path.GetFileName(Path.GetDirectoryName(path)) != "first-attempts");

    [Fact]
    public void EveryValidModelLoads()
    {
        Assert.True(ValidFiles.Count() > 60);
        Assert.All(ValidFiles, path =>
        {
            var model = Model.Load(path);
            Assert.Equal(model.Variables.Count, model.Compiled.Dimension);
            Assert.Equal(model.LimitStateNames.Count, model.Compiled.Modes.Length);
        });
    }

    [Theory]
    [MemberData(nameof(BadCaseNames))]
    public void ABadCaseGivesOneErrorWithFileLineAndCause(string name)
    {
        string path = Repository.PathOf($"tests/data/cases/{name}.toml");

        ModelError error = Assert.Single(Assert.Throws<ModelException>(() => Model.Load(path)).Errors);

        Assert.StartsWith($"{path}:{BadCases[name].Line}: ", error.ToString());
        Assert.All(BadCases[name].Mentions, word => Assert.Contains(word, error.Message));
    }
}
