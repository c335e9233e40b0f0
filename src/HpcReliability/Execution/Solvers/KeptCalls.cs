using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using HpcReliability.Execution.Checkpoints;

namespace HpcReliability.Execution.Solvers;

/// <summary>
/// The checkpoint of a costly model: a text file that grows by a line with every finished call. An analysis is a
/// function of its seed and the solver's answers, so a resumed one simply starts again, and finds its calls here.
/// </summary>
/// <remarks>
/// Below the heading, each line has fields between tabs, of which the last is a hash of the others. A line is
/// <c>solver, name, signature, command</c> or <c>call, name, inputs, outputs</c>.
/// </remarks>
internal sealed class KeptCalls : IDisposable
{
    private const string Heading = "hpcrel solver calls 1\n";

    // Every line reaches the system at once, which is enough for kill -9. Only a power cut needs the disk.
    private const double SecondsBetweenSyncs = 1;

    private readonly CheckpointFile claim;
    private readonly FileStream? file;
    private readonly Action<string>? log;
    private readonly MemoryStream unwritten = new();
    private long soundLength, synced;

    /// <exception cref="CheckpointException">The file is damaged, or is another kind of checkpoint.</exception>
    /// <exception cref="IOException">It cannot be read or written.</exception>
    public KeptCalls(string path, Action<string>? log)
    {
        (claim, this.log) = (new CheckpointFile(path), log);
        try
        {
            if (!File.Exists(claim.Target) && claim.TryWrite(Encoding.UTF8.GetBytes(Heading)) is { } error)
            {
                throw new IOException(error);
            }

            // Pipes and devices have no length either, and opening one could wait for ever.
            Read(new FileInfo(claim.Target).Length == 0 ? [] : File.ReadAllBytes(claim.Target));
            file = new FileStream(claim.Target, FileMode.Open, FileAccess.Write, FileShare.Read, bufferSize: 0);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Path => claim.Path;

    /// <summary>What each solver took and gave, and the command that it had last.</summary>
    public Dictionary<string, (string Signature, string Command)> Solvers { get; } = [];

    /// <summary>The calls that the file held when it was opened.</summary>
    public List<(string Solver, double[] Inputs, double[] Outputs)> Calls { get; } = [];

    /// <summary>Why the latest lines are not in the file; null if they are.</summary>
    public string? Error { get; private set; }

    public void AddSolver(string name, string signature, string command) => Add("solver", name, signature, command);

    public void AddCall(string solver, double[] inputs, double[] outputs) =>
        Add("call", solver, NumberLine.Of(inputs), NumberLine.Of(outputs));

    /// <summary>A text as a field holds it.</summary>
    public static string Field(string text) => string.Concat(text.Select(sign => char.IsControl(sign) ? ' ' : sign));

    public void Dispose()
    {
        file?.Dispose();
        unwritten.Dispose();
        claim.Dispose();
    }

    private static string HashOf(string text) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)), 0, 4);

    private void Read(byte[] bytes)
    {
        // What follows the last line end is a line that a kill has cut short.
        soundLength = Array.LastIndexOf(bytes, (byte)'\n') + 1;
        string text = Encoding.UTF8.GetString(bytes);
        if (!text.StartsWith(Heading, StringComparison.Ordinal))
        {
            throw new CheckpointException(Path, "does not hold the calls of a solver");
        }

        string[] lines = text.Split('\n');
        for (int i = 1; i < lines.Length - 1; i++)
        {
            string[] fields = lines[i].Split('\t');
            bool isSound = fields.Length == 5 && fields[4] == HashOf(string.Join('\t', fields[..4]));
            if (isSound && fields[0] == "solver")
            {
                Solvers[fields[1]] = (fields[2], fields[3]);
            }
            else if (isSound && fields[0] == "call" && Solvers.ContainsKey(fields[1])
                && (NumberLine.Read(fields[2]), NumberLine.Read(fields[3])) is ({ } inputs, { } outputs))
            {
                Calls.Add((fields[1], inputs, outputs));
            }
            else
            {
                throw new CheckpointException(Path, $"is damaged in line {i + 1}, which you may delete");
            }
        }
    }

    private void Add(params string[] fields)
    {
        string line = string.Join('\t', fields.Select(Field));
        unwritten.Write(Encoding.UTF8.GetBytes($"{line}\t{HashOf(line)}\n"));
        try
        {
            if (file!.Length != soundLength)
            {
                file.SetLength(soundLength);
            }

            file.Position = soundLength;
            unwritten.WriteTo(file);
            if (Stopwatch.GetElapsedTime(synced).TotalSeconds > SecondsBetweenSyncs)
            {
                file.Flush(flushToDisk: true);
                synced = Stopwatch.GetTimestamp();
            }

            (soundLength, Error) = (file.Position, null);
            unwritten.SetLength(0);
        }
        catch (IOException error)
        {
            string message = $"Cannot save the checkpoint {Path}: {error.Message.TrimEnd('.')}.";
            if (Error is null)
            {
                log?.Invoke($"{message} The run goes on, and keeps trying.");
            }

            Error = message;
        }
    }
}
