using HpcReliability.Cli.Arguments;

namespace HpcReliability.Cli.Dispatch;

/// <summary>A command of the tool. List it in <c>Tool.Commands</c>.</summary>
/// <remarks>To refuse the arguments, throw <see cref="UsageException"/>.</remarks>
internal abstract class ToolCommand
{
    public abstract string Name { get; }

    /// <summary>One line, with no full stop.</summary>
    public abstract string Summary { get; }

    /// <summary>Whole command lines, for the help page.</summary>
    public abstract IReadOnlyList<string> Examples { get; }

    /// <summary>Whether it makes one analysis of one model, whose progress is shown and whose result repeats.</summary>
    public virtual bool IsOneAnalysis => false;

    public virtual Operand? Operand => null;

    /// <summary>Every option that it takes, those of <see cref="Common"/> included.</summary>
    public abstract IReadOnlyList<Setting> Settings { get; }

    /// <summary>Returns an <see cref="ExitCode"/>.</summary>
    public abstract int Execute(Invocation call);
}
