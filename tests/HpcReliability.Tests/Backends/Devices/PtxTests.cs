using System.Reflection;
using System.Text.RegularExpressions;
using HpcReliability.Backends.Devices;
using HpcReliability.Backends.Devices.Code;
using HpcReliability.Compilation;
using ILGPU;
using ILGPU.Backends.PTX;
using ILGPU.Runtime.Cuda;

namespace HpcReliability.Tests.Backends.Devices;

/// <summary>The code for NVIDIA's GPUs, generated without a driver. It must need nothing but that driver.</summary>
public partial class PtxTests
{
    public static TheoryData<string> Examples =>
        [.. Directory.GetFiles(Repository.PathOf("examples"), "*.toml").Select(Path.GetFileName)];

    [Theory]
    [MemberData(nameof(Examples))]
    public void TheKernelOfAnExampleStandsAlone(string file) =>
        Assert.Empty(Faults(PtxOf(KernelOf(Model.Load(Repository.PathOf($"examples/{file}")).Compiled))));

    [Fact]
    public void TheKernelWithEveryFunctionStandsAloneAndFuses()
    {
        string ptx = PtxOf(KernelOf(DeviceModels.AllFunctions()));

        Assert.Empty(Faults(ptx));
        Assert.Contains("fma.rn.f64", ptx);
        Assert.Contains(Called().Matches(ptx), call => call.Groups[1].Value.Contains(nameof(DeviceFunctions.Gamma)));
    }

    [Fact]
    public void TheInterpreterAndTheSummingKernelStandAlone()
    {
        Assert.Empty(Faults(PtxOf(KernelCompiler.Sampling(typeof(Interpreter)))));
        Assert.Empty(Faults(PtxOf(KernelCompiler.Summing)));
    }

    [Fact]
    public void AFunctionThatIlgpuLeavesUndefinedIsFound() =>
        Assert.Contains("Cbrt", Assert.Single(Faults(PtxOf(KernelCompiler.Sampling(typeof(FaultTests.CubeRoot))))));

    [Fact]
    public void TheLibraryWithTheCordicRoutinesIsNotShipped() =>
        Assert.Empty(Directory.GetFiles(AppContext.BaseDirectory, "ILGPU.Algorithms*"));

    private static MethodInfo KernelOf(CompiledModel model) =>
        KernelCompiler.Sampling(ProgramEmitter.TypeOf(new DeviceProgram(model.Graph, [model.System])));

    private static string PtxOf(MethodInfo kernel)
    {
        using Context context = KernelCompiler.NewContext();
        using var backend = new PTXBackend(context, CudaArchitecture.SM_80, CudaInstructionSet.ISA_70, null);
        return ((PTXCompiledKernel)KernelCompiler.Compile(backend, kernel)).PTXAssembly;
    }

    private static IEnumerable<string> Faults(string ptx) => Called().Matches(ptx).Select(call => call.Groups[1].Value)
        .Except(Defined().Matches(ptx).Select(definition => definition.Groups[1].Value))
        .Concat(Forbidden().Matches(ptx).Select(match => match.Value));

    [GeneratedRegex(@"\bcall(?:\.uni)?\s+(?:\([^)]*\),\s*)?(\w+)")]
    private static partial Regex Called();

    [GeneratedRegex(@"\.func\s*(?:\([^)]*\)\s*)?(\w+)\s*\([^)]*\)\s*\{")]
    private static partial Regex Defined();

    /// <summary>CORDIC, NVIDIA's LibDevice, approximations, single precision, unordered comparisons.</summary>
    [GeneratedRegex(@"cordic|__nv_|\.approx|\.ftz|\w\.f32|setp\.[lg][te]u", RegexOptions.IgnoreCase)]
    private static partial Regex Forbidden();
}
