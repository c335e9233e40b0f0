using System.Text.RegularExpressions;
using HpcReliability.Cli.Mpi;
using static HpcReliability.Tests.Support.LongModels;
using static HpcReliability.Tests.Support.RunningTool;

namespace HpcReliability.Tests.Cli.Mpi;

public sealed class MpiTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string Checkpoint => scratch.PathOf("run.ckpt");

    private string[] Crude => Arguments("run --method crude", scratch.Write("margin.toml", Margin));

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(OpenMpi, 2, "verify --samples 3e7")]
    [InlineData(Mpich, 3, "system --cov 0.0005")]
    [InlineData(Mpich, 2, "sensitivity --samples 2e7")]
    [InlineData(OpenMpi, 3, "sweep --vary size=2:2.2:2 --method importance --samples 3e7")]
    public void RanksShareTheWorkAndChangeNothing(string mpi, int ranks, string command)
    {
        string[] arguments = Arguments(command, scratch.Write("frame.toml", Frame));
        ToolOutput shared = Run([.. Mpirun(mpi, ranks), .. Tool, .. arguments, "--threads", "1"]);

        Assert.True(shared.Exit == 0, shared.Error);
        Assert.Equal(Hpcrel.Run(arguments).OutsideRun, shared.OutsideRun);
        Assert.Equal(ranks, shared["run.ranks"].GetInt32());
        Assert.True(shared.Number("run.mpi.chunks") > 0);
        ResultSchema.AssertConforms(shared);
    }

    [Fact]
    public void ASignalToAnyRankSavesACheckpointThatOtherRanksContinue()
    {
        // The shell leaves its process to the tool, and so tells the test which one is the last rank.
        string idFile = scratch.PathOf("rank");
        string[] endless = [.. Tool, .. Crude, "--samples", Endless, "--checkpoint", Checkpoint];
        string[] shell = ["sh", "-c", "echo $$ >\"$0\"; exec \"$@\"", idFile];
        using var job = new RunningTool([.. Mpirun(Mpich, 1), .. endless, ":", "-n", "1", .. shell, .. endless]);
        job.WaitForFile(Checkpoint);
        int rank = int.Parse(File.ReadAllText(idFile), null);
        AssertLibcIsNotRewritten(rank);
        Signal("TERM", rank);
        ToolOutput stopped = job.Finish();
        Assert.Equal((130, "interrupted"), (stopped.Exit, stopped["status"].GetString()));

        long saved = stopped["samples"].GetInt64();
        string[] command = [.. Crude, "--samples", $"{saved + 100_000_001}"];
        ToolOutput resumed = Run([.. Mpirun(OpenMpi, 3), .. Tool, .. command, "--checkpoint", Checkpoint]);
        Assert.Equal(saved, resumed["run.resumed_samples"].GetInt64());
        Assert.Equal(Hpcrel.Run(command).OutsideRun, resumed.OutsideRun);
    }

    [Theory]
    [InlineData(OpenMpi)]
    [InlineData(Mpich)]
    public void BadInputIsReportedOnce(string mpi)
    {
        ToolOutput refused = Run([.. Mpirun(mpi, 2), .. Tool, "verify", scratch.PathOf("absent.toml")]);
        Assert.Equal(2, refused.Exit);
        Assert.Single(Regex.Matches(refused.Error, "There is no file"));
    }

    [Fact]
    public void ARankWithoutItsDeviceEndsTheJobWithOneMessage()
    {
        Assert.SkipUnless(Directory.Exists("/etc/OpenCL/vendors"), "There is no OpenCL.");
        string[] command = [.. Tool, .. Crude.Select(word => word == "simd" ? "opencl" : word), "--samples", Endless];
        string[] withoutDrivers = ["env", $"OCL_ICD_VENDORS={scratch.Folder}", .. command];
        ToolOutput failed = Run([.. Mpirun(OpenMpi, 1), .. command, ":", "-n", "1", .. withoutDrivers]);

        Assert.Equal((3, ""), (failed.Exit, failed.Out));
        Assert.Contains("Rank 1 failed on", Assert.Single(Regex.Matches(failed.Error, "hpcrel: .*")).Value);
    }

    [Theory]
    [InlineData(OpenMpi, "absent.so", "cannot be loaded")]
    [InlineData(Mpich, "absent.so", "cannot be loaded")]
    [InlineData(Mpich, "libmpi.so.40", "belong to different MPIs")]
    public void AMissingOrForeignLibraryOnOneRankEndsTheJob(string mpi, string library, string cause)
    {
        // The foreign library is Open MPI's, so that has to be installed too.
        _ = Mpirun(OpenMpi, 1);
        string[] command = [.. Tool, .. Crude];
        ToolOutput failed = Run(
            [.. Mpirun(mpi, 1), "env", $"HPCREL_MPI={library}", .. command, ":", "-n", "1", .. command]);
        Assert.Equal(3, failed.Exit);
        Assert.DoesNotContain("\"pf\"", failed.Out);
        Assert.Contains(cause, failed.Error);
    }

    [Theory]
    [InlineData("", null)]
    [InlineData("PMI_RANK=0 PMI_SIZE=1", null)]
    [InlineData("SLURM_STEP_NUM_TASKS=4", null)]
    [InlineData("PMI_RANK=1 PMI_SIZE=4 HPCREL_MPI=off", null)]
    [InlineData("PMI_RANK=1 PMI_SIZE=4", "libmpich.so.12")]
    [InlineData("PMI_RANK=1 PMI_SIZE=4 HPCREL_MPI=/opt/libmpi.so", "/opt/libmpi.so")]
    [InlineData("PMIX_RANK=1 SLURM_STEP_NUM_TASKS=4", "libmpi.so.40")]
    [InlineData("OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=4 PMI_RANK=0 PMI_SIZE=2", "libmpi.so.40")]
    public void OnlyALauncherOfSeveralRanksLoadsALibrary(string environment, string? library)
    {
        var variables = environment.Split(' ').Select(pair => pair.Split('=')).ToDictionary(p => p[0], p => p[^1]);
        Launcher? found = Launcher.Find(variables.GetValueOrDefault);
        Assert.Equal(library, found?.Libraries[0]);
        Assert.True(found is null or { Rank: 1, Size: 4 });
    }

    /// <summary>MPI's memory hooks crash a start now and then. A page of code that they change is anonymous.</summary>
    private static void AssertLibcIsNotRewritten(int process)
    {
        MatchCollection code = Regex.Matches(
            File.ReadAllText($"/proc/{process}/smaps"), @" r-xp .*/libc[.-].*\n(?:.*\n)*?Anonymous: +(\d+) kB");
        Assert.NotEmpty(code);
        Assert.All(code, mapping => Assert.Equal("0", mapping.Groups[1].Value));
    }
}
