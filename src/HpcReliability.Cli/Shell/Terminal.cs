using System.Text;
using HpcReliability.Execution.Clusters;
using HpcReliability.Reporting.Formats;

namespace HpcReliability.Cli.Shell;

/// <summary>The tool's whole contact with its process, so that tests and <c>repeat</c> can stand in for it.</summary>
/// <param name="OpenInput">Opens standard input.</param>
/// <param name="Out">Holds only the result.</param>
/// <param name="Error">Progress and messages.</param>
/// <param name="Cancellation">Asks the running analysis to stop and return what it has.</param>
internal sealed record Terminal(
    Func<Stream> OpenInput, TextWriter Out, TextWriter Error, CancellationToken Cancellation = default)
{
    /// <summary>Starts to listen for the process's signals, in place of <see cref="Cancellation"/>.</summary>
    public Func<CancellationToken>? ListenForSignals { get; init; }

    /// <summary>The other ranks, if this is rank 0 of an MPI job.</summary>
    public Cluster? Cluster { get; init; }

    /// <summary>Whether <see cref="Error"/> can redraw a line.</summary>
    public Func<bool> IsScreen { get; init; } = () => false;

    /// <summary>The columns of that screen.</summary>
    public Func<int> Width { get; init; } = () => ScreenWidth.Usual;

    /// <summary>Tells the signals' handler that the result is out, and only files are left to write.</summary>
    public Action ResultPrinted { get; init; } = () => { };

    public static Terminal OfProcess(Func<CancellationToken> listenForSignals, Action resultPrinted) =>
        new(Console.OpenStandardInput, Utf8(Console.OpenStandardOutput()),
            new ForgivingWriter(Utf8(Console.OpenStandardError())))
        {
            ListenForSignals = listenForSignals,
            ResultPrinted = resultPrinted,
            Width = ScreenWidth.Now,
            IsScreen = () => !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb",
        };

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
