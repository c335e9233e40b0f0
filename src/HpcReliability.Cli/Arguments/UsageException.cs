namespace HpcReliability.Cli.Arguments;

/// <summary>The command line, or a file that it names, is wrong. The tool prints the message and exits 2.</summary>
internal sealed class UsageException(string message) : Exception(message);
