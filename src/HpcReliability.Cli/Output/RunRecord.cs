using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using HpcReliability.Cli.Arguments;
using HpcReliability.Cli.Commands;
using HpcReliability.Execution.Clusters;

namespace HpcReliability.Cli.Output;

/// <summary>
/// The <c>run</c> object of a result: all that is needed to repeat it, and all that may differ between runs with the
/// same answer. The model's text belongs here on both counts, since its comments and layout change no answer.
/// </summary>
internal static class RunRecord
{
    public static string Sha256(string modelText) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(modelText)));

    public static void Write(Utf8JsonWriter json, Invocation call, Model model, RunInfo run)
    {
        json.WriteStartObject("run");
        json.WriteString("version", Tool.Version);
        json.WriteString("model_sha256", Sha256(model.Source!.Text));
        json.WriteNumber("seed", call.Options.Seed);
        json.WriteString("backend", Names.Of(run.Backend));
        json.WriteString("device", run.Device);
        json.WriteNumber("threads", run.Threads);
        json.Number("seconds", run.Seconds);
        WriteLongRun(json, call.Terminal.Cluster, run);
        WriteOptions(json, call);
        json.Objects("overrides", call.Overrides, change =>
        {
            json.WriteString("name", change.Name);
            json.Number("value", change.Value);
        });
        json.WriteString("model_file", model.Source.Name);
        json.WriteString("model", model.Source.Text);
        json.WriteEndObject();
    }

    /// <summary>The options that repeat a recorded run. A result cannot name one that writes a file.</summary>
    public static IEnumerable<string> ArgumentsOf(JsonElement run, ModelCommand command)
    {
        yield return $"{Common.Seed.Name}={run.GetProperty("seed")}";
        foreach (JsonElement change in run.GetProperty("overrides").EnumerateArray())
        {
            yield return $"{Common.Set.Name}={change.GetProperty("name")}={change.GetProperty("value")}";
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

    private static void WriteLongRun(Utf8JsonWriter json, Cluster? cluster, RunInfo run)
    {
        json.WriteNumber("resumed_samples", run.ResumedSamples);
        json.WriteNumber("ranks", cluster?.Size ?? 1);
        if (cluster?.Traffic is { } traffic)
        {
            json.WriteStartObject("mpi");
            json.WriteNumber("messages", traffic.Messages);
            json.WriteNumber("bytes", traffic.Bytes);
            json.WriteNumber("stage_bytes", traffic.StageBytes);
            json.WriteNumber("chunks", traffic.Chunks);
            json.Number("seconds", traffic.Seconds);
            json.WriteEndObject();
        }
    }

    private static void WriteOptions(Utf8JsonWriter json, Invocation call)
    {
        json.WriteStartObject("options");
        json.Number(Common.Cov.Key, call.Options.TargetCov);
        json.Count(Common.Samples.Key, call.Options.Samples);
        json.Count(Common.MaxSamples.Key, call.Options.MaxSamples);
        json.Number(Common.TimeLimit.Key, call.Options.TimeLimit?.TotalSeconds);
        foreach (Setting setting in call.Command.Settings)
        {
            bool recordedElsewhere = Common.Sampling.Contains(setting) || setting == Common.Set;
            if (setting.Role == SettingRole.Analysis && !recordedElsewhere && call.Arguments.Has(setting))
            {
                json.WritePropertyName(setting.Key);
                WriteAsTyped(json, setting, call.Arguments);
            }
        }

        json.WriteEndObject();
    }

    private static void WriteAsTyped(Utf8JsonWriter json, Setting setting, ParsedArguments given)
    {
        if (setting.Value is null)
        {
            json.WriteBooleanValue(true);
        }
        else if (setting.Repeatable)
        {
            json.WriteStartArray();
            foreach (string text in given.All(setting))
            {
                json.WriteStringValue(text);
            }

            json.WriteEndArray();
        }
        else
        {
            json.WriteStringValue(given.Text(setting));
        }
    }
}
