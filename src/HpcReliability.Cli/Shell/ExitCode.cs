namespace HpcReliability.Cli.Shell;

/// <summary>The exit codes that scripts rely on.</summary>
internal static class ExitCode
{
    public const int Ok = 0;
    public const int Doubtful = 1;
    public const int BadInput = 2;
    public const int Fault = 3;
    public const int Interrupted = 130;

    public static int Of(Status status) => status switch
    {
        Status.Ok => Ok,
        Status.Doubtful => Doubtful,
        _ => Interrupted,
    };
}
