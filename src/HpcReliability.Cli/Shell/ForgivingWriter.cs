using System.Text;

namespace HpcReliability.Cli.Shell;

/// <summary>Drops what cannot be written. A log on a full disk must not cost a run its result.</summary>
internal sealed class ForgivingWriter(TextWriter inner) : TextWriter
{
    public override Encoding Encoding => inner.Encoding;

    public override void Write(char value) => Write(value.ToString());

    public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

    // In one piece, so that the lines of several processes do not mix.
    public override void WriteLine(string? value) => Write(value + NewLine);

    public override void Write(string? value)
    {
        try
        {
            inner.Write(value);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            // .NET reports a closed descriptor as denied access, and a file at its size limit as a bad argument.
        }
    }
}
