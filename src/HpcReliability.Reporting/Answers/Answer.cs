using System.Text.Json;
using HpcReliability.Reporting.Formats;
using HpcReliability.Reporting.Summaries;

namespace HpcReliability.Reporting.Answers;

/// <summary>
/// What one kind of result says in each format. The title, the status, the warnings and the details of the run are the
/// same for all kinds, and are put around what these methods write.
/// </summary>
internal abstract class Answer
{
    /// <summary>The answer in a line or two. It is printed first, after a label such as "RESULT:".</summary>
    public abstract string Verdict { get; }

    /// <summary>The label of an answer that is bad news about the structure, such as "BELOW TARGET".</summary>
    public virtual string? Alarm => null;

    /// <summary>Of the model that the report's inputs show, if the answer has one Pf.</summary>
    public virtual PfSummary? Summary => null;

    /// <summary>A line under the verdict on whether a target is met; null if there is none.</summary>
    public virtual string? TargetNote(TargetCheck target) => TargetText.InWords(target, Summary?.Estimate);

    public static Answer Of(Result result, Model model) => result switch
    {
        Verification verified => new PfAnswer(model, PfSummary.Of(verified)),
        MethodResult single => new PfAnswer(model, PfSummary.Of(single)),
        SystemAnalysis system => new SystemAnswer(model, system),
        SensitivityAnalysis sensitivity => new SensitivityAnswer(model, sensitivity),
        DesignResult design => new DesignAnswer(model, design.Goal, design),
        SweepResult sweep => new SweepAnswer(sweep.Method, sweep, new PointTable(model, sweep.Axes, sweep.Points)),
        CalibrationResult fit => new CalibrationAnswer(fit, new PointTable(model, fit.Goal.Situations, fit.Situations)),
        _ => throw new ArgumentException($"A {result.GetType().Name} has no format.", nameof(result)),
    };

    public abstract void WriteText(TextPage text);

    /// <summary>Writes the command's own keys into the open object.</summary>
    public abstract void WriteJson(Utf8JsonWriter json);

    /// <summary>The header and the rows. The columns must not depend on what the run found.</summary>
    public abstract void WriteCsv(CsvTable csv);

    /// <summary>The sections between the verdict and the inputs.</summary>
    public abstract void WriteReport(HtmlPage page);
}
