using HpcReliability.Execution.Checkpoints;
using static HpcReliability.Tests.Support.LongModels;

namespace HpcReliability.Tests.Execution.Checkpoints;

public sealed class CheckpointFileTests : IDisposable
{
    private static readonly byte[] Stored = Sample(CheckpointFormat.Version);

    private readonly Scratch scratch = new();

    public CheckpointFileTests() => File.WriteAllBytes(Checkpoint, Stored);

    public static TheoryData<int> Versions => [.. Enumerable.Range(1, CheckpointFormat.Version)];

    private string Checkpoint => scratch.PathOf("run.ckpt");

    public void Dispose() => scratch.Dispose();

    /// <summary>If this fails, the layout has changed: raise the version, and store a new sample.</summary>
    [Fact]
    public void TheLatestSampleIsWrittenAsItWasRead()
    {
        (Identity identity, SavedStage[] stages) = CheckpointFormat.Decode(new MemoryStream(Stored), "sample");
        Assert.Equal(Stored, CheckpointFormat.Encode(identity, stages));
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public void TheSampleOfEachFormatContinues(int version)
    {
        const string Command = "run --method crude --seed 5 --samples 1e6";
        File.WriteAllBytes(Checkpoint, Sample(version));
        ToolOutput resumed = Run(Command, "# Comments and layout do not matter.\n" + Margin.Replace("5.0", "5"));
        Assert.Equal(262144, resumed.Number("run.resumed_samples"));
        Assert.Equal(Hpcrel.Pipe(Margin, Arguments(Command, "-")).OutsideRun, resumed.OutsideRun);
    }

    [Theory]
    [InlineData("run --method crude --seed 6", "belongs to seed 5, not seed 6")]
    [InlineData("run --method importance --seed 5", "the method Crude, not run by the method Importance")]
    [InlineData("verify --seed 5", "the method Crude, not verify")]
    [InlineData("run --method crude --seed 5 --set S.mean=2.0000001", "belongs to another model")]
    public void OneOfAnotherAnalysisIsRefusedAndKept(string command, string cause) => AssertRefused(command, cause);

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("my notes\n", "is not a checkpoint")]
    [InlineData("hpcrel checkpoint 1\n", "is damaged")]
    [InlineData("hpcrel checkpoint 99\n", "has format 99")]
    public void AnotherFileIsRefusedAndKept(string content, string cause)
    {
        File.WriteAllText(Checkpoint, content);
        AssertRefused("run --method crude --seed 5", cause);
    }

    [Fact]
    public void EveryCutAndEveryChangedByteIsNoticed()
    {
        for (int i = 0; i < Stored.Length; i++)
        {
            byte[] changed = [.. Stored];
            changed[i] ^= (byte)(1 << (i % 8));
            Assert.Throws<CheckpointException>(() => CheckpointFormat.Decode(new MemoryStream(changed), "sample"));
            Assert.Throws<CheckpointException>(() => CheckpointFormat.Decode(new MemoryStream(Stored[..i]), "sample"));
        }
    }

    [Fact]
    public void AFullDiskKeepsTheLastGoodCheckpointAndTheResult()
    {
        Assert.SkipUnless(File.Exists("/dev/full"), "There is no device that is always full.");
        File.CreateSymbolicLink(Checkpoint + ".saving", "/dev/full");
        ToolOutput output = Run("run --method crude --seed 5 --samples 1e6", Margin);

        Assert.Equal((3, 1e6), (output.Exit, output.Number("samples")));
        Assert.Contains("No space left on device", output.Error);
        Assert.Equal(Stored, File.ReadAllBytes(Checkpoint));
    }

    [Fact]
    public void APlaceThatCannotBeWrittenIsFoundBeforeTheRun()
    {
        var options = new AnalysisOptions { Checkpoint = scratch.PathOf("absent/run.ckpt"), Samples = long.MaxValue };
        var fault = Assert.Throws<IOException>(() => Reliability.Verify(Model.Parse(Margin), options));
        Assert.Contains("folder does not exist", fault.Message);
    }

    /// <summary>Written by "run --method crude --samples 262144 --seed 5" on <see cref="Margin"/>.</summary>
    private static byte[] Sample(int version) =>
        File.ReadAllBytes(Repository.PathOf($"tests/data/checkpoint-{version}.bin"));

    private ToolOutput Run(string command, string model) =>
        Hpcrel.Pipe(model, Arguments(command, "-", "--checkpoint", Checkpoint));

    private void AssertRefused(string command, string cause)
    {
        byte[] before = File.ReadAllBytes(Checkpoint);
        ToolOutput refused = Run(command, Margin);
        Assert.Equal((2, ""), (refused.Exit, refused.Out));
        Assert.Contains(cause, refused.Error);
        Assert.Equal(before, File.ReadAllBytes(Checkpoint));
        Assert.Equal([Checkpoint], Directory.GetFiles(scratch.Folder));
    }
}
