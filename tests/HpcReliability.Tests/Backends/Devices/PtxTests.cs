using System.Reflection;
using System.Text.RegularExpressions;
using HpcReliability.Backends.Devices;
using HpcReliability.Backends.Devices.Code;
using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Proofs;
using ILGPU;
using static HpcReliability.Backends.Devices.KernelCompiler;

namespace HpcReliability.Tests.Backends.Devices;

/// <summary>
/// The code for NVIDIA's GPUs. It must need nothing but the driver, and NVIDIA's assembler must fit it into registers.
/// </summary>
public partial class PtxTests
{
    private static readonly int[] Architectures = [70, 75, 80, 86, 89, 90, 100, 120];
    private static readonly Mixture Shifted = new([Component.Around([1], 1)], 0);

    public static TheoryData<string> Examples =>
        [.. Directory.GetFiles(Repository.PathOf("examples"), "*.toml").Select(Path.GetFileName)];

    [Theory]
    [MemberData(nameof(Examples))]
    public void TheKernelsOfAnExampleAreSound(string file)
    {
        CompiledModel model = Model.Load(Repository.PathOf($"examples/{file}")).Compiled;

        AssertSound(KernelOf(model, Mixture.Standard), KernelOf(model, Shifted));
    }

    [Theory]
    [InlineData(KernelForm.MostCoordinatesInRegisters)]
    [InlineData(100)]
    public void SoAreThoseOfManyVariables(int count)
    {
        CompiledModel model = new ModelBuilder()
            .Variable($"x[1..{count}]", Distribution.Lognormal(1, 0.1))
            .LimitState("g", "200 - sum(x)")
            .Build().Compiled;

        AssertSound(KernelOf(model, Mixture.Standard), KernelOf(model, Shifted));
    }

    [Fact]
    public void SoAreTheInterpreterTheSummingKernelAndEveryFunction() => AssertSound(
        KernelCompiler.Sampling(typeof(InMemory), PrimitiveEmitter.InterpreterOf(
            new DeviceProgram(DeviceModels.AllFunctions().Graph, [DeviceModels.AllFunctions().System]))),
        Summing,
        KernelOf(DeviceModels.AllFunctions(), Shifted));

    [Theory]
    [InlineData(1)]
    [InlineData(SafeBall.MostInputs)]
    public void TheScreenScansAWarpAndNeedsNoFloatingPoint(int pairs)
    {
        string ptx = AssertSound(Screening(pairs, typeof(WarpTeam)))[0];

        Assert.Contains("shfl.sync.up", ptx);
        Assert.DoesNotMatch(@"(add|sub|mul|fma|cvt|setp)[\w.]*\.f64", ptx);
    }

    [Fact]
    public void AFunctionThatIlgpuLeavesUndefinedIsFound() => Assert.Contains(
        "Cbrt", Assert.Single(Faults(PtxOf(KernelCompiler.Sampling(typeof(OnDemand), typeof(FaultTests.CubeRoot))))));

    /// <summary>With all of ILGPU.Algorithms switched on, it would become a CORDIC routine.</summary>
    [Fact]
    public void TheRuntimesOwnExponentialDoesNotCompile()
    {
        PtxOf(Screening(1, typeof(WarpTeam)));

        var fault = Assert.ThrowsAny<Exception>(
            () => PtxOf(KernelCompiler.Sampling(typeof(OnDemand), typeof(Exponential))));

        Assert.Contains("ExpF", fault.ToString());
    }

    [Fact]
    public void IlgpuIsTheVersionThatThePatchesWereWrittenFor() => Assert.All(
        [typeof(Context), typeof(ILGPU.Algorithms.WarpExtensions)],
        type => Assert.Equal(new Version(1, 5, 3, 0), type.Assembly.GetName().Version));

    private static MethodInfo KernelOf(CompiledModel model, Mixture density) => KernelForm.For(
        new SamplingJob(model, density, 0, 0),
        ProgramEmitter.TypeOf(new DeviceProgram(model.Graph, [model.System])),
        takesPoints: false).Kernel;

    /// <summary>Returns the kernels' PTX.</summary>
    private static string[] AssertSound(params MethodInfo[] kernels)
    {
        string[] modules = Array.ConvertAll(kernels, PtxOf);
        Assert.Empty(modules.SelectMany(Faults));

        string assembler = Repository.PathOf("artifacts/cuda-tools/bin/ptxas");
        Assert.SkipUnless(File.Exists(assembler), "NVIDIA's assembler is missing: run scripts/install-cuda-tools.");
        using var scratch = new Scratch();
        foreach (string ptx in modules)
        {
            string file = scratch.Write("kernel.ptx", ptx);
            foreach (int number in Architectures)
            {
                ToolOutput output = RunningTool.Run(
                    assembler, $"-arch=sm_{number}", "--warn-on-spills", "--warn-on-local-memory-usage", file,
                    "-o", scratch.PathOf("kernel.cubin"));
                Assert.True(output is (0, "", ""), $"sm_{number}: {output.Error}");
            }
        }

        return modules;
    }

    private static IEnumerable<string> Faults(string ptx) => Called().Matches(ptx).Select(call => call.Groups[1].Value)
        .Except(Defined().Matches(ptx).Select(definition => definition.Groups[1].Value))
        .Concat(Forbidden().Matches(ptx).Select(match => match.Value));

    [GeneratedRegex(@"\bcall(?:\.uni)?\s+(?:\([^)]*\),\s*)?(\w+)")]
    private static partial Regex Called();

    [GeneratedRegex(@"\.func\s*(?:\([^)]*\)\s*)?(\w+)\s*\([^)]*\)\s*\{")]
    private static partial Regex Defined();

    /// <summary>
    /// CORDIC, NVIDIA's LibDevice, approximations, single precision, unordered comparisons, arithmetic that may be
    /// fused, and conditional branches that are marked uniform.
    /// </summary>
    [GeneratedRegex(
        @"cordic|__nv_|\.approx|\.ftz|\w\.f32|setp\.[lg][te]u|(add|sub|mul)\.f64|%p\d+\s+bra\.uni",
        RegexOptions.IgnoreCase)]
    private static partial Regex Forbidden();

    internal readonly struct Exponential : IProgram
    {
        public static bool MayHaveEvents => false;

        public static double Run<TSample>(TSample sample, Workspace space, ArrayView<int> code, Launch launch)
            where TSample : struct, ISample<TSample> => Math.Exp(sample.PairAt(0).First);
    }
}
