using System.Text.Json;
using HpcReliability.Cli.Arguments;
using HpcReliability.Cli.LongRuns;
using HpcReliability.Cli.Shell;
using HpcReliability.Modeling;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Cli.Dispatch;

/// <summary>One call of a command, with the common options read and its output files checked.</summary>
internal sealed class Invocation
{
    public Invocation(ToolCommand command, ParsedArguments given, Terminal terminal)
    {
        Command = command;
        Arguments = given;
        Terminal = terminal;
        Progress = new ProgressDisplay(terminal);
        Options = Common.OptionsOf(given) with
        {
            Checkpoint = given.Text(Common.Checkpoint),
            Progress = command.IsOneAnalysis ? Progress : null,
            Watch = activity => Progress.Activity = activity,
            Log = Progress.Say,
            Cluster = terminal.Cluster,
        };
        Overrides = Common.OverridesOf(given);
        Format = given.Choice(Common.Format, Choices.Formats) ?? OutputFormat.Text;
        CheckOutputFiles();
    }

    public ToolCommand Command { get; }

    /// <summary>For the command's own options.</summary>
    public ParsedArguments Arguments { get; }

    public Terminal Terminal { get; }

    /// <summary>Pass these and <see cref="Cancellation"/> to the library.</summary>
    public AnalysisOptions Options { get; private set; }

    /// <summary>From the first time that this is read, a signal cancels it instead of ending the process.</summary>
    public CancellationToken Cancellation => Terminal.ListenForSignals?.Invoke() ?? Terminal.Cancellation;

    public ProgressDisplay Progress { get; }

    /// <summary>The values of <c>--set</c>. A model command's model has them already.</summary>
    public IReadOnlyList<Override> Overrides { get; }

    public OutputFormat Format { get; }

    /// <summary>Takes work that was done before the analysis off its time limit.</summary>
    public void Charge(TimeSpan time) => Options = Options with { TimeSpent = Options.TimeSpent + time };

    /// <summary>
    /// Prints in the chosen format. The JSON object is opened, with <c>schema</c> and <c>command</c> written.
    /// </summary>
    public void Print(Action<TextPage> text, Action<Utf8JsonWriter> json, Action<CsvTable> csv) =>
        Terminal.Out.Write(Render(Format, text, json, csv));

    /// <summary>What <see cref="Print"/> would print in a format.</summary>
    public string Render(
        OutputFormat format, Action<TextPage> text, Action<Utf8JsonWriter> json, Action<CsvTable> csv) => format switch
        {
            OutputFormat.Json => JsonOutput.Document(Command.Name, json),
            OutputFormat.Csv => CsvTable.Of(csv),
            _ => TextPage.Of(text),
        };

    // Only Linux tells which file a shell has put on standard input.
    private static string? InputFileBehind(string? operand) =>
        operand switch
        {
            "-" when new FileInfo("/proc/self/fd/0").LinkTarget is { } file =>
                file.StartsWith("/dev/", StringComparison.Ordinal) ? null : file,
            _ => File.Exists(operand) ? AtomicFile.FileBehind(operand) : null,
        };

    private void CheckOutputFiles()
    {
        var taken = new List<string>();
        foreach (Setting setting in Command.Settings)
        {
            foreach (string path in setting.Role == SettingRole.OutputFile ? Arguments.All(setting) : [])
            {
                AtomicFile.CheckWritable(path);
                string file = AtomicFile.FileBehind(path);
                if (taken.Contains(file) || file == InputFileBehind(Arguments.Operand))
                {
                    throw new UsageException($"{setting.Name} would overwrite '{path}', which this command also uses.");
                }

                taken.Add(file);
            }
        }
    }
}
