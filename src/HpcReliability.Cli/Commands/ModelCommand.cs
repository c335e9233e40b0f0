using HpcReliability.Cli.Arguments;
using HpcReliability.Cli.Output;
using HpcReliability.Cli.Reports;

namespace HpcReliability.Cli.Commands;

/// <summary>A command that analyses one model: it reads MODEL, applies <c>--set</c>, prints and reports.</summary>
internal abstract class ModelCommand : ToolCommand
{
    public sealed override Operand Operand => new("MODEL", "A model file in TOML or JSON, or - for standard input");

    public sealed override IReadOnlyList<Setting> Settings =>
        [.. OwnSettings, .. Common.Sampling, Common.Set, Common.Format, Common.Report, Common.Checkpoint];

    /// <summary>The options that not every model command takes.</summary>
    protected virtual IReadOnlyList<Setting> OwnSettings => [];

    public sealed override int Execute(Invocation call)
    {
        Model model = Load(call);
        Answer answer;
        try
        {
            answer = Analyse(model, call);
        }
        finally
        {
            call.Progress.Erase();
        }

        var outcome = new Outcome(call, model, answer);

        // The result is printed first, so that it is not lost if a file cannot be written after all.
        call.Print(outcome.WriteText, outcome.WriteJson, answer.WriteCsv);
        if (call.Format == OutputFormat.Csv)
        {
            outcome.SayWarnings();
        }

        string? unsaved = answer.Result.Run.CheckpointError;
        if (unsaved is not null)
        {
            call.Terminal.Say($"hpcrel: {unsaved} The last good one, if there is one, is kept.");
        }
        else if (answer.Result.Status == Status.Interrupted && call.Options.Checkpoint is { } checkpoint)
        {
            call.Terminal.Say($"Saved {checkpoint}. The same command continues from it.");
        }

        if (call.Arguments.Text(Common.Report) is { } path)
        {
            Report.Write(path, outcome);
        }

        answer.WriteFiles(call);
        return unsaved is null ? ExitCode.Of(answer.Result.Status) : ExitCode.Fault;
    }

    /// <summary>
    /// Calls the library with <see cref="Invocation.Options"/> and <see cref="Invocation.Cancellation"/>.
    /// </summary>
    protected abstract Answer Analyse(Model model, Invocation call);

    /// <summary>Reads the operand and applies <c>--set</c>.</summary>
    public static Model Load(Invocation call)
    {
        string path = call.Arguments.Operand!;
        using Stream stream = InputFile.Open(path, call.Terminal);
        Model model = Model.Load(stream, InputFile.NameOf(path));
        return call.Overrides.Count == 0 ? model : model.With(call.Overrides);
    }
}
