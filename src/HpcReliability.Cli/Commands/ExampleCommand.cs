using HpcReliability.Cli.Arguments;
using HpcReliability.Cli.Dispatch;
using HpcReliability.Cli.Shell;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Cli.Commands;

/// <summary>Lists or prints the models of the examples folder, which the build embeds.</summary>
internal sealed class ExampleCommand : ToolCommand
{
    private const string Prefix = "examples/";

    public override string Name => "example";

    public override string Summary => "List the built-in models, or print one to start from";

    public override IReadOnlyList<string> Examples =>
        ["hpcrel example", "hpcrel example cracked-pipe > pipe.toml", "hpcrel example tie-rod | hpcrel verify -"];

    public override Operand Operand => new("NAME", "The model to print", Required: false);

    public override IReadOnlyList<Setting> Settings => [Common.Format];

    public static IReadOnlyList<string> ModelNames =>
    [
        .. typeof(ExampleCommand).Assembly.GetManifestResourceNames()
            .Where(resource => resource.StartsWith(Prefix, StringComparison.Ordinal))
            .Select(resource => resource[Prefix.Length..])
            .Order(StringComparer.Ordinal),
    ];

    public override int Execute(Invocation call)
    {
        string? name = call.Arguments.Operand is { } given ? Resolve(given) : null;
        var models = (name is null ? ModelNames : [name]).Select(Describe).ToList();
        if (name is not null && call.Format == OutputFormat.Text)
        {
            call.Terminal.Out.Write(models[0].Text);
            return ExitCode.Ok;
        }

        call.Print(
            text =>
            {
                var table = new TextTable("Name", "Model");
                models.ForEach(model => table.Row(model.Name, model.Title));
                text.Table(table).Blank().Line("'hpcrel example NAME > model.toml' saves one.");
            },
            json => json.Objects("examples", models, model =>
            {
                json.WriteString("name", model.Name);
                json.WriteString("title", model.Title);
                json.WriteString("model", model.Text);
            }),
            csv =>
            {
                csv.Header("name", "title");
                models.ForEach(model => csv.Row(model.Name, model.Title));
            });
        return ExitCode.Ok;
    }

    public static string TextOf(string name)
    {
        using var reader = new StreamReader(typeof(ExampleCommand).Assembly.GetManifestResourceStream(Prefix + name)!);
        return reader.ReadToEnd();
    }

    private static string Resolve(string given)
    {
        string name = given.ToLowerInvariant().Replace(".toml", "");
        return ModelNames.Contains(name)
            ? name
            : throw new UsageException(
                $"There is no example '{given}'.{Hint.For(name, ModelNames)} 'hpcrel example' lists them.");
    }

    private static Example Describe(string name)
    {
        string text = TextOf(name);
        return new Example(name, Model.Parse(text).Title, text);
    }

    private sealed record Example(string Name, string? Title, string Text);
}
