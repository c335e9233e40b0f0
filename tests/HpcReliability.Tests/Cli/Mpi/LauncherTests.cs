using HpcReliability.Cli.Mpi;

namespace HpcReliability.Tests.Cli.Mpi;

/// <summary>Which launcher an environment means, and which library belongs to it.</summary>
public sealed class LauncherTests : IDisposable
{
    private const string Slurm = "SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=4";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("", null, null)]
    [InlineData("PMI_RANK=0 PMI_SIZE=1", null, null)]
    [InlineData("SLURM_PROCID=0 SLURM_NTASKS=4", null, null)]
    [InlineData("SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=1 PMIX_RANK=0", null, null)]
    [InlineData("SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=1 PALS_RANKID=0", null, null)]
    [InlineData($"PMI_RANK=0 PMI_SIZE=1 {Slurm}", null, null)]
    [InlineData("PMI_ID=1", null, null)]
    [InlineData("PMI_RANK=1 PMI_SIZE=4 HPCREL_MPI=off", null, null)]
    [InlineData($"{Slurm} HPCREL_MPI=off", null, null)]
    [InlineData("PMI_RANK=1 PMI_SIZE=4", "Pmi", 4)]
    [InlineData($"PMI_PORT=localhost:1 PMI_ID=1 {Slurm}", "Pmi", null)]
    [InlineData("PALS_RANKID=1", "Pmi", null)]
    [InlineData($"PALS_RANKID=1 {Slurm}", "Pmi", 4)]
    [InlineData($"PMIX_RANK=1 {Slurm}", "Pmix", 4)]
    [InlineData("PMIX_RANK=1", "None", null)]
    [InlineData(Slurm, "None", 4)]
    [InlineData($"{Slurm} HPCREL_MPI=/opt/libmpi.so", "Pmi", 4)]
    [InlineData("OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=4 PMI_RANK=0 PMI_SIZE=2", "OpenMpi", 4)]
    public void TheInnermostLauncherOfSeveralRanksIsFound(string environment, string? protocol, int? size) =>
        Assert.Equal(
            protocol is null ? null : new Launcher(1, size, Enum.Parse<Protocol>(protocol)),
            Launcher.Find(Variables(environment)));

    [Theory]
    [InlineData("Pmi", "intel/bin/hydra_pmi_proxy", "", "intel/lib/release/libmpi.so.12")]
    [InlineData("Pmi", "mpich5/bin/hydra_pmi_proxy", "LD_LIBRARY_PATH=~/usr/lib", "mpich5/lib/libmpi.so.12")]
    [InlineData("Pmi", "usr/bin/hydra_pmi_proxy", "LD_LIBRARY_PATH=~/mpich5/lib", "usr/lib/libmpich.so.12")]
    [InlineData("Pmi", "bare/bin/hydra_pmi_proxy", "LD_LIBRARY_PATH=~/ompi/lib64", "libmpi.so.12")]
    [InlineData("OpenMpi", "ompi/bin/prted", "LD_LIBRARY_PATH=~/usr/lib", "ompi/lib64/libmpi.so.40")]
    [InlineData("Pmi", "usr/bin/slurmstepd", "LD_LIBRARY_PATH=~/ompi/lib64:~/usr/lib", "ompi/lib64/libmpi.so.40")]
    [InlineData("Pmix", "usr/bin/slurmstepd", "LD_LIBRARY_PATH=~/mpich5/lib:~/usr/lib", "mpich5/lib/libmpi.so.12")]
    [InlineData("Pmix", "usr/bin/slurmstepd", "PATH=~/bare/bin:~/mpich5/bin:~/usr/bin", "mpich5/lib/libmpi.so.12")]
    [InlineData("Pmix", "usr/bin/slurmstepd", "PATH=~/usr/bin", "usr/lib/libmpi.so.40")]
    [InlineData("Pmi", "usr/bin/slurmstepd", "PATH=~/usr/bin", "usr/lib/libmpich.so.12")]
    [InlineData("Pmi", "usr/bin/palsd", "CRAY_LD_LIBRARY_PATH=~/cray/lib", "cray/lib/libmpi_cray.so.12")]
    [InlineData("Pmi", "usr/bin/hydra_pmi_proxy", "HPCREL_MPI=mine.so", "mine.so")]
    public void TheLibraryIsTheLaunchersOwnOrElseTheUsersFirst(
        string protocol, string parent, string environment, string expected)
    {
        string[] installed =
        [
            "usr/bin/mpirun", "usr/lib/libmpich.so.12", "usr/lib/libmpi.so.40", "intel/lib/release/libmpi.so.12",
            "mpich5/bin/mpiexec", "mpich5/lib/libmpi.so.12", "ompi/lib64/libmpi.so.40", "cray/lib/libmpi_cray.so.12",
        ];
        foreach (string file in installed)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(scratch.PathOf(file)));
            scratch.Write(file, "");
        }

        string[] found = LibrarySearch.Candidates(
            Enum.Parse<Protocol>(protocol),
            Variables(environment.Replace("~", scratch.Folder)),
            [scratch.PathOf("usr/bin/sh"), scratch.PathOf(parent)]);

        Assert.Equal(expected.Contains('/') ? scratch.PathOf(expected) : expected, found[0]);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(1, true)]
    public void UnderAPlainSrunOneCopySaysThatEachRunsAlone(int task, bool saysSo)
    {
        string[] arguments = ["run", scratch.Write("margin.toml", LongModels.Margin), "--method", "form"];

        ToolOutput copy = RunningTool.Run(
            [$"SLURM_PROCID={task}", "SLURM_STEP_NUM_TASKS=4", .. RunningTool.Tool, .. arguments, "--format", "json"]);

        Assert.Equal((0, 1), (copy.Exit, copy["run.ranks"].GetInt32()));
        Assert.Equal(saysSo, copy.Error.StartsWith("hpcrel: 4 copies", StringComparison.Ordinal));
    }

    private static Func<string, string> Variables(string environment) =>
        environment.Split(' ').Select(pair => pair.Split('=')).ToDictionary(p => p[0], p => p[^1]).GetValueOrDefault;
}
