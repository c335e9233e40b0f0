using System.Text;
using System.Text.Json;
using HpcReliability.Cli.Arguments;
using HpcReliability.Cli.Dispatch;
using HpcReliability.Cli.Repeating;
using HpcReliability.Cli.Shell;

namespace HpcReliability.Cli.Commands;

/// <summary>Runs a saved result's command again, and compares everything outside <c>run</c>.</summary>
/// <param name="commands">Gives the tool's commands, of which this is one.</param>
internal sealed class RepeatCommand(Func<IReadOnlyList<ToolCommand>> commands) : ToolCommand
{
    public override string Name => "repeat";

    public override string Summary => "Repeat a saved JSON result, and say whether it comes out the same";

    public override IReadOnlyList<string> Examples =>
        ["hpcrel verify pipe.toml --format json > result.json", "hpcrel repeat result.json"];

    public override Operand Operand => new("RESULT.json", "What a model command printed with --format json, or -");

    public override IReadOnlyList<Setting> Settings => [.. Hardware, Common.Format];

    private static IEnumerable<Setting> Hardware =>
        Common.Sampling.Where(setting => setting.Role == SettingRole.Environment)
            .Concat(SolverSettings.OfProgram);

    public override int Execute(Invocation call)
    {
        SavedResult saved = SavedResult.Read(call.Arguments.Operand!, call.Terminal, commands());
        try
        {
            var result = new ValuePair("", saved.Root, Compute(call, saved, saved.Arguments));
            var comparison = new Comparison(result, saved.IsOtherVersion);
            IReadOnlyList<Difference> contradictions = comparison.Differences;
            if (saved.IsOtherVersion && contradictions.Count > 0)
            {
                List<Difference> beyondErrors = Agreement.Contradictions(result, saved.LoadModel(), VerifyAt);
                contradictions = [.. comparison.Damage.Concat(beyondErrors).DistinctBy(each => each.Key)];
            }

            var answer = new RepeatAnswer(saved, comparison, contradictions);
            call.Print(answer.WriteText, answer.WriteJson, answer.WriteCsv);
            return answer.Agrees ? ExitCode.Ok : ExitCode.Doubtful;
        }
        catch (UnfinishedException unfinished)
        {
            call.Terminal.Say("hpcrel: the repeat did not finish, so nothing was compared.");
            return unfinished.Exit;
        }

        JsonElement VerifyAt(string name, double value) => Compute(
            call, saved, [.. saved.VerifyArguments, FormattableString.Invariant($"{Common.Set.Name}={name}={value}")]);
    }

    /// <summary>Runs a command on the saved model, and reads its JSON.</summary>
    private JsonElement Compute(Invocation call, SavedResult saved, string[] arguments)
    {
        IEnumerable<string> hardware =
            Hardware.SelectMany(setting => call.Arguments.All(setting).Select(text => $"{setting.Name}={text}"));
        using var printed = new StringWriter();
        Terminal captured = call.Terminal with
        {
            OpenInput = () => new MemoryStream(Encoding.UTF8.GetBytes(saved.ModelText)),
            Out = printed,
        };
        int exit = CommandLine.Run(commands(), [.. arguments, .. hardware, "--format=json"], captured);
        return exit is ExitCode.Ok or ExitCode.Doubtful
            ? JsonElement.Parse(printed.ToString())
            : throw new UnfinishedException(exit);
    }

    private sealed class UnfinishedException(int exit) : Exception
    {
        public int Exit => exit;
    }
}
