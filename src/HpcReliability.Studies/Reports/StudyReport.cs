using System.Globalization;
using HpcReliability.Reporting.Documents;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Studies.Reports;

/// <summary>Turns a finished run into files.</summary>
internal static class StudyReport
{
    public const string PageName = "index.html";

    /// <summary>
    /// The name and text of each file, with the page last. A rerun changes only the page's date.
    /// </summary>
    public static List<(string Name, string Text)> Files(StudyRun run)
    {
        Study study = run.Study;
        List<(string, string)> files = [];
        string date = DateTime.UtcNow.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);
        HtmlPage page = new HtmlPage(study.Title)
            .Byline($"hpcrel study {study.Name}, version {RunRecord.Version}, {date}")
            .Paragraph($"Source: {study.Source}");
        foreach (string paragraph in study.Introduction)
        {
            page.Paragraph(paragraph);
        }

        AddNotices(page, run);
        AddFindings(page, run.Findings);
        files.Add(("findings.csv", FindingsTable(run.Findings).ToCsv()));
        foreach (Section section in run.Sections.Append(Background(run)))
        {
            page.Heading(section.Title).Paragraph(section.Text);
            foreach (Table table in section.Tables)
            {
                table.AddTo(page);
                files.Add(($"{table.Name}.csv", table.ToCsv()));
            }

            foreach (Figure figure in section.Figures)
            {
                string svg = figure.ToSvg(study.Method);
                page.Figure(svg, figure.Caption);
                files.AddRange([($"{figure.Name}.svg", svg), ($"{figure.Name}.csv", figure.ToCsv())]);
            }
        }

