namespace HpcReliability.Reporting.Formats;

/// <summary>Writes files so that an existing one is replaced only by a complete one.</summary>
internal static class AtomicFile
{
    /// <summary>Throws the <see cref="IOException"/> that writing would, before any work is spent.</summary>
    public static void CheckWritable(string path) => Explaining(path, (target, temporary) =>
    {
        if (Directory.Exists(target))
        {
            throw new IOException("It is a folder.");
        }

        // A rename would replace even a file that its owner has made read-only.
        if (!IsDevice(target) && new FileInfo(target) is { Exists: true, IsReadOnly: true })
        {
            throw new IOException("It is read-only.");
        }

        if (temporary is not null)
        {
            File.Open(temporary, FileMode.CreateNew).Dispose();
        }
    });

    public static void Write(string path, string text) => Write(path, writer => writer.Write(text));

    public static void Write(string path, Action<TextWriter> write) => Explaining(path, (target, temporary) =>
    {
        FileMode mode = temporary is null ? FileMode.Open : FileMode.CreateNew;
        using (var stream = new FileStream(temporary ?? target, mode, FileAccess.Write, FileShare.ReadWrite))
        using (var writer = new StreamWriter(stream))
        {
            if (temporary is not null && File.Exists(target) && !OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(temporary, File.GetUnixFileMode(target));
            }

            write(writer);
            writer.Flush();
            stream.Flush(flushToDisk: temporary is not null);
        }

        if (temporary is not null)
        {
            File.Move(temporary, target, overwrite: true);
        }
    });

    /// <summary>The file itself, so that a symbolic link to it stays a link.</summary>
    public static string FileBehind(string path)
    {
        var file = new FileInfo(path);
        return file.LinkTarget is null || IsDevice(file.FullName)
            ? file.FullName
            : file.ResolveLinkTarget(true)!.FullName;
    }

    // Such as /dev/stdout, or the /dev/fd/63 of a shell's >(...): these are written to, never replaced.
    private static bool IsDevice(string fullPath) =>
        Path.GetDirectoryName(fullPath) is "/dev" or "/dev/fd" or "/dev/pts" or "/proc/self/fd"
            && File.Exists(fullPath);

    // Named pipes and devices anywhere have no length. Nor has an empty file, in which there is nothing to lose.
    private static bool IsEmpty(string fullPath) => new FileInfo(fullPath) is { Exists: true, Length: 0 };

    // The temporary file lies beside the target, since a rename is atomic only within one file system.
    private static void Explaining(string path, Action<string, string?> use)
    {
        string? temporary = null;
        try
        {
            string target = FileBehind(path);
            temporary = IsDevice(target) || IsEmpty(target) ? null : $"{target}.{Random.Shared.Next():x8}.tmp";
            use(target, temporary);
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentException { ParamName: "path" })
        {
            string cause = error is DirectoryNotFoundException ? "Its folder does not exist."
                : temporary is null ? error.Message
                : error.Message.Replace(temporary, path, StringComparison.Ordinal);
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
