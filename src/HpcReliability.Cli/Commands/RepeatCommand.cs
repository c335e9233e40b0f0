using System.Text;
using HpcReliability.Cli.Arguments;
using HpcReliability.Cli.Dispatch;
using HpcReliability.Cli.Repeating;
using HpcReliability.Cli.Shell;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Cli.Commands;

/// <summary>Runs a saved result's command again, and compares everything outside <c>run</c>.</summary>
/// <param name="commands">Gives the tool's commands, of which this is one.</param>
internal sealed class RepeatCommand(Func<IReadOnlyList<ToolCommand>> commands) : ToolCommand
{
    private const int DifferencesOnScreen = 12;

    public override string Name => "repeat";

    public override string Summary => "Repeat a saved JSON result, and say whether it comes out the same";

    public override IReadOnlyList<string> Examples =>
        ["hpcrel verify pipe.toml --format json > result.json", "hpcrel repeat result.json"];

    public override Operand Operand => new("RESULT.json", "What a model command printed with --format json, or -");

    public override IReadOnlyList<Setting> Settings => [.. Hardware, Common.Format];

    private static IEnumerable<Setting> Hardware =>
        Common.Sampling.Where(setting => setting.Role == SettingRole.Environment);

    public override int Execute(Invocation call)
    {
        SavedResult saved = SavedResult.Read(call.Arguments.Operand!, call.Terminal, commands());
        IEnumerable<string> hardware =
            Hardware.SelectMany(setting => call.Arguments.All(setting).Select(text => $"{setting.Name}={text}"));
        using var printed = new StringWriter();
        Terminal captured = call.Terminal with
        {
            OpenInput = () => new MemoryStream(Encoding.UTF8.GetBytes(saved.ModelText)),
            Out = printed,
        };
        int exit = CommandLine.Run(commands(), [.. saved.Arguments, .. hardware, "--format=json"], captured);
        if (exit is not (ExitCode.Ok or ExitCode.Doubtful))
        {
            call.Terminal.Say("hpcrel: the repeat did not finish, so nothing was compared.");
            return exit;
        }

        // An MPI rank other than the first prints nothing, so it has nothing to compare.
        if (printed.ToString() is not { Length: > 0 } repeated)
        {
            return ExitCode.Ok;
        }

        var comparison = new Comparison(saved.Root, repeated);
        Print(call, saved, comparison);
        return comparison.Differences.Count == 0 ? ExitCode.Ok : ExitCode.Doubtful;
    }

    private static void Print(Invocation call, SavedResult saved, Comparison comparison) => call.Print(
        text => WriteText(text, saved, comparison),
        json =>
        {
            json.WriteBoolean("same", comparison.Differences.Count == 0);
            json.WriteBoolean("identical", comparison.IsIdentical);
            json.WriteNumber("compared", comparison.Compared);
            json.Objects("differences", comparison.Differences, difference =>
            {
                json.WriteString("key", difference.Key);
                json.WriteString("saved", difference.Saved);
                json.WriteString("repeated", difference.Repeated);
            });
        },
        csv => csv.Header("same", "identical", "compared", "differences")
            .Row(comparison.Differences.Count == 0, comparison.IsIdentical, comparison.Compared,
                comparison.Differences.Count));

    private static void WriteText(TextPage text, SavedResult saved, Comparison comparison)
    {
        string values = $"{Figures.Count(comparison.Compared, "value")} of this {saved.Arguments[0]} result";
        if (comparison.Differences.Count == 0)
        {
            text.Paragraph(comparison.IsIdentical
                ? $"SAME: all {values} are identical."
                : $"SAME: all {values} agree up to rounding, as is usual on other hardware.");
            return;
        }

        var table = new TextTable("Key", "Saved", "Repeated");
        foreach (Difference difference in comparison.Differences.Take(DifferencesOnScreen))
        {
            table.Row(difference.Key, Shortened(difference.Saved), Shortened(difference.Repeated));
        }

        text.Paragraph($"DIFFERENT in {Figures.Count(comparison.Differences.Count)} of the {values}.").Blank()
            .Table(table).Blank().Paragraph(saved.ReasonToDiffer);

        static string Shortened(string value) => value.Length > 36 ? value[..33] + "..." : value;
    }
}
