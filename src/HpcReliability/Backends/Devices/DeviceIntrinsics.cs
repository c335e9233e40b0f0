using System.Reflection;
using HpcReliability.Backends.Simd;
using HpcReliability.Kernels;
using ILGPU;
using ILGPU.Algorithms;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Frontend.Intrinsic;
using ILGPU.IR;
using ILGPU.IR.Intrinsics;

namespace HpcReliability.Backends.Devices;

/// <summary>The machine instructions that the kernels need and ILGPU does not emit by itself.</summary>
internal static class DeviceIntrinsics
{
    private const IntrinsicImplementationMode Generated = IntrinsicImplementationMode.GenerateCode;

    static DeviceIntrinsics()
    {
        RemappedIntrinsics.AddRemapping(typeof(Math), typeof(Wide), nameof(Math.BigMul), typeof(uint), typeof(uint));

        // A device fuses exactly where the vector back end does.
        if (InstructionSet.Best.Fuses)
        {
            Type[] operands = [typeof(Scalar), typeof(Scalar), typeof(Scalar)];
            RemappedIntrinsics.AddRemapping(typeof(Scalar), typeof(Fused), nameof(Scalar.MultiplyAdd), operands);
        }
    }

    public static void AddTo(IntrinsicImplementationManager intrinsics)
    {
        foreach (Type type in (Type[])[typeof(Fused), typeof(Wide), typeof(Order)])
        {
            MethodInfo method = type.GetMethods(BindingFlags.Public | BindingFlags.Static).Single();
            intrinsics.RegisterMethod(method, new CLIntrinsic(type, nameof(Fused.WriteOpenCL), Generated));
            intrinsics.RegisterMethod(method, new PTXIntrinsic(type, nameof(Fused.WritePtx), Generated));
        }

        // The scan alone: EnableAlgorithms would also put slow and inexact CORDIC routines behind Math's functions.
        const string Scan = nameof(WarpExtensions.InclusiveScan);
        Type inPtx = typeof(WarpExtensions).Assembly.GetType("ILGPU.Algorithms.PTX.PTXWarpExtensions", true)!;
        intrinsics.RegisterMethod(
            typeof(WarpExtensions).GetMethod(Scan)!,
            new PTXIntrinsic(inPtx, Scan, IntrinsicImplementationMode.Redirect));
    }

    private static void WriteInstruction(string name, PTXCodeGenerator generator, Value call)
    {
        using var command = generator.BeginCommand(name);
        command.AppendArgument(generator.AllocateHardware(call));
        foreach (Value operand in call.Nodes)
        {
            command.AppendArgument(generator.LoadPrimitive(operand));
        }
    }

    private static void WriteCall(string name, ArithmeticBasicValueType type, CLCodeGenerator generator, Value call)
    {
        using var statement = generator.BeginStatement(generator.Allocate(call), name);
        statement.BeginArguments();
        foreach (Value operand in call.Nodes)
        {
            statement.AppendArgumentWithCast(generator.Load(operand), type);
        }

        statement.EndArguments();
    }

    public static class Order
    {
        /// <summary>Becomes no instruction, but makes ILGPU compute a value no later than here.</summary>
        [IntrinsicImplementation]
        public static void Pin(double value)
        {
        }

        internal static void WriteOpenCL(CLBackend backend, CLCodeGenerator generator, Value call)
        {
        }

        internal static void WritePtx(PTXBackend backend, PTXCodeGenerator generator, Value call)
        {
        }
    }

    private static class Fused
    {
        [IntrinsicImplementation]
        public static Scalar MultiplyAdd(Scalar a, Scalar b, Scalar c) =>
            Math.FusedMultiplyAdd(a.Value, b.Value, c.Value);

        internal static void WriteOpenCL(CLBackend backend, CLCodeGenerator generator, Value call) =>
            WriteCall("fma", ArithmeticBasicValueType.Float64, generator, call);

        internal static void WritePtx(PTXBackend backend, PTXCodeGenerator generator, Value call) =>
            WriteInstruction("fma.rn.f64", generator, call);
    }

    /// <summary>As a product of 64-bit numbers, each of Philox's would cost a further machine instruction.</summary>
    public static class Wide
    {
        /// <summary>Must stand at the head of the OpenCL source.</summary>
        public const string OpenCLMacro = "#define wide_product(a, b) (long)((ulong)(a) * (b))";

        [IntrinsicImplementation]
        public static ulong BigMul(uint a, uint b) => (ulong)a * b;

        internal static void WriteOpenCL(CLBackend backend, CLCodeGenerator generator, Value call) =>
            WriteCall("wide_product", ArithmeticBasicValueType.UInt32, generator, call);

        internal static void WritePtx(PTXBackend backend, PTXCodeGenerator generator, Value call) =>
            WriteInstruction("mul.wide.u32", generator, call);
    }
}
