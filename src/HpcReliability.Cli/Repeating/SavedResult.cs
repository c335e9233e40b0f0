using System.Text.Json;
using HpcReliability.Cli.Arguments;
using HpcReliability.Cli.Commands;
using HpcReliability.Cli.Output;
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

    public static SavedResult Read(string path, Terminal terminal)
    {
        string name = InputFile.NameOf(path);
        using Stream stream = InputFile.Open(path, terminal);
        string text = TextDecoder.Read(stream, MostBytes)
            ?? throw new UsageException($"{name}: a result may hold at most {MostBytes >> 20} MB.");
        try
        {
            return From(JsonElement.Parse(text));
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

    private static SavedResult From(JsonElement root)
    {
        int schema = root.GetProperty("schema").GetInt32();
        if (schema != JsonOutput.Schema)
        {
            throw new UsageException(
                $"this result has schema {schema}, and hpcrel {Tool.Version} reads {JsonOutput.Schema}.");
        }

        string name = root.GetProperty("command").ToString();
        ModelCommand command = Tool.Commands.OfType<ModelCommand>().FirstOrDefault(known => known.Name == name)
            ?? throw new UsageException(
                $"only the result of a command that reads a model can be repeated, not '{name}'.");
        JsonElement run = root.GetProperty("run");
        string model = run.GetProperty("model").ToString();
        return RunRecord.Sha256(model) == run.GetProperty("model_sha256").GetString()
            ? new SavedResult(root, [name, "-", .. RunRecord.ArgumentsOf(run, command)], model, Reason(root, run))
            : throw new UsageException(
                "run.model does not match run.model_sha256: the result was changed after it was saved.");
    }

    private static string? Reason(JsonElement root, JsonElement run)
    {
        if (root.GetProperty("status").GetString() == Names.Of(Status.Interrupted))
        {
            return "The saved run was interrupted, and the repeat was not.";
        }

        if (run.GetProperty("options").TryGetProperty(Common.TimeLimit.Key, out JsonElement limit)
            && limit.ValueKind == JsonValueKind.Number)
        {
            return "The run had a time limit. How far it gets in that time depends on the machine.";
        }

        string version = run.GetProperty("version").ToString();
        return version == Tool.Version ? null : $"The result is from version {version}, and this is {Tool.Version}.";
    }
}
