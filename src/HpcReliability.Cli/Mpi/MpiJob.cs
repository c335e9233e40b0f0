using HpcReliability.Analyses.Methods;
using HpcReliability.Analyses.Sweeps;
using HpcReliability.Cli.LongRuns;
using HpcReliability.Cli.Shell;
using HpcReliability.Execution.Clusters;

namespace HpcReliability.Cli.Mpi;

/// <summary>One process of an MPI job. Rank 0 runs the command; the others do what it sends them.</summary>
internal static class MpiJob
{
    private static readonly TimeSpan ToJoin = TimeSpan.FromMinutes(5), ToLeave = TimeSpan.FromSeconds(30);

    public static int Run(IReadOnlyList<string> args, Terminal terminal, Interrupts interrupts, Launcher launcher)
    {
        if (launcher.Protocol == Protocol.None)
        {
            if (launcher.Notice is { } notice)
            {
                terminal.Say(notice);
            }

            return Tool.Run(args, terminal);
        }

        // Open MPI reads standard output through a pseudo-terminal, to which .NET would first send a mode switch.
        Environment.SetEnvironmentVariable("TERM", "dumb");

        // A rank that a signal ended at once would make the launcher kill rank 0 before it has saved and printed.
        CancellationToken cancellation = launcher.Rank == 0 ? default : interrupts.Listen();
        MpiLibrary mpi;
        int size;
        try
        {
            (mpi, size) = Join(launcher, terminal);
        }
        catch (IOException error)
        {
            return GiveUp(launcher, terminal, error.Message);
        }

        var messenger = new MpiMessenger(mpi, size);
        int exit = ExitCode.Ok;
        if (launcher.Rank == 0)
        {
            var cluster = new Cluster(messenger, interrupts.Cancel) { Library = mpi.Describe() };
            exit = Tool.Run(args, terminal with { Cluster = size > 1 ? cluster : null });
            if (!cluster.Dismiss(ToLeave))
            {
                terminal.Say("hpcrel: not every rank has answered, so the job is aborted.");
                mpi.Abort(ExitCode.Fault);
            }
        }
        else
        {
            using var worker = new Worker(messenger, MethodTable.StageKinds, SweepErrand.Read, cancellation);
            worker.Serve();
        }

        messenger.Drain();
        mpi.Leave();
        return exit;
    }

    private static (MpiLibrary Mpi, int Size) Join(Launcher launcher, Terminal terminal)
    {
        Func<string, string?> variable = Environment.GetEnvironmentVariable;
        var mpi = new MpiLibrary(
            LibrarySearch.Candidates(launcher.Protocol, variable, LibrarySearch.Ancestors()), launcher.Protocol);

        // MPI would wait for ever for a rank that has ended without joining, unless the launcher notices.
        using var watchdog = new Timer(
            _ => Environment.Exit(GiveUp(launcher, terminal, "Not all ranks have joined the job.")),
            null, ToJoin, Timeout.InfiniteTimeSpan);

        // A library that does not understand the launcher makes each process a job of its own.
        (int rank, int size) = mpi.Initialize();
        int fewest = launcher.Size ?? (int.TryParse(variable("MPI_LOCALNRANKS"), out int local) ? local : 1);
        if (rank != launcher.Rank || size < fewest || size > launcher.Size)
        {
            string path = mpi.Describe().Path;
            mpi.Leave();
            throw new IOException(
                $"The launcher started {(launcher.Size is null ? "several" : fewest)} ranks, but {path} sees {size}: " +
                $"they belong to different MPIs. Put the path of the launcher's own library in {Launcher.Override}.");
        }

        return (mpi, size);
    }

    private static int GiveUp(Launcher launcher, Terminal terminal, string message)
    {
        // If rank 0 has the same fault, the launcher ends this process before it can repeat the message.
        Thread.Sleep(launcher.Rank == 0 ? 0 : 3000);
        terminal.Say($"hpcrel: {message}");
        Launcher.EndJob(ExitCode.Fault);
        return ExitCode.Fault;
    }
}
