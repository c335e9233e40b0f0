namespace HpcReliability.Execution.Checkpoints;

/// <summary>A checkpoint on disk: held by one run at a time, and replaced only by a complete new one.</summary>
internal sealed class CheckpointFile : IDisposable
{
    private readonly string target;
    private readonly FileStream claim;

    /// <exception cref="IOException">It could not be written, or another run holds it.</exception>
    public CheckpointFile(string path)
    {
        Path = path;
        try
        {
            var file = new FileInfo(path);
            target = file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(true)!.FullName;

            // A rename would replace even a file that its owner has made read-only.
            if (Directory.Exists(target) || new FileInfo(target) is { Exists: true, IsReadOnly: true })
            {
                throw new IOException(Directory.Exists(target) ? "It is a folder." : "It is read-only.");
            }

            // The system frees this lock however the process ends, so a lock file that is left over does no harm.
            claim = new FileStream(
                LockPath, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string cause = error is DirectoryNotFoundException ? "Its folder does not exist."
                : error is IOException && File.Exists(LockPath) ? "Another run is using it."
                : error.Message;
            throw new IOException($"Cannot write the checkpoint {path}: {cause}", error);
        }
    }

    /// <summary>As the user gave it.</summary>
    public string Path { get; }

    /// <summary>The file itself, behind any links.</summary>
    public string Target => target;

    private string LockPath => target + ".lock";

    /// <summary>Null if there is no such file yet.</summary>
    public (Identity Identity, SavedStage[] Stages)? Read()
    {
        if (!File.Exists(target))
        {
            return null;
        }

        // Pipes and devices have no length either, and opening one could wait for ever.
        using Stream stream = new FileInfo(target).Length == 0 ? Stream.Null : File.OpenRead(target);
        return CheckpointFormat.Decode(stream, Path);
    }

    /// <summary>Returns null, or why it failed, in which case the file is as it was.</summary>
    public string? TryWrite(byte[] bytes)
    {
        string temporary = target + ".saving";
        try
        {
            using (var stream = new FileStream(temporary, FileMode.Create, FileAccess.Write, FileShare.Read, 0))
            {
                stream.Write(bytes);
                stream.Flush(flushToDisk: true);
            }

            File.Move(temporary, target, overwrite: true);
            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // What is left of the temporary file is overwritten by the next attempt.
            return $"Cannot save the checkpoint {Path}: {error.Message.Replace($" : '{temporary}'", "").TrimEnd('.')}.";
        }
    }

    public void Dispose() => claim.Dispose();
}
