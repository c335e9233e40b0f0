namespace HpcReliability.Pages;

/// <summary>Writes files so that an existing one is replaced only by a complete one.</summary>
internal static class AtomicFile
{
    /// <summary>Throws the <see cref="IOException"/> that writing would, before any work is spent.</summary>
    public static void CheckWritable(string path) => ThroughTemporary(path, temporary =>
    {
        if (Directory.Exists(path))
        {
            throw new IOException("It is a folder.");
        }

        File.Create(temporary).Dispose();
    });

    public static void Write(string path, string text) => Write(path, writer => writer.Write(text));

    public static void Write(string path, Action<TextWriter> write) => ThroughTemporary(path, temporary =>
    {
        using (var writer = new StreamWriter(temporary))
        {
            write(writer);
        }

        File.Move(temporary, path, overwrite: true);
    });

    // The temporary file lies beside the target, since a rename is atomic only within one file system.
    private static void ThroughTemporary(string path, Action<string> use)
    {
        string temporary = $"{path}.{Environment.ProcessId}.tmp";
        try
        {
            use(temporary);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string cause = error.Message.Replace(Path.GetFullPath(temporary), path, StringComparison.Ordinal);
            throw new IOException($"Cannot write {path}: {cause}", error);
        }
        finally
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }
        }
    }
}
