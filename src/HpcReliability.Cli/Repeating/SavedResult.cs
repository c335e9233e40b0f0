using System.Text.Json;
using HpcReliability.Cli.Arguments;
using HpcReliability.Cli.Dispatch;
using HpcReliability.Cli.Shell;
using HpcReliability.Reporting.Documents;
using HpcReliability.Reporting.Formats;
using HpcReliability.Text;

namespace HpcReliability.Cli.Repeating;

/// <summary>A JSON result read back.</summary>
/// <param name="Root">All of it.</param>
/// <param name="Arguments">The command line that repeats it, with the model on standard input.</param>
/// <param name="ModelText">The model.</param>
/// <param name="ReasonToDiffer">What in the record would explain another answer; null if nothing.</param>
internal sealed record SavedResult(JsonElement Root, string[] Arguments, string ModelText, string? ReasonToDiffer)
{
    private const int MostBytes = 512 << 20;

    public string Version => Root.GetProperty("run").GetProperty("version").ToString();

    public bool IsOtherVersion => Version != RunRecord.Version;

    /// <summary>The command line that verifies the model instead, with the same overrides and precision.</summary>
    public IEnumerable<string> VerifyArguments => ["verify", "-", .. Arguments.Where(argument =>
        Common.Sampling.Append(Common.Set).Append(SolverSettings.MaxCalls)
            .Any(setting => argument.Split('=')[0] == setting.Name))];

    /// <summary>Call it once the repeat has shown that the model and its overrides are valid.</summary>
    public Model LoadModel() => Model.Parse(ModelText).With(Common.OverridesOf(new ParsedArguments(
        null, new Dictionary<string, string[]> { [Common.Set.Name] = [.. OverridesOf(Root.GetProperty("run"))] })));

    public static SavedResult Read(string path, Terminal terminal, IReadOnlyList<ToolCommand> commands)
    {
        string name = InputFile.NameOf(path);
        using Stream stream = InputFile.Open(path, terminal);
        string text = TextDecoder.Read(stream, MostBytes)
            ?? throw new UsageException($"{name}: a result may hold at most {MostBytes >> 20} MB.");
        try
        {
            return From(JsonElement.Parse(text), commands);
        }
        catch (JsonException error)
        {
            throw new UsageException(
                $"{name}:{error.LineNumber + 1}: this is not JSON. Save a result with --format json.");
        }
        catch (Exception error) when (error is KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new UsageException(
                $"{name}: this is not a whole result of a model command. " +
                "It needs schema, command, status and run, with the model, options, overrides, seed and version.");
        }
        catch (UsageException error)
        {
            throw new UsageException($"{name}: {error.Message}");
        }
    }

    private static SavedResult From(JsonElement root, IReadOnlyList<ToolCommand> commands)
    {
        int schema = root.GetProperty("schema").GetInt32();
        if (schema != JsonOutput.Schema)
        {
            throw new UsageException(
                $"this result has schema {schema}, and hpcrel {RunRecord.Version} reads {JsonOutput.Schema}.");
        }

        string name = root.GetProperty("command").ToString();
        ToolCommand command = commands.FirstOrDefault(known => known.IsOneAnalysis && known.Name == name)
            ?? throw new UsageException(
                $"only the result of a command that reads a model can be repeated, not '{name}'.");
        JsonElement run = root.GetProperty("run");
        RefuseUnrepeatable(run);
        string model = run.GetProperty("model").ToString();
        return RunRecord.Sha256(model) == run.GetProperty("model_sha256").GetString()
            ? new SavedResult(root, [name, "-", .. ArgumentsOf(run, command)], model, Reason(root, run))
            : throw new UsageException(
                "run.model does not match run.model_sha256: the result was changed after it was saved.");
    }

    // Only the library writes such results.
    private static void RefuseUnrepeatable(JsonElement run)
    {
        if (run.GetProperty("model").ValueKind == JsonValueKind.Null)
        {
            throw new UsageException("this model was built in C#, so the result does not hold its text.");
        }

        if (run.TryGetProperty("part_of", out JsonElement whole))
        {
            throw new UsageException($"this is one step of a {whole} analysis. Save and repeat the whole result.");
        }

        if (run.GetProperty("overrides").EnumerateArray().Any(change => change.TryGetProperty("distribution", out _)))
        {
            throw new UsageException("a distribution of this model was replaced in C#, which the tool cannot do.");
        }
    }

    private static IEnumerable<string> OverridesOf(JsonElement run) => run.GetProperty("overrides").EnumerateArray()
        .Select(change => $"{change.GetProperty("name")}={change.GetProperty("value")}");

    /// <summary>The options that repeat a recorded run. A result cannot name one that writes a file.</summary>
    private static IEnumerable<string> ArgumentsOf(JsonElement run, ToolCommand command)
    {
        yield return $"{Common.Seed.Name}={run.GetProperty("seed")}";
        foreach (string change in OverridesOf(run))
        {
            yield return $"{Common.Set.Name}={change}";
        }

        foreach (JsonProperty option in run.GetProperty("options").EnumerateObject())
        {
            Setting setting =
                command.Settings.FirstOrDefault(s => s.Key == option.Name && s.Role == SettingRole.Analysis)
                ?? throw new UsageException($"run.options.{option.Name} is not an option that {command.Name} records.");
            JsonElement[] values = option.Value.ValueKind switch
            {
                JsonValueKind.Null or JsonValueKind.False => [],
                JsonValueKind.Array => [.. option.Value.EnumerateArray()],
                _ => [option.Value],
            };
            foreach (JsonElement value in values)
            {
                yield return setting.Value is null ? setting.Name : $"{setting.Name}={value}";
            }
        }
    }

    private static string? Reason(JsonElement root, JsonElement run)
    {
        string version = run.GetProperty("version").ToString();
        if (root.GetProperty("status").GetString() == Names.Of(Status.Interrupted))
        {
            return "The saved run was interrupted, and the repeat was not.";
        }

        if (run.GetProperty("options").TryGetProperty(Common.TimeLimit.Key, out JsonElement limit)
            && limit.ValueKind == JsonValueKind.Number)
        {
            return "The run had a time limit. How far it gets in that time depends on the machine.";
        }

        return version == RunRecord.Version ? null
            : $"The result is from version {version}, and this is {RunRecord.Version}.";
    }
}
