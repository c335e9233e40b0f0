using System.Reflection;
using System.Text.RegularExpressions;
using HpcReliability.Backends.Devices.Code;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.IR;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;

namespace HpcReliability.Backends.Devices;

/// <summary>Turns kernels into PTX or OpenCL C that computes what the C# does. It needs no driver.</summary>
internal static partial class KernelCompiler
{
    private const BindingFlags Any = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    public static MethodInfo Summing => typeof(SummingKernel).GetMethod(nameof(SummingKernel.Run))!;

    public static MethodInfo Sampling(Type sample, Type program) =>
        typeof(SamplingKernel).GetMethod(nameof(SamplingKernel.Run))!.MakeGenericMethod(sample, program);

    public static MethodInfo Screening(int pairs, Type team) => typeof(ScreeningKernel)
        .GetMethod(nameof(ScreeningKernel.Run))!
        .MakeGenericMethod(Nested(typeof(MorePairs<>), pairs - 1, typeof(OnePair)), team);

    /// <summary>A generic type applied so many times over to another.</summary>
    public static Type Nested(Type outer, int times, Type innermost) =>
        times == 0 ? innermost : outer.MakeGenericType(Nested(outer, times - 1, innermost));

    /// <summary>At O2 the OpenCL names every address space.</summary>
    public static Context NewContext() => Context.Create(
        builder => DeviceIntrinsics.AddTo(builder.Optimize(OptimizationLevel.O2).GetIntrinsicManager()));

    /// <summary>What a GPU from sm_70 on would be given.</summary>
    public static string PtxOf(MethodInfo kernel)
    {
        using Context context = NewContext();
        using var backend = new PTXBackend(context, CudaArchitecture.SM_70, CudaInstructionSet.ISA_70, null!);
        return ((PTXCompiledKernel)Compile(backend, kernel)).PTXAssembly;
    }

    public static CompiledKernel Compile(ILGPU.Backends.Backend backend, MethodInfo method)
    {
        EntryPointDescription entry = EntryPointDescription.FromExplicitlyGroupedKernel(method);
        CompiledKernel kernel = backend.Compile(entry, KernelSpecialization.Empty);
        object point = typeof(CompiledKernel).GetProperty("EntryPoint", Any)!.GetValue(kernel)!;
        return kernel switch
        {
            CLCompiledKernel openCL => new CLCompiledKernel(
                kernel.Context, (SeparateViewEntryPoint)point, kernel.Info, Repaired(openCL), openCL.CVersion),
            PTXCompiledKernel ptx => (CompiledKernel)Activator.CreateInstance(
                ptx.GetType(), Any, null, [kernel.Context, point, kernel.Info, Repaired(ptx)], null)!,
            _ => kernel,
        };
    }

    /// <summary>
    /// OpenCL may fuse a model's own a * b + c unless told not to. And 64-bit integers wrap in C#, but ILGPU writes
    /// them as signed, whose overflow C leaves undefined.
    /// </summary>
    private static string Repaired(CLCompiledKernel kernel) =>
        $"#pragma OPENCL FP_CONTRACT OFF\n{DeviceIntrinsics.Wide.OpenCLMacro}\n" +
        SignedArithmetic().Replace(kernel.Source, "(long)((ulong)");

    private static string Repaired(PTXCompiledKernel kernel)
    {
        // ILGPU turns 0 < x into "x > 0 or unordered", which holds for NaN. In its OpenCL every such comparison is
        // ordered, and the kernels are written for that.
        string ptx = UnorderedComparison().Replace(kernel.PTXAssembly, "");

        // Without a rounding mode, NVIDIA's assembler may fuse a model's own a * b - c * d, which then misses 0.
        ptx = UnroundedArithmetic().Replace(ptx, "$1.rn.f64");

        // ILGPU takes any call's result for the same in all threads, and promises that of branches that diverge.
        return UniformBranch().Replace(ptx, "$1bra");
    }

    [GeneratedRegex(@"\(long\)\(\(long\)(?= *\w+ +[-+*] )")]
    private static partial Regex SignedArithmetic();

    [GeneratedRegex(@"(?<=setp\.[lg][te])u(?=\.f64)")]
    private static partial Regex UnorderedComparison();

    [GeneratedRegex(@"\b(add|sub|mul)\.f64")]
    private static partial Regex UnroundedArithmetic();

    [GeneratedRegex(@"(@!?%p\d+\s+)bra\.uni")]
    private static partial Regex UniformBranch();
}
