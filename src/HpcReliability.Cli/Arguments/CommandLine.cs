using System.CommandLine;
using System.CommandLine.Parsing;
using HpcReliability.Cli.Commands;

namespace HpcReliability.Cli.Arguments;

/// <summary>
/// Finds the command, and splits its arguments. Values stay text until <see cref="Given"/> checks them.
/// </summary>
internal static class CommandLine
{
    public static int Run(IReadOnlyList<string> args, Terminal terminal)
    {
        switch (args)
        {
            case []:
                terminal.Error.Write(Help.OfTool());
                return ExitCode.BadInput;
            case ["--version"]:
                terminal.Out.WriteLine(Tool.Version);
                return ExitCode.Ok;
            case [var first, ..] when first == "help" || AsksForHelp(first):
                terminal.Out.Write(args.Count > 1 ? Help.Of(Find(args[1])) : Help.OfTool());
                return ExitCode.Ok;
        }

        ToolCommand command = Find(args[0]);
        if (args.Any(AsksForHelp))
        {
            terminal.Out.Write(Help.Of(command));
            return ExitCode.Ok;
        }

        return command.Execute(new Invocation(command, Parse(command, [.. args.Skip(1)]), terminal));
    }

    private static bool AsksForHelp(string argument) => argument is "--help" or "-h" or "-?";

    private static ToolCommand Find(string name)
    {
        if (Tool.Commands.FirstOrDefault(command => command.Name == name) is { } found)
        {
            return found;
        }

        string hint = File.Exists(name)
            ? $" Did you mean 'hpcrel verify {name}'?"
            : Hint.For(name, Tool.Commands.Select(command => command.Name));
        throw new UsageException($"'{name}' is not a command.{hint} 'hpcrel --help' lists them.");
    }

    private static Given Parse(ToolCommand command, string[] args)
    {
        var operands = new Argument<string[]>("operands") { Arity = ArgumentArity.ZeroOrMore };
        var definition = new Command(command.Name) { operands };
        IReadOnlyList<Setting> settings = command.Settings;
        foreach (Setting setting in settings)
        {
            definition.Options.Add(new Option<string[]>(setting.Name)
            {
                Arity = setting.Value is null ? ArgumentArity.Zero : ArgumentArity.ZeroOrMore,
            });
        }

        // Without response files, a model may be called @anything.
        ParseResult parsed = definition.Parse(
            args, new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
        string? operand = OperandOf(command, TextsOf(parsed.GetResult(operands)));
        var values = new Dictionary<string, string[]>();
        for (int i = 0; i < settings.Count; i++)
        {
            if (ValuesOf(command, settings[i], parsed.GetResult(definition.Options[i])) is { } texts)
            {
                values[settings[i].Name] = texts;
            }
        }

        return parsed.Errors is [var error, ..] ? throw Refuse(command, error.Message) : new Given(operand, values);
    }

    private static string[] TextsOf(SymbolResult? result) => [.. (result?.Tokens ?? []).Select(token => token.Value)];

    private static string? OperandOf(ToolCommand command, string[] texts)
    {
        if (Array.Find(texts, text => text is ['-', _, ..]) is { } unknown)
        {
            string name = unknown.Split('=')[0];
            string hint = Hint.For(name, command.Settings.Select(setting => setting.Name));
            throw Refuse(command, $"{command.Name} has no option '{name}'.{hint}");
        }

        if (texts.Length > (command.Operand is null ? 0 : 1))
        {
            string takes = command.Operand is null ? "only options" : $"one {command.Operand.Name}";
            throw Refuse(command, $"'{texts[^1]}' is one argument too many: {command.Name} takes {takes}.");
        }

        return texts.Length == 0 && command.Operand is { Required: true } missing
            ? throw Refuse(command, $"{command.Name} needs {missing.Name}. {missing.Help}.")
            : texts.FirstOrDefault();
    }

    private static string[]? ValuesOf(ToolCommand command, Setting setting, OptionResult? result)
    {
        if (result is null or { Implicit: true })
        {
            return setting.Required
                ? throw Refuse(command, $"{command.Name} needs {setting.Name} {setting.Value}. {setting.Help}.")
                : null;
        }

        string[] texts = TextsOf(result);
        if (setting.Value is not null && (texts.Length < result.IdentifierTokenCount || texts.Contains("")))
        {
            throw Refuse(command, $"{setting.Name} needs a value: {setting.Name} {setting.Value}.");
        }

        return !setting.Repeatable && texts.Length > 1 && texts.Distinct().Count() > 1
            ? throw Refuse(command, $"{setting.Name} is given more than once, as '{string.Join("' and '", texts)}'.")
            : texts;
    }

    private static UsageException Refuse(ToolCommand command, string message) =>
        new($"{message}\nSee 'hpcrel {command.Name} --help'.");
}
