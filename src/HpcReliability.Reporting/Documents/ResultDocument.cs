using System.Text.Json;
using HpcReliability.Reporting.Answers;
using HpcReliability.Reporting.Formats;
using HpcReliability.Reporting.Sections;
using HpcReliability.Reporting.Summaries;

namespace HpcReliability.Reporting.Documents;

/// <summary>An answer with what every analysis puts around it: title, status, warnings and the run.</summary>
internal sealed class ResultDocument(Result result, RunRecord record)
{
    private const int WarningsOnScreen = 6, PairsOnScreen = 4;

    public RunRecord Record => record;

    public Answer Answer { get; } = Answer.Of(result, record.Model);

    public Result Result => result;

    /// <summary>With a design's solution in place.</summary>
    public Model Model => (result as DesignResult)?.Model ?? (result as CalibrationResult)?.Model ?? record.Model;

    public Status Status => result.Status;

    public string Title => record.Model.Title is not "" ? record.Model.Title
        : record.Model.Source?.Name is { } file and not "<stdin>" ? file
        : "Untitled model";

    /// <summary>The status is about the calculation, so no label may read as a pass for the structure.</summary>
    public string Verdict => (Status, Alarm) switch
    {
        (Status.Ok, var alarm) => alarm ?? "RESULT",
        (_, null) => Names.Of(Status).ToUpperInvariant(),
        (_, var alarm) => $"{Names.Of(Status).ToUpperInvariant()}, {alarm}",
    } + $": {string.Join('\n', VerdictLines.OfType<string>())}";

    /// <summary>Never <see cref="Tone.Good"/>, for the same reason.</summary>
    public Tone Tone => Alarm is not null ? Tone.Bad : Status == Status.Ok ? Tone.Plain : Tone.Caution;

    public IReadOnlyList<Warning> Warnings { get; } = [.. result.Warnings.Union(record.Model.Warnings)];

    private string? TargetNote => result.Target is { } target ? Answer.TargetNote(target) : null;

    private string? Alarm =>
        Answer.Alarm ?? (TargetNote is not null && result.Target!.Met == false ? "BELOW TARGET" : null);

    private string?[] VerdictLines =>
        [Answer.Verdict, Answer.Summary?.Pf is null ? null : EvidenceText.Verdict(Answer.Summary.Prior), TargetNote];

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
        if (Model.Evidence is not null)
        {
            EvidenceSection.Write(text, Model, Answer.Summary);
        }

        if (DependenceText.Table(record.Model, PairsOnScreen) is { Rows.Count: > 0 } pairs)
        {
            text.Blank().Table(pairs);
        }

        text.Blank().Paragraph(
            $"{Figures.Count(record.Calls, "call")} of g in {Figures.Fixed(record.Run.Seconds, 2)} s " +
            $"on {record.Hardware}, seed {record.Options.Seed}" +
            (record.PartOf is null ? "." : $", for the whole {record.PartOf} analysis."));
    }

    /// <summary>A grid of points has the prior and the target in each row itself.</summary>
    public void WriteCsv(CsvTable csv)
    {
        if (Model.Evidence is not null && result is not (SweepResult or CalibrationResult))
        {
            csv.Repeat(EvidenceText.CsvColumns, EvidenceText.CsvCells(Answer.Summary?.Prior));
        }

        // A design has a column for its own target.
        if (result is { Target: { } target })
        {
            int skipped = result is DesignResult ? 1 : 0;
            csv.Repeat(TargetText.CsvColumns.Skip(skipped), TargetText.CsvCells(target).Skip(skipped));
        }

        Answer.WriteCsv(csv);
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteString("title", record.Model.Title);
        json.WriteString("status", Names.Of(Status));
        Answer.WriteJson(json);
        if (Model.Evidence is not null && result is not (SweepResult or CalibrationResult))
        {
            json.Prior([.. Model.Variables.Select(variable => variable.Name)], Answer.Summary?.Prior);
            json.Evidence(Answer.Summary?.Evidence);
        }

        json.Target(result.Target, hasSteps: result is SystemAnalysis { OverTime.Count: > 0 });
        json.WriteNumber("calls", record.Calls);
        if ((result.Origin?.Whole ?? result).SolverCalls is { } solverCalls)
        {
            json.WriteNumber("solver_calls", solverCalls);
        }

        json.Warnings(Warnings);
        record.Write(json);
    }
}
