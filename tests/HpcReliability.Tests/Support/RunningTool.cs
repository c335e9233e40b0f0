using System.Diagnostics;

namespace HpcReliability.Tests.Support;

/// <summary>The tool as a real process, alone or under a launcher. Disposing ends whatever is left of it.</summary>
internal sealed class RunningTool : IDisposable
{
    public const string OpenMpi = "openmpi", Mpich = "mpich";

    // Only a hang gets near this, however loaded the machine is.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Process process;
    private readonly Task<string> output, error;

    public RunningTool(params string[] commandLine)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Signals and launchers are tested on Linux.");

        // A test run that a script started in the background would hand down an ignored SIGINT.
        var start = new ProcessStartInfo("env", ["--default-signal=INT", .. commandLine])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment =
            {
                ["TERM"] = "xterm",
                ["OMPI_MCA_btl"] = "self,vader",
                ["OMPI_MCA_oob_tcp_if_include"] = "lo",
                ["UCX_TLS"] = "self,sm",
            },
        };
        process = Process.Start(start)!;
        (output, error) = (ReadAll(process.StandardOutput), ReadAll(process.StandardError));
    }

    public static string[] Tool { get; } =
        [Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", Hpcrel.Dll];

    public int Id => process.Id;

    public Stream Input => process.StandardInput.BaseStream;

    public static void SkipWithout(string program)
    {
        string[] folders = Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator);
        Assert.SkipUnless(folders.Any(folder => File.Exists(Path.Combine(folder, program))), $"There is no {program}.");
    }

    /// <summary>The start of a command line that keeps an MPI job on this machine's loopback.</summary>
    public static string[] Mpirun(string mpi, int ranks)
    {
        string name = $"mpirun.{mpi}";
        SkipWithout(name);
        return mpi == OpenMpi
            ? [name, "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "-n", $"{ranks}"]
            : [name, "-launcher", "fork", "-hosts", "127.0.0.1", "-iface", "lo", "-n", $"{ranks}"];
    }

    public static ToolOutput Run(params string[] commandLine)
    {
        using var tool = new RunningTool(commandLine);
        return tool.Finish();
    }

    public static void Signal(string name, int id) =>
        Assert.Equal(0, Run("sh", "-c", $"kill -s {name} {id}").Exit);

    public void WaitForFile(string path)
    {
        for (var clock = Stopwatch.StartNew(); !File.Exists(path); Thread.Sleep(20))
        {
            Assert.False(process.HasExited, process.HasExited ? $"It ended early: {error.Result}" : "");
            Assert.True(clock.Elapsed < Patience, $"{path} has not appeared.");
        }
    }

    public ToolOutput Finish()
    {
        Assert.True(process.WaitForExit(Patience) && Task.WaitAll([output, error], Patience), "It hangs.");
        return new ToolOutput(process.ExitCode, output.Result, error.Result);
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        process.Dispose();
    }

    // Not on the thread pool, which other tests may keep busy.
    private static Task<string> ReadAll(StreamReader reader) =>
        Task.Factory.StartNew(reader.ReadToEnd, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
