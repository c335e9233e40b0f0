namespace HpcReliability.Tests.Modeling;

/// <summary>Models as a new user types them. Each runs after one round of the corrections that it is given.</summary>
public class FirstAttemptTests
{
    /// <summary>For each error in turn: what it advises, what was typed, and what follows from the advice.</summary>
    private static readonly Dictionary<string, (string Advice, string Typed, string Corrected)[]> Corrections = new()
    {
        ["slope"] = [],
        ["fat"] =
        [
            ("log_mean and log_sd", "mu = 0,", "log_mean = 0,"),
            ("log_mean and log_sd", "sigma = 0.25", "log_sd = 0.25"),
            ("write scale", "lambda", "scale"),
        ],
        ["pipe"] =
        [
            ("truncate = [x, inf]", "min = 0", "truncate = [0, inf]"),
            ("write only 'Pb - P'", "g = Pb", "Pb"),
            ("write '*' before 't'", "0.8t", "0.8 * t"),
        ],
        ["rc"] =
        [
            ("needs quotes", "As*fy*(d - 0.59*As*fy/(fc*b))/1e6", "'As*fy*(d - 0.59*As*fy/(fc*b))/1e6'"),
            ("write '*' before 'L'", ") L", ") * L"),
            ("did you mean 'limit_states'", "[limit_state]", "[limit_states]"),
        ],
        ["truss"] =
        [
            ("[i = 1..n]", "bar[i]", "bar[i = 1..5]"),
            ("remove the line", "type = \"series\"", ""),
        ],
    };

    public static TheoryData<string> Names => [.. Corrections.Keys];

    internal static string PathOf(string name) => Repository.PathOf($"tests/data/first-attempts/{name}.toml");

    [Theory]
    [MemberData(nameof(Names))]
    public void OneRoundOfCorrectionsIsEnough(string name)
    {
        string text = File.ReadAllText(PathOf($"first-go-{name}"));
        IReadOnlyList<ModelError> errors = (Record.Exception(() => Model.Parse(text)) as ModelException)?.Errors ?? [];

        Assert.Equal(Corrections[name].Length, errors.Count);
        foreach (((string advice, string typed, string corrected), ModelError error) in Corrections[name].Zip(errors))
        {
            Assert.Contains(advice, error.Message);
            text = text.Replace(typed, corrected, StringComparison.Ordinal);
        }

        Verification result = Reliability.Verify(Model.Parse(text), new() { TargetCov = 0.05, Threads = 1 });
        Assert.Equal(Status.Ok, result.Status);
        Assert.Equal(name == "rc", result.Warnings.Any(warning => warning.Code == WarningCodes.CovAsPercent));
    }
}
