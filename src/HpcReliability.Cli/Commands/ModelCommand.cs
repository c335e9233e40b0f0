using System.Diagnostics;
using HpcReliability.Cli.Arguments;
using HpcReliability.Cli.Dispatch;
using HpcReliability.Cli.Shell;
using HpcReliability.Reporting.Documents;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Cli.Commands;

/// <summary>A command that analyses one model: it reads MODEL, applies <c>--set</c>, prints and reports.</summary>
internal abstract class ModelCommand : ToolCommand
{
    // A quicker load is part of starting up, which must not use up a short time limit.
    private static readonly TimeSpan LongLoad = TimeSpan.FromSeconds(0.5);

    public sealed override Operand Operand => new("MODEL", "A model file in TOML or JSON, or - for standard input");

    public sealed override IReadOnlyList<Setting> Settings =>
    [
        .. OwnSettings, .. Common.Sampling, Common.TargetBeta, Common.TargetPf, Common.Set, Common.Format,
        Common.Report, Common.Save, Common.Checkpoint, .. SolverSettings.OfProgram, SolverSettings.MaxCalls,
    ];

    public sealed override bool IsOneAnalysis => true;

    /// <summary>The options that not every model command takes.</summary>
    protected virtual IReadOnlyList<Setting> OwnSettings => [];

    public sealed override int Execute(Invocation call)
    {
        Model model;
        Result result;
        List<(string Path, OutputFormat Format)> saved = [];
        foreach (string file in call.Arguments.All(Common.Save))
        {
            saved.Add((file, FormatOf(file)));
        }

        call.Progress.Start();
        try
        {
            model = LoadOnTheClock(call);
            result = Analyse(model, call);
        }
        finally
        {
            call.Progress.Stop();
        }

        var document = new ResultDocument(result, RecordOf(call, model, result));

        // The result comes first. Whichever output cannot be written after all, the others still are.
        bool isWritten = Attempt(call, () => call.Terminal.Out.Write(Render(call.Format)));
        if (call.Format == OutputFormat.Csv)
        {
            // That format has room only for their codes.
            foreach (Warning warning in document.Warnings)
            {
                call.Terminal.Say($"Warning: {warning.Message}");
            }
        }

        string? unsaved = result.Run.CheckpointError;
        if (unsaved is not null)
        {
            call.Terminal.Say($"hpcrel: {unsaved} The last good one, if there is one, is kept.");
        }
        else if (result.Status == Status.Interrupted && call.Options.Checkpoint is { } checkpoint)
        {
            call.Terminal.Say($"Saved {checkpoint}. The same command continues from it.");
        }

        call.Terminal.ResultPrinted();
        if (call.Arguments.Text(Common.Report) is { } path)
        {
            RunRecord typed = document.Record with { CommandLine = CommandLineOf(call) };
            isWritten &= Attempt(call, () => AtomicFile.Write(path, Report.Of(new ResultDocument(result, typed))));
        }

        foreach ((string file, OutputFormat format) in saved)
        {
            isWritten &= Attempt(call, () => AtomicFile.Write(file, Render(format)));
        }

        isWritten &= Attempt(call, () => WriteFiles(call, model, result));
        return isWritten && unsaved is null ? ExitCode.Of(result.Status) : ExitCode.Fault;

        string Render(OutputFormat format) =>
            call.Render(format, document.WriteText, document.WriteJson, document.WriteCsv);
    }

    /// <summary>
    /// Calls the library with <see cref="Invocation.Options"/> and <see cref="Invocation.Cancellation"/>.
    /// </summary>
    protected abstract Result Analyse(Model model, Invocation call);

    /// <summary>Writes any further files that were asked for. The result has been printed by then.</summary>
    protected virtual void WriteFiles(Invocation call, Model model, Result result)
    {
    }

    /// <summary>Reads the operand and applies <c>--set</c>.</summary>
    public static Model Load(Invocation call)
    {
        string path = call.Arguments.Operand!;
        using Stream stream = InputFile.Open(path, call.Terminal);
        Model model = Model.Load(stream, InputFile.NameOf(path));
        foreach (string text in call.Arguments.All(Common.Set))
        {
            if (text.Split('=', 2, StringSplitOptions.TrimEntries) is [var name, [.., '%']]
                && name.EndsWith(".sd", StringComparison.OrdinalIgnoreCase))
            {
                call.Terminal.Say("Warning: --set reads an sd of 10% as 0.1. For a share of the mean, set cov.");
            }
        }

        return call.Overrides.Count == 0 ? model : model.With(call.Overrides);
    }

    private static Model LoadOnTheClock(Invocation call)
    {
        // Someone may be typing the model.
        call.Progress.Activity = () => call.Arguments.Operand == "-" ? null : "reading the model";
        long started = Stopwatch.GetTimestamp();
        Model model = Load(call);
        if (Stopwatch.GetElapsedTime(started) is var time && time > LongLoad)
        {
            // Waiting for input uses no processor time, and is not charged.
            TimeSpan busy = Environment.CpuUsage.TotalTime;
            call.Charge(busy < time ? busy : time);
        }

        return model;
    }

    private static OutputFormat FormatOf(string file) => Path.GetExtension(file).ToLowerInvariant() switch
    {
        ".txt" => OutputFormat.Text,
        ".json" => OutputFormat.Json,
        ".csv" => OutputFormat.Csv,
        _ => throw new UsageException($"--save needs a file that ends in .txt, .json or .csv, not '{file}'."),
    };

    private static bool Attempt(Invocation call, Action write)
    {
        try
        {
            write();
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            call.Terminal.Say($"hpcrel: {error.Message}");
            return false;
        }
    }

    private static bool IsRecorded(Setting setting, Invocation call) =>
        setting.Role == SettingRole.Analysis && call.Arguments.Has(setting);

    private RunRecord RecordOf(Invocation call, Model model, Result result)
    {
        List<RecordedOption> own = [];
        foreach (Setting setting in OwnSettings)
        {
            if (IsRecorded(setting, call))
            {
                // One name to solve for has always been recorded as a text, not as a list.
                IReadOnlyList<string> values = call.Arguments.All(setting);
                bool isList = setting.Repeatable && !(setting.Key == "solve" && values.Count == 1);
                own.Add(new(setting.Key, values) { IsRepeatable = isList });
            }
        }

        return new RunRecord(Name, model, call.Options, result.Run, result.Calls)
        {
            Overrides = call.Overrides,
            OwnOptions = own,
        };
    }

    private string CommandLineOf(Invocation call)
    {
        IEnumerable<string> options = Settings.Where(setting => IsRecorded(setting, call)).SelectMany(
            setting => call.Arguments.All(setting).DefaultIfEmpty("")
                .Select(text => $"{setting.Name} {text}".TrimEnd()));
        return string.Join(' ', ["hpcrel", Name, call.Arguments.Operand, .. options]);
    }
}
