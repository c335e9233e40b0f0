namespace HpcReliability.Cli.Arguments;

/// <summary>What a command-line option is for.</summary>
internal enum SettingRole
{
    /// <summary>It can change the answer, so a result records it and <c>repeat</c> gives it again.</summary>
    Analysis,

    /// <summary>It chooses hardware or presentation. The answer stays the same.</summary>
    Environment,

    /// <summary>It names a file to write, which is checked before the run.</summary>
    OutputFile,
}

/// <summary>A command-line option.</summary>
/// <param name="Name">With its dashes: <c>--cov</c>.</param>
/// <param name="Value">What the help page calls its value; null for a flag.</param>
/// <param name="Help">One line, with the default.</param>
/// <param name="Role">What it is for.</param>
internal sealed record Setting(string Name, string? Value, string Help, SettingRole Role = SettingRole.Analysis)
{
    public bool Repeatable { get; init; }

    public bool Required { get; init; }

    /// <summary>False for an option that is there only so that a result of the library can be repeated.</summary>
    public bool IsListed { get; init; } = true;

    /// <summary>Its name in a result's <c>run.options</c>.</summary>
    public string Key => Name[2..].Replace('-', '_');
}

/// <summary>The one argument of a command that is not an option.</summary>
internal sealed record Operand(string Name, string Help, bool Required = true);
