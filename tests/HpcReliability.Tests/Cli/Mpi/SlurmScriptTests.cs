using System.Text.Json;

namespace HpcReliability.Tests.Cli.Mpi;

/// <summary>examples/slurm-job.sh, with an srun that starts one task.</summary>
public sealed class SlurmScriptTests : IDisposable
{
    private const string Earlier = "{ \"earlier\": true }\n";

    private readonly Scratch scratch = new();

    public SlurmScriptTests() => scratch.Write("margin.result.json", Earlier);

    private string Result => File.ReadAllText(scratch.PathOf("margin.result.json"));

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void AFinishedRunReplacesTheResult()
    {
        ToolOutput job = Submit($"exec '{string.Join("' '", RunningTool.Tool)}' \"$@\"");

        Assert.True(job.Exit == 0, job.Error);
        Assert.Equal(1_000_000, JsonElement.Parse(Result).GetProperty("samples").GetInt64());
        Assert.Single(Directory.GetFiles(scratch.Folder, "*.json*"));
    }

    [Theory]
    [InlineData("exit 3", 3, Earlier)]
    [InlineData("printf '{\\n  \"run\": {\\n  }\\n'; exit 137", 137, Earlier)]
    [InlineData("printf '{\\n}\\n'; exit 130", 130, "{\n}\n")]
    public void OnlyAWholeResultReplacesAnEarlierOne(string tool, int exit, string result)
    {
        ToolOutput job = Submit($"cat margin.result.json >&2; {tool}");

        Assert.Equal((exit, Earlier, result), (job.Exit, job.Error, Result));
        Assert.Single(Directory.GetFiles(scratch.Folder, "*.json*"));
    }

    [Theory]
    [InlineData("SLURM_GPUS_ON_NODE=0", "simd")]
    [InlineData("SLURM_GPUS_ON_NODE=4", "cuda")]
    [InlineData("SLURM_GPUS_PER_TASK=1", "cuda")]
    public void AJobWithGpusNamesTheirBackEnd(string variable, string backend) =>
        Assert.Contains($"--backend {backend} ", Submit("echo \"$@\" >&2", variable).Error);

    private ToolOutput Submit(string tool, params string[] variables)
    {
        scratch.Write("margin.toml", LongModels.Margin);
        scratch.Write("srun", "#!/bin/sh\nwhile [ \"$1\" != hpcrel ]; do shift; done\nexec \"$@\"\n");
        scratch.Write("hpcrel", $"#!/bin/sh\n{tool}\n");
        return RunningTool.Run(
        [
            "SLURM_JOB_ID=7", "SLURM_CPUS_PER_TASK=1", .. variables,
            "sh", "-c", "cd \"$0\" && chmod +x srun hpcrel && PATH=$0:$PATH bash \"$1\" margin.toml 1e6",
            scratch.Folder, Repository.PathOf("examples/slurm-job.sh"),
        ]);
    }
}
