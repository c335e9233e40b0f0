using System.Text;
using Microsoft.Win32.SafeHandles;

namespace HpcReliability.Cli.Mpi;

/// <summary>What the program that started this process says about the job, through the environment.</summary>
/// <param name="Rank">This process's number.</param>
/// <param name="Size">The number of processes.</param>
/// <param name="Libraries">The MPI libraries that understand this launcher, in order of preference.</param>
internal sealed record Launcher(int Rank, int Size, string[] Libraries)
{
    /// <summary>The path of a library to use instead, or <c>off</c> to let each process run alone.</summary>
    public const string Override = "HPCREL_MPI";

    /// <summary>Null unless this is one of several processes.</summary>
    public static Launcher? Find(Func<string, string?> variable)
    {
        string? chosen = variable(Override);
        Launcher? found = chosen == "off" ? null
            : From("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", isOpenMpi: true)
            ?? From("PMI_RANK", "PMI_SIZE", isOpenMpi: false)
            ?? From("PMIX_RANK", "SLURM_STEP_NUM_TASKS", isOpenMpi: true);
        return found is { Size: > 1 } ? found : null;

        Launcher? From(string rankName, string sizeName, bool isOpenMpi) =>
            int.TryParse(variable(rankName), out int rank) && int.TryParse(variable(sizeName), out int size)
                ? new(rank, size, chosen is { Length: > 0 } ? [chosen]
                    : isOpenMpi ? ["libmpi.so.40", "libmpi.40.dylib"]
                    : ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"])
                : null;
    }

    /// <summary>
    /// Ends a job that this process could not join. MPICH's launcher overlooks such an exit, and leaves the other ranks
    /// waiting, unless it is told on the descriptor that it handed down (the PMI-1 protocol).
    /// </summary>
    public static void EndJob(int exitCode)
    {
        if (!int.TryParse(Environment.GetEnvironmentVariable("PMI_FD"), out int descriptor))
        {
            return;
        }

        // The launcher drops output that it has not yet passed on.
        Thread.Sleep(500);
        try
        {
            using var launcher = new FileStream(new SafeFileHandle(descriptor, ownsHandle: false), FileAccess.Write, 0);
            launcher.Write(Encoding.ASCII.GetBytes($"cmd=abort exitcode={exitCode}\n"));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            // The launcher is gone already.
        }
    }
}
