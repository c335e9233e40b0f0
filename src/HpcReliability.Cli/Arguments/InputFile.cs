using HpcReliability.Cli.Shell;

namespace HpcReliability.Cli.Arguments;

/// <summary>A file that the command line names for reading, where <c>-</c> is standard input.</summary>
internal static class InputFile
{
    /// <summary>What messages call it.</summary>
    public static string NameOf(string path) => path == "-" ? "<stdin>" : path;

    /// <summary>A file that is not there is bad input, not a fault of the machine.</summary>
    public static Stream Open(string path, Terminal terminal)
    {
        if (path == "-")
        {
            return terminal.OpenInput();
        }

        if (Directory.Exists(path))
        {
            throw new UsageException($"'{path}' is a folder, not a file.");
        }

        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new UsageException($"There is no file '{path}'.{Hint.For(path, Neighbours(path))}");
        }
    }

    private static IEnumerable<string> Neighbours(string path)
    {
        string folder = Path.GetDirectoryName(path) ?? "";
        return Directory.Exists(folder + "/.")
            ? Directory.EnumerateFiles(folder is "" ? "." : folder, "*", new EnumerationOptions()).Take(10_000)
                .Select(file => Path.Combine(folder, Path.GetFileName(file)))
            : [];
    }
}
