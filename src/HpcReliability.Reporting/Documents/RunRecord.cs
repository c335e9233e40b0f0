using System.Reflection;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using HpcReliability.Modeling;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Reporting.Documents;

/// <summary>
/// The <c>run</c> object of a result: all that is needed to repeat it, and all that may differ between runs with the
/// same answer. The model's text belongs here on both counts, since its comments and layout change no answer.
/// </summary>
internal sealed record RunRecord(string Command, Model Model, AnalysisOptions Options, RunInfo Run, long Calls)
{
    public static string Version =>
        typeof(RunRecord).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public IReadOnlyList<Override> Overrides { get; init; } = Model.Overrides;

    /// <summary>The options that only this command takes.</summary>
    public IReadOnlyList<RecordedOption> OwnOptions { get; init; } = [];

    /// <summary>As it was typed; null for a call of the library.</summary>
    public string? CommandLine { get; init; }

    /// <summary>The command that this result was a step of, and whose calls and time it shows.</summary>
    public string? PartOf { get; init; }

    /// <summary>The overrides in words.</summary>
    public string Changes => string.Join(", ", Overrides.Select(change =>
        $"{change.Name} = {change.Distribution?.ToString() ?? Figures.Number(change.Value, 15)}"));

    public string Hardware => Names.Of(Run.Backend) + (Run.Device is "" ? ", " : $" ({Run.Device}), ")
        + (Options.Cluster is { } cluster ? $"{Figures.Count(cluster.Size, "rank")} of " : "")
        + Figures.Count(Run.Threads, "thread");

    public string OptionsInWords => string.Join("; ", SamplingOptions.Where(option => option.Value is not null)
        .Select(option => $"{option.Key} {Figures.Number(option.Value, 15)}")
        .Concat(FurtherOptions.Select(option => string.Join(' ', [option.Key, .. option.Values]))));

    // A flag that is off is left out, so that a version without it can still repeat the result.
    private IReadOnlyList<RecordedOption> FurtherOptions =>
    [
        .. Options.Prove ? [new RecordedOption("prove")] : Array.Empty<RecordedOption>(),
        .. Options.IsCostly
            ? [new RecordedOption("max_calls", $"{Options.MaxCalls ?? AnalysisOptions.DefaultMaxCalls}")]
            : Array.Empty<RecordedOption>(),
        .. RecordedOption.OfTarget(Options),
        .. OwnOptions,
    ];

    private (string Key, double? Value)[] SamplingOptions =>
    [
        ("cov", Options.TargetCov), ("samples", Options.Samples), ("max_samples", Options.MaxSamples),
        ("time_limit", Options.TimeLimit?.TotalSeconds),
    ];

    /// <summary>The record of a call of the library, in the terms of the command that does the same.</summary>
    public static RunRecord Of(Result result)
    {
        Result counted = result.Origin!.Whole ?? result;
        return new RunRecord(CommandOf(result), result.Origin.Model, result.Origin.Options, counted.Run, counted.Calls)
        {
            OwnOptions = RecordedOption.Of(result),
            PartOf = result.Origin.Whole is { } whole ? CommandOf(whole) : null,
        };
    }

    public static string Sha256(string modelText) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(modelText)));

    public void Write(Utf8JsonWriter json)
    {
        json.WriteStartObject("run");
        json.WriteString("version", Version);
        if (PartOf is not null)
        {
            json.WriteString("part_of", PartOf);
        }

        json.WriteString("model_sha256", Model.Source is null ? null : Sha256(Model.Source.Text));
        json.WriteNumber("seed", Options.Seed);
        json.WriteString("backend", Names.Of(Run.Backend));
        json.WriteString("device", Run.Device);
        json.WriteNumber("threads", Run.Threads);
        json.Number("seconds", Run.Seconds);
        WriteLongRun(json);
        WriteOptions(json);
        json.Objects("overrides", Overrides, change =>
        {
            json.WriteString("name", change.Name);
            json.Number("value", change.Value);
            if (change.Distribution is { } distribution)
            {
                json.WriteString("distribution", distribution.ToString());
            }
        });
        json.Inputs(Model);
        json.WriteString("model_file", Model.Source?.Name);
        json.WriteString("model", Model.Source?.Text);
        json.WriteEndObject();
    }

    private static string CommandOf(Result result) => result switch
    {
        MethodResult => "run",
        SystemAnalysis => "system",
        SensitivityAnalysis => "sensitivity",
        DesignResult or CalibrationResult => "design",
        SweepResult => "sweep",
        _ => "verify",
    };

    private void WriteLongRun(Utf8JsonWriter json)
    {
        json.WriteNumber("resumed_samples", Run.ResumedSamples);
        if (Run.ResumedCalls > 0)
        {
            json.WriteNumber("resumed_calls", Run.ResumedCalls);
        }

        json.WriteNumber("ranks", Options.Cluster?.Size ?? 1);
        if (Options.Cluster?.Traffic is { } traffic)
        {
            json.WriteStartObject("mpi");
            json.WriteNumber("messages", traffic.Messages);
            json.WriteNumber("bytes", traffic.Bytes);
            json.WriteNumber("stage_bytes", traffic.StageBytes);
            json.WriteNumber("chunks", traffic.Chunks);
            json.WriteNumber("points", traffic.Points);
            json.Number("seconds", traffic.Seconds);
            json.WriteEndObject();
        }

        if (Options.Cluster?.Library is { } library)
        {
            json.WriteStartObject("mpi_library");
            json.WriteString("path", library.Path);
            json.WriteString("version", library.Version);
            json.WriteEndObject();
        }
    }

    private void WriteOptions(Utf8JsonWriter json)
    {
        json.WriteStartObject("options");
        json.Number("cov", Options.TargetCov);
        json.Count("samples", Options.Samples);
        json.Count("max_samples", Options.MaxSamples);
        json.Number("time_limit", Options.TimeLimit?.TotalSeconds);
        foreach (RecordedOption option in FurtherOptions)
        {
            option.Write(json);
        }

        json.WriteEndObject();
    }
}
