using System.Text.Json;
using HpcReliability.Reporting.Answers;
using HpcReliability.Reporting.Formats;
using HpcReliability.Reporting.Summaries;

namespace HpcReliability.Reporting.Documents;

/// <summary>An answer with what every analysis puts around it: title, status, warnings and the run.</summary>
internal sealed class ResultDocument(Result result, RunRecord record)
{
    private const int WarningsOnScreen = 6, PairsOnScreen = 4;

    public RunRecord Record => record;

    public Answer Answer { get; } = Answer.Of(result, record.Model);

    public Result Result => result;

    public Status Status => result.Status;

    public string Title =>
        record.Model.Title is "" ? record.Model.Source?.Name ?? "Untitled model" : record.Model.Title;

    /// <summary>The status is about the calculation, so no label may read as a pass for the structure.</summary>
    public string Verdict => (Status, Answer.Alarm) switch
    {
        (Status.Ok, var alarm) => alarm ?? "RESULT",
        (_, null) => Names.Of(Status).ToUpperInvariant(),
        (_, var alarm) => $"{Names.Of(Status).ToUpperInvariant()}, {alarm}",
    } + $": {Answer.Verdict}";

    /// <summary>Never <see cref="Tone.Good"/>, for the same reason.</summary>
    public Tone Tone => Answer.Alarm is not null ? Tone.Bad : Status == Status.Ok ? Tone.Plain : Tone.Caution;

    public IReadOnlyList<Warning> Warnings { get; } = [.. result.Warnings.Union(record.Model.Warnings)];

    public void WriteText(TextPage text)
    {
        foreach (string line in Verdict.Split('\n'))
        {
            text.Paragraph(line, "  ");
        }

        for (int i = 0; i < Math.Min(Warnings.Count, WarningsOnScreen); i++)
        {
            text.Paragraph($"Warning: {Warnings[i].Message}", "  ");
        }

        if (Warnings.Count > WarningsOnScreen)
        {
            text.Line($"--format json lists {Figures.Count(Warnings.Count - WarningsOnScreen, "more warning")}.");
        }

        text.Blank().Paragraph(record.Overrides.Count == 0 ? Title : $"{Title}, with {record.Changes}").Blank();
        Answer.WriteText(text);
        if (DependenceText.Table(record.Model, PairsOnScreen) is { Rows.Count: > 0 } pairs)
        {
            text.Blank().Table(pairs);
        }

        text.Blank().Paragraph(
            $"{Figures.Count(record.Calls, "call")} of g in {Figures.Fixed(record.Run.Seconds, 2)} s " +
            $"on {record.Hardware}, seed {record.Options.Seed}" +
            (record.PartOf is null ? "." : $", for the whole {record.PartOf} analysis."));
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteString("title", record.Model.Title);
        json.WriteString("status", Names.Of(Status));
        Answer.WriteJson(json);
        json.WriteNumber("calls", record.Calls);
        if ((result.Origin?.Whole ?? result).SolverCalls is { } solverCalls)
        {
            json.WriteNumber("solver_calls", solverCalls);
        }

        json.Warnings(Warnings);
        record.Write(json);
    }
}