        files.Add((PageName, page.ToString()));
        return files;
    }

    /// <summary>The verdict in words; null where there is no outcome.</summary>
    public static string? Words(Outcome? outcome) => outcome?.Verdict switch
    {
        null => null,
        Verdict.Confirmed => "confirmed",
        Verdict.PartlyConfirmed => "partly confirmed",
        Verdict.NotConfirmed => "not confirmed",
        Verdict.Fitted => "fitted",
        Verdict.TooClose => "too close to call",
        _ => "doubtful",
    };

    /// <summary>How many claims hold, and where sampling says otherwise.</summary>
    public static string Summary(List<Finding> findings)
    {
        IEnumerable<string> counts = findings.GroupBy(finding => finding.Method.Verdict).OrderBy(same => same.Key)
            .Select(same => $"{same.Count()} {Words(same.First().Method)}");
        string differing = Numbered(f => f.Sampling is { IsDecided: true } found && found.Verdict != f.Method.Verdict);
        string open = Numbered(f => f.Sampling is { IsDecided: false });
        return $"Of {findings.Count} claims, by the paper's method: {string.Join(", ", counts)}. " +
            (differing == "" ? "Sampling changes no verdict." : $"Sampling gives another verdict on {differing}.") +
            (open == "" ? "" : $" It cannot decide {open}.");

        string Numbered(Func<Finding, bool> selects) =>
            string.Join(", ", findings.Index().Where(f => selects(f.Item)).Select(f => f.Index + 1));
    }

    /// <summary>What a reader must know before trusting the verdicts.</summary>
    public static IEnumerable<string> Cautions(StudyRun run)
    {
        if (run.Listed(input => input.Origin == Origin.Fitted && run[input.Name] == input.Default) is [_, ..] fitted)
        {
            yield return "The paper omits these inputs. They were fitted to its own results, so agreement with those " +
                $"is not independent evidence: {fitted}.";
        }

        if (run.Listed(input => run[input.Name] != input.Default) is [_, ..] changed)
        {
            yield return $"Changed for this run, while the paper's claims are about its own inputs: {changed}.";
        }

        foreach ((string code, string message) in run.Warnings)
        {
            yield return $"The first warning of the kind {code}: {message}";
        }
    }

    private static void AddNotices(HtmlPage page, StudyRun run)
    {
        page.Notice(
            $"{Summary(run.Findings)} {run.Estimates} analyses were sampled, with seed {run.Options.Seed} and a " +
            $"target COV of {100 * run.Options.TargetCov:0.###}%. " + (run.DoubtfulEstimates == 0
                ? "All of them passed their checks."
                : $"Doubtful among them: {run.DoubtfulEstimates}. Tables say so, and figures draw crosses."),
            run.DoubtfulEstimates == 0 ? Tone.Plain : Tone.Caution);
        foreach (string caution in Cautions(run))
        {
            page.Notice(caution, Tone.Caution);
        }
    }

    private static void AddFindings(HtmlPage page, List<Finding> findings)
    {
        page.Heading("Findings").Paragraph(
            "Each claim is put to one test, first with values from the paper's method and then with sampled values. " +
            "The tests are ours, and all use the thresholds in the table below. A sampled verdict is too close to " +
            "call if it changes when the values move to the ends of their 95% intervals. A claim that an input was " +
            "fitted to cannot be confirmed: if it holds, the verdict is \"fitted\".");
        bool printed = findings.Exists(finding => finding.AsPrinted is not null);
        string[] methods = printed ? ["Its method as printed", "Its method, corrected"] : ["Its method gives"];
        page.Table(
            ["", "The paper says", "Test", .. methods, "Sampling gives"],
            findings.Select((finding, i) => (Cell[])
            [
                $"{i + 1}", finding.Claim, finding.Test,
                .. printed ? [CellOf(finding.AsPrinted, "")] : Array.Empty<Cell>(),
                CellOf(finding.Method, ""), CellOf(finding.Sampling, "Nothing to sample."),
            ]),
            "Claims and verdicts (findings.csv)");
        page.Table(
            ["The paper's words", "Test", "Reason"],
            Yardsticks.All.Select(rule => (Cell[])[rule.Words, rule.Test, rule.Reason]),
            "Thresholds");
    }

    private static Cell CellOf(Outcome? outcome, string otherwise)
    {
        if (Words(outcome) is not { } words)
        {
            return otherwise;
        }

        Tone tone = outcome!.Verdict switch
        {
            Verdict.Confirmed => Tone.Good,
            Verdict.NotConfirmed => Tone.Bad,
            Verdict.Fitted => Tone.Plain,
            _ => Tone.Caution,
        };
        return new Cell($"{char.ToUpperInvariant(words[0])}{words[1..]}. {outcome.Evidence}", tone);
    }

    private static Table FindingsTable(List<Finding> findings)
    {
        var table = new Table("findings", "", [
            "finding", "claim", "test", "printed verdict", "printed evidence", "method verdict", "method evidence",
            "sampled verdict", "sampled evidence"]);
        foreach ((int i, Finding f) in findings.Index())
        {
            table.Row(
                i + 1, f.Claim, f.Test, Words(f.AsPrinted), f.AsPrinted?.Evidence, Words(f.Method), f.Method.Evidence,
                Words(f.Sampling), f.Sampling?.Evidence);
        }

        return table;
    }

    private static Section Background(StudyRun run)
    {
        var section = new Section(
            "Inputs and errata",
            $"To change an input: hpcrel study {run.Study.Name} --output DIR --set NAME=VALUE");
        Table inputs = section.Table("inputs", "Inputs", "Name", "Value", "Meaning", "Origin");
        foreach (Input input in run.Study.Inputs)
        {
            inputs.Row(input.Name, run[input.Name], input.Meaning, run[input.Name] != input.Default ? "set for this run"
                : input.Origin == Origin.Fitted ? "fitted to the paper's results"
                : input.Origin == Origin.Chosen ? "our choice"
                : "the paper");
        }

        Table errata = section.Table("errata", "Errata and readings", "In the paper", "Used here", "Reason");
        foreach (Erratum erratum in run.Study.Errata)
        {
            errata.Row(erratum.Printed, erratum.Used, erratum.Reason);
        }

        return section;
    }
}
