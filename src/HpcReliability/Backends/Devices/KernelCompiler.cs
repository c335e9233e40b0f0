using System.Reflection;
using System.Text.RegularExpressions;
using HpcReliability.Backends.Devices.Code;
using HpcReliability.Kernels;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Frontend.Intrinsic;
using ILGPU.IR;
using ILGPU.IR.Intrinsics;
using ILGPU.Runtime;

namespace HpcReliability.Backends.Devices;

/// <summary>Turns kernels into PTX or OpenCL C that computes what the C# does. It needs no driver.</summary>
internal static partial class KernelCompiler
{
    private const BindingFlags Any = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    // ILGPU has no fused multiply-add of its own. With it, a device rounds as the vector back end does.
    static KernelCompiler() => RemappedIntrinsics.AddRemapping(
        typeof(Scalar), typeof(Fused), nameof(Scalar.MultiplyAdd), typeof(Scalar), typeof(Scalar), typeof(Scalar));

    public static MethodInfo Summing => typeof(SummingKernel).GetMethod(nameof(SummingKernel.Run))!;

    public static MethodInfo Sampling(Type program) =>
        typeof(SamplingKernel).GetMethod(nameof(SamplingKernel.Run))!.MakeGenericMethod(program);

    /// <summary>At O2 the OpenCL names every address space. ILGPU.Algorithms and its CORDIC stay out.</summary>
    public static Context NewContext() => Context.Create(builder =>
    {
        const IntrinsicImplementationMode Mode = IntrinsicImplementationMode.GenerateCode;
        MethodInfo fused = typeof(Fused).GetMethod(nameof(Fused.MultiplyAdd))!;
        IntrinsicImplementationManager intrinsics = builder.Optimize(OptimizationLevel.O2).GetIntrinsicManager();
        intrinsics.RegisterMethod(fused, new CLIntrinsic(typeof(Fused), nameof(Fused.WriteOpenCL), Mode));
        intrinsics.RegisterMethod(fused, new PTXIntrinsic(typeof(Fused), nameof(Fused.WritePtx), Mode));
    });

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
    /// them as signed, whose overflow C leaves undefined: LLVM then drops the top bit of Philox's products.
    /// </summary>
    private static string Repaired(CLCompiledKernel kernel) =>
        "#pragma OPENCL FP_CONTRACT OFF\n" + SignedArithmetic().Replace(kernel.Source, "(long)((ulong)");

    /// <summary>
    /// ILGPU turns 0 &lt; x into "x &gt; 0 or unordered", which holds for NaN. In its OpenCL every such comparison is
    /// ordered. With the same here, what the tests show on PoCL about NaN holds for CUDA too.
    /// </summary>
    private static string Repaired(PTXCompiledKernel kernel) => UnorderedComparison().Replace(kernel.PTXAssembly, "");

    [GeneratedRegex(@"\(long\)\(\(long\)(?= *\w+ +[-+*] )")]
    private static partial Regex SignedArithmetic();

    [GeneratedRegex(@"(?<=setp\.[lg][te])u(?=\.f64)")]
    private static partial Regex UnorderedComparison();

    private static class Fused
    {
        [IntrinsicImplementation]
        public static Scalar MultiplyAdd(Scalar a, Scalar b, Scalar c) =>
            Math.FusedMultiplyAdd(a.Value, b.Value, c.Value);

        internal static void WriteOpenCL(CLBackend backend, CLCodeGenerator generator, Value call)
        {
            using var statement = generator.BeginStatement(generator.Allocate(call), "fma");
            statement.BeginArguments();
            foreach (Value operand in call.Nodes)
            {
                statement.AppendArgumentWithCast(generator.Load(operand), ArithmeticBasicValueType.Float64);
            }

            statement.EndArguments();
        }

        internal static void WritePtx(PTXBackend backend, PTXCodeGenerator generator, Value call)
        {
            using var command = generator.BeginCommand("fma.rn.f64");
            command.AppendArgument(generator.AllocateHardware(call));
            foreach (Value operand in call.Nodes)
            {
                command.AppendArgument(generator.LoadPrimitive(operand));
            }
        }
    }
}
