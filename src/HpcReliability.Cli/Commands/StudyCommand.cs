using System.Diagnostics;
using HpcReliability.Cli.Arguments;
using HpcReliability.Cli.Dispatch;
using HpcReliability.Cli.Shell;
using HpcReliability.Reporting.Formats;
using HpcReliability.Studies;
using HpcReliability.Studies.Reports;

namespace HpcReliability.Cli.Commands;

/// <summary>Regenerates a published study into a folder, and prints the verdicts.</summary>
internal sealed class StudyCommand : ToolCommand
{
    private static readonly Setting Output =
        new("--output", "DIR", "The folder for index.html and the CSV and SVG files", SettingRole.Environment)
        {
            Required = true,
        };

    private static readonly Setting Set =
        Common.Set with { Help = "Change an input that the study's page lists; repeatable" };

    private static readonly Setting Cov =
        Common.Cov with { Help = "The coefficient of variation of each sampled Pf [default: by study]" };

    private static readonly Setting TimeLimit =
        Common.TimeLimit with { Help = "Give up on any one analysis after this time" };

    public override string Name => "study";

    public override string Summary => "Regenerate a published study, and check its findings by sampling";

    public override IReadOnlyList<string> Examples =>
        ["hpcrel study fad --output fad", "hpcrel study tank-plate --output tank --set printed=1"];

    public override Operand Operand => new("NAME", $"One of {string.Join(", ", StudyNames)}");

    public override IReadOnlyList<Setting> Settings =>
    [
        Output, Set, Cov, Common.MaxSamples, TimeLimit, Common.Seed, Common.Prove, Common.Threads, Common.Backend,
        Common.Format,
    ];

    private static IEnumerable<string> StudyNames => Study.All.Select(study => study.Name);

    public override int Execute(Invocation call)
    {
        string name = call.Arguments.Operand!, folder = call.Arguments.Text(Output)!;
        Study study = Study.All.FirstOrDefault(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new UsageException($"There is no study '{name}'.{Hint.For(name, StudyNames)} {Operand.Help}.");
        StudyRun run = Compute(study, call, folder);

        // Everything is drawn before anything is written, so that a fault leaves an earlier run's files together.
        List<(string Name, string Text)> files = StudyReport.Files(run);
        files.ForEach(file => AtomicFile.Write(Path.Combine(folder, file.Name), file.Text));
        Print(call, run, Path.Combine(folder, StudyReport.PageName), files.ConvertAll(file => file.Name));
        return ExitCode.Ok;
    }

    private static StudyRun Compute(Study study, Invocation call, string folder)
    {
        var clock = Stopwatch.StartNew();
        AnalysisOptions options =
            call.Arguments.Has(Cov) ? call.Options : call.Options with { TargetCov = study.DefaultCov };
        try
        {
            var changes = call.Overrides.Select(change => (change.Name, change.Value));
            var run = new StudyRun(study, changes, options, Progress, call.Cancellation);
            Directory.CreateDirectory(folder);
            AtomicFile.CheckWritable(Path.Combine(folder, StudyReport.PageName));
            study.Compute(run);
            return run;
        }
        catch (Exception error) when (error is InputException or ModelException)
        {
            throw new UsageException(error.Message);
        }

        void Progress(string step) => call.Terminal.Say($"[{clock.Elapsed.TotalSeconds,5:0.0} s] {step}");
    }

    private static void Print(Invocation call, StudyRun run, string page, List<string> files) => call.Print(
        text =>
        {
            text.Paragraph(run.Study.Title).Blank();
            foreach ((int i, Finding finding) in run.Findings.Index())
            {
                string printed =
                    finding.AsPrinted is null ? "" : $"as printed: {StudyReport.Words(finding.AsPrinted)}; ";
                text.Paragraph($"{i + 1}. {finding.Claim}", "   ").Line(
                    $"   {printed}its method: {StudyReport.Words(finding.Method)}; " +
                    $"sampling: {StudyReport.Words(finding.Sampling) ?? "nothing to sample"}");
            }

            text.Blank().Paragraph(StudyReport.Summary(run.Findings));
            foreach (string caution in StudyReport.Cautions(run))
            {
                text.Paragraph($"Note: {caution}", "  ");
            }

            text.Line($"{run.Estimates} analyses sampled, {run.DoubtfulEstimates} of them doubtful.")
                .Line($"{files.Count} files written. Open {page}");
        },
        json =>
        {
            json.WriteString("study", run.Study.Name);
            json.WriteNumber("analyses", run.Estimates);
            json.WriteNumber("doubtful", run.DoubtfulEstimates);
            json.Objects("findings", run.Findings, finding =>
            {
                json.WriteString("claim", finding.Claim);
                json.WriteString("printed", StudyReport.Words(finding.AsPrinted));
                json.WriteString("method", StudyReport.Words(finding.Method));
                json.WriteString("sampling", StudyReport.Words(finding.Sampling));
            });
            json.Texts("files", files);
        },
        csv =>
        {
            csv.Header("claim", "printed", "method", "sampling");
            run.Findings.ForEach(finding => csv.Row(
                finding.Claim, StudyReport.Words(finding.AsPrinted), StudyReport.Words(finding.Method),
                StudyReport.Words(finding.Sampling)));
        });
}
