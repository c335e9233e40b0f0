using System.Text.Json;
using HpcReliability.Cli.Arguments;

namespace HpcReliability.Cli.Output;

/// <summary>
/// A command's answer with what all model commands put around it: title, status, warnings and the run.
/// </summary>
internal sealed class Outcome(Invocation call, Model model, Answer answer)
{
    private const int WarningsOnScreen = 6;

    public Invocation Call => call;

    public Model Model => model;

    public Answer Answer => answer;

    public Result Result => answer.Result;

    public string Title => model.Title is "" ? model.Source!.Name! : model.Title;

    public string Verdict => $"{Names.Of(Result.Status).ToUpperInvariant()}: {answer.Verdict}";

    public IReadOnlyList<Warning> Warnings { get; } = [.. answer.Result.Warnings.Union(model.Warnings)];

    /// <summary>The values of <c>--set</c> in words; empty if there are none.</summary>
    public string Changes =>
        string.Join(", ", call.Overrides.Select(change => $"{change.Name} = {Figures.Number(change.Value, 15)}"));

    public string Hardware => Result.Run.Device is ""
        ? Names.Of(Result.Run.Backend)
        : $"{Names.Of(Result.Run.Backend)} ({Result.Run.Device})";

    public string Threads => (call.Terminal.Cluster is { } cluster ? $"{Figures.Count(cluster.Size, "rank")} of " : "")
        + Figures.Count(Result.Run.Threads, "thread");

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

        text.Blank().Paragraph(call.Overrides.Count == 0 ? Title : $"{Title}, with {Changes}").Blank();
        answer.WriteText(text);
        text.Blank().Paragraph(
            $"{Figures.Count(Result.Calls, "call")} of g in {Figures.Fixed(Result.Run.Seconds, 2)} s on {Hardware}, " +
            $"{Threads}, seed {call.Options.Seed}.");
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteString("title", model.Title);
        json.WriteString("status", Names.Of(Result.Status));
        answer.WriteJson(json);
        json.WriteNumber("calls", Result.Calls);
        json.Warnings(Warnings);
        RunRecord.Write(json, call, model, Result.Run);
    }

    /// <summary>For a format that has no room for their words.</summary>
    public void SayWarnings()
    {
        foreach (Warning warning in Warnings)
        {
            call.Terminal.Say($"Warning: {warning.Message}");
        }
    }
}
