using System.Security.Cryptography;
using System.Text;
using HpcReliability.Jobs;

namespace HpcReliability.Execution.Checkpoints;

/// <summary>What a checkpoint belongs to. Precision, limits and hardware may change between its runs.</summary>
/// <param name="Analysis">The command and its method, in words.</param>
/// <param name="Seed">The seed.</param>
/// <param name="Model">The model's <see cref="Fingerprint"/>; empty in format 1.</param>
/// <param name="Graph">Its <see cref="GraphFingerprint"/> while stages have keys of format 1, or else empty.</param>
internal sealed record Identity(string Analysis, ulong Seed, string Model, string Graph = "");

/// <summary>How far one stage has come.</summary>
/// <param name="Key">The stage's <see cref="Fingerprint"/>, and how many stages of the run had it before.</param>
/// <param name="Plan">What <see cref="Stage.WritePlan"/> wrote.</param>
/// <param name="Sums">Of whole chunks only.</param>
/// <param name="History">As in <see cref="SamplingRun.History"/>.</param>
internal sealed record SavedStage(string Key, byte[] Plan, Sums Sums, Sums[] History);

/// <summary>The bytes of a checkpoint, as docs/long-runs.md describes them.</summary>
internal static class CheckpointFormat
{
    /// <summary>Raise it when the layout changes, and also when the same seed comes to give other sums.</summary>
    public const int Version = 2;

    /// <summary>Marks the key of a stage from format 1, until a run meets that stage and can give it its own.</summary>
    public const string GraphKey = "graph:";

    private const int LongestFirstLine = 32;

    private static ReadOnlySpan<byte> Magic => "hpcrel checkpoint "u8;

    public static byte[] Encode(Identity identity, IReadOnlyCollection<SavedStage> stages)
    {
        byte[] body = Binary.BytesOf(writer =>
        {
            writer.Write([.. Magic, .. Encoding.ASCII.GetBytes($"{Version}\n")]);
            writer.Write(identity.Analysis);
            writer.Write(identity.Seed);
            writer.Write(identity.Model);
            writer.Write(identity.Graph);
            writer.WriteArray(stages, stage =>
            {
                writer.Write(stage.Key);
                writer.WriteValues<byte>(stage.Plan);
                writer.WriteSums(stage.Sums);
                writer.WriteArray(stage.History, writer.WriteSums);
            });
        });
        return [.. body, .. SHA256.HashData(body)];
    }

    /// <param name="stream">The file, at its start.</param>
    /// <param name="path">What messages call it.</param>
    /// <exception cref="CheckpointException">It is damaged, of a later version, or no checkpoint at all.</exception>
    public static (Identity Identity, SavedStage[] Stages) Decode(Stream stream, string path)
    {
        (int start, int version) = ReadFirstLine(stream, path);
        byte[] bytes = new byte[Math.Min(stream.Length, Array.MaxLength)];
        stream.Position = 0;
        stream.ReadExactly(bytes);
        int end = bytes.Length - SHA256.HashSizeInBytes;
        if (end < start || !bytes.AsSpan(end).SequenceEqual(SHA256.HashData(bytes.AsSpan(0, end))))
        {
            throw new CheckpointException(path, "is damaged: its checksum does not match");
        }

        using BinaryReader reader = Binary.Reader(bytes[start..end]);
        try
        {
            (string analysis, ulong seed) = (reader.ReadString(), reader.ReadUInt64());
            (string model, string mark) = version == 1 ? ("", GraphKey) : (reader.ReadString(), "");
            return (
                new Identity(analysis, seed, model, reader.ReadString()),
                reader.ReadArray(() => new SavedStage(
                    mark + reader.ReadString(), reader.ReadValues<byte>(), reader.ReadSums(),
                    reader.ReadArray(reader.ReadSums))));
        }
        catch (Exception error) when (error is IOException or FormatException)
        {
            throw new CheckpointException(path, "is damaged: its content is incomplete");
        }
    }

    /// <summary>A large file that was named by mistake is refused without being read.</summary>
    private static (int Length, int Version) ReadFirstLine(Stream stream, string path)
    {
        Span<byte> line = stackalloc byte[LongestFirstLine];
        line = line[..stream.ReadAtLeast(line, line.Length, throwOnEndOfStream: false)];
        int end = line.IndexOf((byte)'\n');
        if (!line.StartsWith(Magic) || end < 0 || !int.TryParse(line[Magic.Length..end], out int version))
        {
            throw new CheckpointException(path, line.IsEmpty ? "is empty" : "is damaged, or is not a checkpoint");
        }

        return version is >= 1 and <= Version
            ? (end + 1, version)
            : throw new CheckpointException(path, $"has format {version}, but this version reads 1 to {Version}");
    }
}
