using System.Text.RegularExpressions;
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
    [InlineData(Mpich, 3, "system --samples 2e7")]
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
    [InlineData(OpenMpi, "", "/libmpi.so.40", "Open MPI v")]
    [InlineData(Mpich, "-pmi-port", "/libmpich.so.12", "MPICH Version: ")]
    public void RanksTakeWholePointsOfASweepAndNameTheirLibrary(string mpi, string flag, string file, string version)
    {
        string[] arguments = Arguments("sweep --vary size=1:1.2:20 --cov 0.02", scratch.Write("frame.toml", Frame));
        string[] launcher = [.. Mpirun(mpi, 3), .. flag.Split(' ', StringSplitOptions.RemoveEmptyEntries)];
        ToolOutput shared = Run([.. launcher, .. Tool, .. arguments, "--threads", "1"]);

        Assert.Equal(Hpcrel.Run(arguments).OutsideRun, shared.OutsideRun);
        Assert.True(shared.Number("run.mpi.points") > 0);
        Assert.EndsWith(file, shared["run.mpi_library.path"].GetString());
        Assert.StartsWith(version, shared["run.mpi_library.version"].GetString());
        ResultSchema.AssertConforms(shared);
    }

    [Fact]
    public void TheLibraryBesideTheLauncherIsPreferredToTheSystems()
    {
        // A second installation of MPICH, laid out as Intel MPI is. Hydra takes its proxy from its own folder.
        string[] launcher = Mpirun(Mpich, 2);
        const string Install = """
            cd "$0" && mkdir -p bin lib/release &&
            cp "$(command -v mpiexec.hydra)" "$(command -v hydra_pmi_proxy)" bin &&
            ln -s /usr/lib/*/libmpich.so.12 lib/release/libmpi.so.12
            """;
        Assert.Equal(0, Run("sh", "-c", Install, scratch.Folder).Exit);

        ToolOutput job = Run([scratch.PathOf("bin/mpiexec.hydra"), .. launcher[1..], .. Tool, .. Crude]);

        Assert.Equal(scratch.PathOf("lib/release/libmpi.so.12"), job["run.mpi_library.path"].GetString());
    }

    /// <summary>Open MPI's launcher serves PMIx, and without its own variables looks like srun --mpi=pmix.</summary>
    [Fact]
    public void RanksThatKnowOnlyPmixJoin()
    {
        string[] asSlurm = ["env", "-u", "OMPI_COMM_WORLD_RANK", "SLURM_STEP_NUM_TASKS=2"];

        ToolOutput job = Run([.. Mpirun(OpenMpi, 2), .. asSlurm, .. Tool, .. Crude, "--cov", "0.1"]);

        Assert.Equal((0, 2), (job.Exit, job["run.ranks"].GetInt32()));
    }

    [Fact]
    public void AnMpichThatLacksPmixSaysWhatToDo()
    {
        _ = Mpirun(Mpich, 1);
        Run("sh", "-c", "ln -s /usr/lib/*/libmpich.so.12 \"$0\"", scratch.PathOf("libmpi.so.12"));
        Assert.SkipWhen(Run("ldd", scratch.PathOf("libmpi.so.12")).Out.Contains("libpmix"), "This MPICH has PMIx.");

        ToolOutput refused = Run(
            ["PMIX_RANK=0", "SLURM_STEP_NUM_TASKS=2", $"LD_LIBRARY_PATH={scratch.Folder}", .. Tool, .. Crude]);

        Assert.Equal((3, ""), (refused.Exit, refused.Out));
        Assert.Contains("without PMIx. Start the job with srun --mpi=pmi2", refused.Error);
    }

    [Fact]
    public void OneRankOfUnknownSizeRunsAlone()
    {
        ToolOutput job = Run([.. Mpirun(Mpich, 1), "-pmi-port", .. Tool, .. Crude, "--cov", "0.1"]);

        Assert.Equal((0, 1), (job.Exit, job["run.ranks"].GetInt32()));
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
