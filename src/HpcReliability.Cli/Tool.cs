using HpcReliability.Cli.Arguments;
using HpcReliability.Cli.Bench;
using HpcReliability.Cli.Commands;
using HpcReliability.Cli.Dispatch;
using HpcReliability.Cli.Shell;

namespace HpcReliability.Cli;

/// <summary>Runs one command line, and turns every fault into a message and an exit code.</summary>
internal static class Tool
{
    /// <summary>In the order of the help page. Commands hold no state.</summary>
    public static IReadOnlyList<ToolCommand> Commands { get; } =
    [
        new VerifyCommand(),
        new RunCommand(),
        new BenchCommand(),
        new SystemCommand(),
        new SensitivityCommand(),
        new DesignCommand(),
        new SweepCommand(),
        new AssessCommand(),
        new StudyCommand(),
        new RepeatCommand(() => Commands!),
        new DevicesCommand(),
        new ExampleCommand(),
    ];

    public static int Run(IReadOnlyList<string> args, Terminal terminal)
    {
        try
        {
            return CommandLine.Run(Commands, args, terminal);
        }
        catch (Exception exception)
        {
            (int code, string message) = Describe(exception);
            terminal.Say(message);
            return code;
        }
    }

    private static (int Code, string Message) Describe(Exception exception) => exception switch
    {
        AggregateException { InnerException: { } inner } => Describe(inner),
        UsageException or CheckpointException => (ExitCode.BadInput, $"hpcrel: {exception.Message}"),
        ModelException => (ExitCode.BadInput, exception.Message),
        OperationCanceledException => (ExitCode.Interrupted, "hpcrel: interrupted."),
        DeviceException or SolverException or IOException or UnauthorizedAccessException =>
            (ExitCode.Fault, $"hpcrel: {exception.Message}"),
        OutOfMemoryException => (ExitCode.Fault, "hpcrel: out of memory."),
        _ when Environment.GetEnvironmentVariable("HPCREL_TRACE") == "1" => (ExitCode.Fault, exception.ToString()),
        _ => (ExitCode.Fault, $"hpcrel: internal error ({exception.GetType().Name}): {exception.Message}\n" +
                              "Please report it, with what the same command prints when HPCREL_TRACE=1 is set."),
    };
}
