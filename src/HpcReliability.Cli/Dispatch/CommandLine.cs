using HpcReliability.Cli.Arguments;
using HpcReliability.Cli.Shell;
using HpcReliability.Reporting.Documents;
using HpcReliability.Text;

namespace HpcReliability.Cli.Dispatch;

/// <summary>
/// Finds the command, and splits its arguments. Values stay text until <see cref="ParsedArguments"/> checks them.
/// </summary>
/// <remarks>System.CommandLine would do the splitting, but loading it slows every start.</remarks>
internal static class CommandLine
{
    public static int Run(IReadOnlyList<ToolCommand> commands, IReadOnlyList<string> args, Terminal terminal)
    {
        switch (args)
        {
            case []:
                terminal.Error.Write(Help.OfTool(commands));
                return ExitCode.BadInput;
            case ["--version"]:
                terminal.Out.WriteLine(RunRecord.Version);
                return ExitCode.Ok;
            case [var first, ..] when first == "help" || AsksForHelp(first):
                terminal.Out.Write(args.Count > 1 ? Help.Of(Find(commands, args[1])) : Help.OfTool(commands));
                return ExitCode.Ok;
        }

        ToolCommand command = Find(commands, args[0]);
        if (args.Any(AsksForHelp))
        {
            terminal.Out.Write(Help.Of(command));
            return ExitCode.Ok;
        }

        return command.Execute(new Invocation(command, Parse(command, args, commands), terminal));
    }

    private static bool AsksForHelp(string argument) => argument is "--help" or "-h" or "-?";

    private static ToolCommand Find(IReadOnlyList<ToolCommand> commands, string name)
    {
        if (commands.FirstOrDefault(command => command.Name == name) is { } found)
        {
            return found;
        }

        string hint = File.Exists(name)
            ? $" Did you mean 'hpcrel verify {name}'?"
            : Hint.For(name, commands.Select(command => command.Name));
        throw new UsageException($"'{name}' is not a command.{hint} 'hpcrel --help' lists them.");
    }

    // An option's value follows it after a blank or '='. Everything after "--" is an operand.
    private static ParsedArguments Parse(
        ToolCommand command, IReadOnlyList<string> args, IReadOnlyList<ToolCommand> commands)
    {
        IReadOnlyList<Setting> settings = command.Settings;
        Dictionary<string, string[]> values = [];
        List<string> operands = [];
        bool optionsEnded = false;
        for (int i = 1; i < args.Count; i++)
        {
            if (optionsEnded || args[i] is not ['-', _, ..])
            {
                operands.Add(args[i]);
            }
            else if (args[i] == "--")
            {
                optionsEnded = true;
            }
            else
            {
                string[] parts = args[i].Split('=', 2);
                Setting setting = settings.FirstOrDefault(known => known.Name == parts[0])
                    ?? throw UnknownOption(command, parts[0], commands);
                bool follows = setting.Value is not null && i + 1 < args.Count && args[i + 1] is not ['-', '-', ..];
                string? value = parts.Length == 2 ? parts[1] : follows ? args[++i] : null;
                values[setting.Name] = With(value, values.GetValueOrDefault(setting.Name) ?? [], command, setting);
            }
        }

        string? operand = OperandOf(command, operands);
        return settings.FirstOrDefault(setting => setting.Required && !values.ContainsKey(setting.Name)) is { } missing
            ? throw Refuse(command, $"{command.Name} needs {missing.Name} {missing.Value}. {missing.Help}.")
            : new ParsedArguments(operand, values);
    }

    // Another command's option has a meaning of its own, so --seeds is no slip for --seed.
    private static UsageException UnknownOption(ToolCommand command, string name, IReadOnlyList<ToolCommand> commands)
    {
        string[] owners =
            [.. commands.Where(other => other.Settings.Any(known => known.Name == name)).Select(other => other.Name)];
        return Refuse(command, $"{command.Name} has no option '{name}'." + (owners.Length > 0
            ? $" It belongs to {Spelling.Listed(owners)}."
            : Hint.For(name, command.Settings.Select(known => known.Name))));
    }

    private static string[] With(string? value, string[] earlier, ToolCommand command, Setting setting)
    {
        if (setting.Value is null)
        {
            return value is null ? earlier : throw Refuse(command, $"{setting.Name} takes no value.");
        }

        if (string.IsNullOrEmpty(value))
        {
            throw Refuse(command, $"{setting.Name} needs a value: {setting.Name} {setting.Value}.");
        }

        return setting.Repeatable || earlier is [] ? [.. earlier, value]
            : earlier[0] == value ? earlier
            : throw Refuse(command, $"{setting.Name} is given more than once, as '{earlier[0]}' and '{value}'.");
    }

    private static string? OperandOf(ToolCommand command, List<string> texts)
    {
        if (texts.Count > (command.Operand is null ? 0 : 1))
        {
            string takes = command.Operand is null ? "only options" : $"one {command.Operand.Name}";
            throw Refuse(command, $"'{texts[^1]}' is one argument too many: {command.Name} takes {takes}.");
        }

        return texts.Count == 0 && command.Operand is { Required: true } missing
            ? throw Refuse(command, $"{command.Name} needs {missing.Name}. {missing.Help}.")
            : texts.FirstOrDefault();
    }

    private static UsageException Refuse(ToolCommand command, string message) =>
        new($"{message}\nSee 'hpcrel {command.Name} --help'.");
}
