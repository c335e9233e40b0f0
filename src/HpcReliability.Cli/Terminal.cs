using System.Text;
using HpcReliability.Cli.Output;

namespace HpcReliability.Cli;

/// <summary>The tool's whole contact with its process, so that tests and <c>repeat</c> can stand in for it.</summary>
/// <param name="OpenInput">Opens standard input.</param>
/// <param name="Out">Holds only the result.</param>
/// <param name="Error">Progress and messages.</param>
/// <param name="Cancellation">Asks the running analysis to stop and return what it has.</param>
internal sealed record Terminal(
    Func<Stream> OpenInput, TextWriter Out, TextWriter Error, CancellationToken Cancellation = default)
{
    public static Terminal OfProcess() =>
        new(Console.OpenStandardInput, Utf8(Console.OpenStandardOutput()), Utf8(Console.OpenStandardError()));

    /// <summary>
    /// Writes a message, which may have several lines and may quote a user's text, to standard error.
    /// </summary>
    public void Say(string message)
    {
        foreach (string line in message.ReplaceLineEndings("\n").Split('\n'))
        {
            Error.WriteLine(TerminalText.Escape(line));
        }
    }

    // JSON and CSV are UTF-8 in any locale. Console.Out would follow the locale, and costs more to set up.
    private static StreamWriter Utf8(Stream stream) =>
        new(stream, new UTF8Encoding(false), 1 << 16) { AutoFlush = true };
}
