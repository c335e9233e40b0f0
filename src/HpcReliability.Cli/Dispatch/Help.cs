using HpcReliability.Cli.Arguments;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Cli.Dispatch;

/// <summary>The help pages, with an example for every command.</summary>
internal static class Help
{
    public static string OfTool(IReadOnlyList<ToolCommand> all)
    {
        var commands = new TextTable { Indent = 2 };
        foreach (ToolCommand command in all)
        {
            commands.Row(command.Name, command.Summary);
        }

        return new TextPage()
            .Line("hpcrel finds small failure probabilities, and tells you how far off FORM and SORM are.").Blank()
            .Line("Usage: hpcrel COMMAND [options]").Blank()
            .Line("Commands:").Table(commands).Blank()
            .Line("Example:")
            .Line("  hpcrel example cracked-pipe > pipe.toml")
            .Line("  hpcrel verify pipe.toml --report pipe.html").Blank()
            .Line("'hpcrel COMMAND --help' shows a command's options and examples; 'hpcrel --version' the version.")
            .Line("Exit codes: 0 ok, 1 doubtful, 2 bad input, 3 device, file or cluster fault, 130 interrupted.")
            .ToString();
    }

    public static string Of(ToolCommand command)
    {
        string usage = $"Usage: hpcrel {command.Name}";
        var options = new TextTable { Indent = 2 };
        if (command.Operand is { } operand)
        {
            usage += operand.Required ? $" {operand.Name}" : $" [{operand.Name}]";
            options.Row(operand.Name, operand.Help);
        }

        foreach (Setting setting in command.Settings.Where(setting => setting.IsListed))
        {
            usage += setting.Required ? $" {setting.Name} {setting.Value}" : "";
            options.Row($"{setting.Name} {setting.Value}", setting.Help);
        }

        TextPage page = new TextPage()
            .Paragraph($"{command.Summary}.").Blank()
            .Line($"{usage} [options]").Blank()
            .Table(options).Blank()
            .Line(command.Examples.Count > 1 ? "Examples:" : "Example:");
        foreach (string example in command.Examples)
        {
            page.Line($"  {example}");
        }

        return page.ToString();
    }
}
