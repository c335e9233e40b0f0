using HpcReliability.Analyses.Methods;
using HpcReliability.Cli.LongRuns;
using HpcReliability.Cli.Shell;
using HpcReliability.Execution.Clusters;

namespace HpcReliability.Cli.Mpi;

/// <summary>One process of an MPI job. Rank 0 runs the command; the others only sum.</summary>
internal static class MpiJob
{
    private static readonly TimeSpan ToJoin = TimeSpan.FromMinutes(5), ToLeave = TimeSpan.FromSeconds(30);

    public static int Run(IReadOnlyList<string> args, Terminal terminal, Interrupts interrupts, Launcher launcher)
    {
        // Open MPI reads standard output through a pseudo-terminal, to which .NET would first send a mode switch.
        Environment.SetEnvironmentVariable("TERM", "dumb");

        // A rank that a signal ended at once would make the launcher kill rank 0 before it has saved and printed.
        CancellationToken cancellation = launcher.Rank == 0 ? default : interrupts.Listen();
        MpiLibrary mpi;
        try
        {
            mpi = Join(launcher, terminal);
        }
        catch (IOException error)
        {
            return GiveUp(launcher, terminal, error.Message);
        }

        var messenger = new MpiMessenger(mpi, launcher.Size);
        int exit = ExitCode.Ok;
        if (launcher.Rank == 0)
        {
            var cluster = new Cluster(messenger, interrupts.Cancel);
            exit = Tool.Run(args, terminal with { Cluster = cluster });
            if (!cluster.Dismiss(ToLeave))
            {
                terminal.Say("hpcrel: not every rank has answered, so the job is aborted.");
                mpi.Abort(ExitCode.Fault);
            }
        }
        else
        {
            using var worker = new Worker(messenger, MethodTable.StageKinds, cancellation);
            worker.Serve();
        }

        messenger.Drain();
        mpi.Leave();
        return exit;
    }

    private static MpiLibrary Join(Launcher launcher, Terminal terminal)
    {
        var mpi = new MpiLibrary(launcher.Libraries);

        // MPI would wait for ever for a rank that has ended without joining, unless the launcher notices.
        using var watchdog = new Timer(
            _ => Environment.Exit(GiveUp(launcher, terminal, $"Not all {launcher.Size} ranks have joined the job.")),
            null, ToJoin, Timeout.InfiniteTimeSpan);
        int size = mpi.Initialize();
        if (size != launcher.Size)
        {
            mpi.Leave();
            throw new IOException(
                $"The launcher started {launcher.Size} ranks, but {mpi.Name} sees {size}: they belong to different " +
                $"MPIs. Put the path of the launcher's own library in {Launcher.Override}.");
        }

        return mpi;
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
