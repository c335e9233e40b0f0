using System.Runtime.InteropServices;

namespace HpcReliability.Cli.Mpi;

/// <summary>
/// Where the MPI library of a launcher may be. Another with the same interface might work too, but would not know the
/// cluster's fast network.
/// </summary>
internal static class LibrarySearch
{
    // MPICH, Intel MPI and MVAPICH install the first name. Debian's and Cray's MPICH have their own.
    private static readonly string[] MpichNames =
        ["libmpi.so.12", "libmpich.so.12", "libmpi_cray.so.12", "libmpi.12.dylib"];

    private static readonly string[] OpenMpiNames = ["libmpi.so.40", "libmpi.40.dylib"];

    // The programs that start ranks on a machine, and those that users call.
    private static readonly string[] Daemons =
        ["hydra_pmi_proxy", "mpiexec.gforker", "orted", "orterun", "prted", "prterun", "prte"];

    private static readonly string[] Commands = ["mpirun", "mpiexec"];

    // Below the folder that holds bin. Intel MPI has lib/release, and Debian a folder for each architecture.
    private static readonly string[] LibraryFolders =
    [
        "lib/release", "lib", "lib64",
        RuntimeInformation.OSArchitecture == Architecture.Arm64 ? "lib/aarch64-linux-gnu" : "lib/x86_64-linux-gnu",
    ];

    /// <summary>Paths and names to try, best first.</summary>
    /// <param name="protocol">The launcher's.</param>
    /// <param name="variable">Reads the environment.</param>
    /// <param name="ancestors">The programs that started this process, nearest first.</param>
    public static string[] Candidates(Protocol protocol, Func<string, string?> variable, IEnumerable<string> ancestors)
    {
        if (variable(Launcher.Override) is { Length: > 0 } chosen)
        {
            return [chosen];
        }

        // Slurm and PALS have no library, and serve either kind: the one that the user's modules have put first.
        string? daemon = ancestors.FirstOrDefault(path => Daemons.Contains(Path.GetFileName(path)));
        string[] names = protocol switch
        {
            Protocol.OpenMpi => OpenMpiNames,
            Protocol.Pmix => [.. OpenMpiNames, .. MpichNames],
            _ when daemon is not null || variable("MPI_LOCALRANKID") is not null => MpichNames,
            _ => [.. MpichNames, .. OpenMpiNames],
        };
        string[] folders =
        [
            .. daemon is null ? [] : Beside(daemon),
            .. Listed("LD_LIBRARY_PATH"),
            .. Listed("CRAY_LD_LIBRARY_PATH"),
            .. Listed("PATH").SelectMany(folder => Commands.Select(name => Path.Join(folder, name)))
                .Where(File.Exists).Take(1).SelectMany(Beside),
        ];
        IEnumerable<string> paths = folders.SelectMany(folder => names.Select(name => Path.Join(folder, name)));
        return [.. paths.Where(File.Exists), .. names];

        string[] Listed(string name) => variable(name)?.Split(':', StringSplitOptions.RemoveEmptyEntries) ?? [];
    }

    /// <summary>From Linux's /proc, as far as it may be read; none elsewhere.</summary>
    public static IEnumerable<string> Ancestors()
    {
        for (string process = "self"; ParentOf(process) is var (parent, program); process = parent)
        {
            yield return program;
        }
    }

    private static (string Id, string Program)? ParentOf(string process)
    {
        try
        {
            const string Key = "PPid:";
            string id = File.ReadLines($"/proc/{process}/status")
                .First(line => line.StartsWith(Key, StringComparison.Ordinal))[Key.Length..].Trim();
            return File.ResolveLinkTarget($"/proc/{id}/exe", returnFinalTarget: false) is { } program
                ? (id, program.FullName)
                : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static IEnumerable<string> Beside(string program) => LibraryFolders.Select(
        folder => Path.Join(Path.GetDirectoryName(Path.GetDirectoryName(program)), folder));
}
