using System.Globalization;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace HpcReliability.Cli.Mpi;

/// <summary>How a launcher and an MPI library find each other.</summary>
internal enum Protocol
{
    /// <summary>Open MPI's own launcher, which only Open MPI understands.</summary>
    OpenMpi,

    /// <summary>PMI-1 or PMI-2: Hydra, Cray's PALS, <c>srun --mpi=pmi2</c>.</summary>
    Pmi,

    Pmix,

    /// <summary>The launcher has only started copies, as a plain <c>srun</c> does.</summary>
    None,
}

/// <summary>What the program that started this process says about the job, through the environment.</summary>
/// <param name="Rank">This process's number.</param>
/// <param name="Size">The number of processes; null if only the library can tell.</param>
/// <param name="Protocol">What a library must speak to join.</param>
internal sealed record Launcher(int Rank, int? Size, Protocol Protocol)
{
    /// <summary>The path of a library to use instead, or <c>off</c> to let each process run alone.</summary>
    public const string Override = "HPCREL_MPI";

    /// <summary>For people; null unless the job has other processes that this one cannot join.</summary>
    /// <remarks>Only rank 1 says it, which exists whenever there are several.</remarks>
    public string? Notice => Protocol == Protocol.None && Rank == 1
        ? $"hpcrel: {Size?.ToString(CultureInfo.InvariantCulture) ?? "several"} copies were started without a way " +
          "to join them by MPI, so each runs the whole command alone. To share the work, use mpirun, " +
          $"srun --mpi=pmix or srun --mpi=pmi2. If separate runs are meant, set {Override}=off."
        : null;

    /// <summary>Null unless this may be one of several processes.</summary>
    public static Launcher? Find(Func<string, string?> variable)
    {
        // The innermost launcher comes first: inside a Slurm job, the variables of srun describe another's daemons.
        // Hydra's -pmi-port and PALS need not give the size. A library that is named may know a way of its own.
        Protocol unknown = string.IsNullOrEmpty(variable(Override)) ? Protocol.None : Protocol.Pmi;
        Launcher? found = variable(Override) == "off" ? null
            : From("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", Protocol.OpenMpi)
            ?? From("PMI_RANK", "PMI_SIZE", Protocol.Pmi)
            ?? (variable("PMI_PORT") is null ? null : From("PMI_ID", null, Protocol.Pmi))
            ?? From("PMIX_RANK", "SLURM_STEP_NUM_TASKS", Protocol.Pmix)
            ?? From("PALS_RANKID", "SLURM_STEP_NUM_TASKS", Protocol.Pmi)
            ?? From("PALS_RANKID", null, Protocol.Pmi)
            ?? From("PMIX_RANK", null, unknown)
            ?? From("SLURM_PROCID", "SLURM_STEP_NUM_TASKS", unknown);
        return found is { Size: null or > 1 } ? found : null;

        Launcher? From(string rankName, string? sizeName, Protocol protocol) =>
            !int.TryParse(variable(rankName), out int rank) ? null
            : sizeName is null ? new(rank, null, protocol)
            : int.TryParse(variable(sizeName), out int size) ? new(rank, size, protocol) : null;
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
