using System.Collections.Concurrent;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace HpcReliability.Backends.Simd;

/// <summary>A vector width, and the intrinsics that carry out each <see cref="LaneOp"/> at that width.</summary>
internal sealed class InstructionSet
{
    private const BindingFlags PublicStatic = BindingFlags.Public | BindingFlags.Static;

    private readonly Type functions;
    private readonly Type? x86;
    private readonly Type words;
    private readonly Type integers;
    private readonly Dictionary<string, MethodInfo> methods = [];
    private readonly ConcurrentDictionary<string, Loop> loops = new();

    private InstructionSet(string name, int width, bool fuses, Type functions, Type vector, Type? x86)
    {
        (Name, Width, Fuses, this.functions, this.x86) = (name, width, fuses, functions, x86);
        Vector = vector.MakeGenericType(typeof(double));
        integers = vector.MakeGenericType(typeof(ulong));
        words = vector.MakeGenericType(typeof(uint));
    }

    /// <summary>
    /// What this processor can run, fastest first. The last needs no fused multiply-add and runs anywhere.
    /// </summary>
    public static InstructionSet[] Available { get; } = FindAvailable();

    public static InstructionSet Best => Available[0];

    /// <summary>Whether there are 32 vector registers. In 16, loops that hold as much at once spill.</summary>
    public static bool HasManyRegisters => Avx512F.VL.IsSupported || AdvSimd.Arm64.IsSupported;

    public string Name { get; }

    /// <summary>Samples in one vector.</summary>
    public int Width { get; }

    public bool Fuses { get; }

    public Type Vector { get; }

    public bool HasScale => Width == 8;

    /// <summary>The loop of that name, compiled on first use and kept for the life of the process.</summary>
    public Loop Loop(string name, Func<Instruction[]> record)
    {
        if (!loops.TryGetValue(name, out Loop? loop))
        {
            lock (methods)
            {
                loop = loops.GetOrAdd(name, _ => new LoopEmitter(this, name, record()).Emit());
            }
        }

        return loop;
    }

    /// <summary>Turns the 64-bit pattern on the stack into a vector.</summary>
    public void EmitBroadcast(ILGenerator il)
    {
        Call(il, functions, "Create", typeof(ulong));
        Reinterpret(il, "AsDouble", typeof(ulong));
    }

    /// <summary>Emits one instruction. <paramref name="push"/> puts its operand at an index on the stack.</summary>
    public void Emit(ILGenerator il, Instruction instruction, Action<int> push)
    {
        switch (instruction.Op)
        {
            case LaneOp.IfLess or LaneOp.IfLessOrEqual or LaneOp.IfEqual:
                EmitSelect(il, NameOf(instruction.Op), push, yes: 2, no: 3);
                return;
            case LaneOp.Lesser or LaneOp.Greater when x86 is null:
                string comparison = instruction.Op == LaneOp.Lesser ? "LessThan" : "GreaterThan";
                EmitSelect(il, comparison, push, yes: 0, no: 1);
                return;
            case LaneOp.MultiplyAdd when !Fuses:
                push(0);
                push(1);
                Call(il, Vector, "op_Multiply", Vector, Vector);
                push(2);
                Call(il, Vector, "op_Addition", Vector, Vector);
                return;
        }

        for (int i = 0; i < instruction.Operands.Length; i++)
        {
            push(i);
            if (instruction.Op is LaneOp.AddBits or LaneOp.MultiplyWords or LaneOp.ShiftLeft or LaneOp.ShiftRight)
            {
                Reinterpret(il, instruction.Op == LaneOp.MultiplyWords ? "AsUInt32" : "AsUInt64", typeof(double));
            }
        }

        EmitOnStack(il, instruction.Op, (int)instruction.Immediate);
    }

    public void EmitOnStack(ILGenerator il, LaneOp op, int shift = 0)
    {
        switch (op)
        {
            case LaneOp.MultiplyAdd:
                Call(il, functions, "FusedMultiplyAdd", Vector, Vector, Vector);
                return;
            case LaneOp.Sqrt:
                CallGeneric(il, "Sqrt", typeof(double));
                return;
            case LaneOp.Scale or LaneOp.Lesser or LaneOp.Greater:
                Call(il, x86!, NameOf(op), Vector, Vector);
                return;
            case LaneOp.ShiftLeft or LaneOp.ShiftRight:
                il.Emit(OpCodes.Ldc_I4, shift);
                Call(il, integers, NameOf(op), integers, typeof(int));
                break;
            case LaneOp.AddBits:
                Call(il, integers, "op_Addition", integers, integers);
                break;
            case LaneOp.MultiplyWords:
                Call(il, x86 ?? typeof(NarrowVectors), "Multiply", words, words);
                break;
            default:
                Call(il, Vector, NameOf(op), Vector, Vector);
                return;
        }

        Reinterpret(il, "AsDouble", typeof(ulong));
    }

    public override string ToString() => Name;

    private static InstructionSet[] FindAvailable()
    {
        var sets = new List<InstructionSet>();
        if (Avx512F.IsSupported)
        {
            sets.Add(new("AVX-512", 8, fuses: true, typeof(Vector512), typeof(Vector512<>), typeof(Avx512F)));
        }

        if (Avx2.IsSupported && Fma.IsSupported)
        {
            sets.Add(new("AVX2", 4, fuses: true, typeof(Vector256), typeof(Vector256<>), typeof(Avx2)));
        }

        if (AdvSimd.Arm64.IsSupported)
        {
            sets.Add(new("NEON", 2, fuses: true, typeof(Vector128), typeof(Vector128<>), null));
        }

        sets.Add(new("portable 128-bit", 2, fuses: false, typeof(Vector128), typeof(Vector128<>), null));
        return [.. sets];
    }

    /// <summary>The method or operator that .NET has for an instruction.</summary>
    private static string NameOf(LaneOp op) => op switch
    {
        LaneOp.Add => "op_Addition",
        LaneOp.Subtract => "op_Subtraction",
        LaneOp.Multiply => "op_Multiply",
        LaneOp.Divide => "op_Division",
        LaneOp.And => "op_BitwiseAnd",
        LaneOp.Or => "op_BitwiseOr",
        LaneOp.Xor => "op_ExclusiveOr",
        LaneOp.ShiftLeft => "op_LeftShift",
        LaneOp.ShiftRight => "op_UnsignedRightShift",
        LaneOp.IfLess => "LessThan",
        LaneOp.IfLessOrEqual => "LessThanOrEqual",
        LaneOp.IfEqual => "Equals",
        LaneOp.Scale => "Scale",
        LaneOp.Lesser => "Min",
        LaneOp.Greater => "Max",
        _ => throw new ArgumentOutOfRangeException(nameof(op), op, "It has no method of its own."),
    };

    private void EmitSelect(ILGenerator il, string comparison, Action<int> push, int yes, int no)
    {
        push(0);
        push(1);
        CallGeneric(il, comparison, typeof(double));
        push(yes);
        push(no);
        CallGeneric(il, "ConditionalSelect", typeof(double));
    }

    private void Reinterpret(ILGenerator il, string name, Type from) => CallGeneric(il, name, from);

    private void CallGeneric(ILGenerator il, string name, Type element)
    {
        if (!methods.TryGetValue(name, out MethodInfo? method))
        {
            MemberInfo[] overloads = functions.GetMember(name, MemberTypes.Method, PublicStatic);
            var generic = (MethodInfo)Array.Find(overloads, member => ((MethodInfo)member).IsGenericMethodDefinition)!;
            methods[name] = method = generic.MakeGenericMethod(element);
        }

        il.Emit(OpCodes.Call, method);
    }

    private void Call(ILGenerator il, Type owner, string name, params Type[] parameters)
    {
        string key = owner == integers ? "integer " + name : name;
        if (!methods.TryGetValue(key, out MethodInfo? method))
        {
            const BindingFlags Exact = PublicStatic | BindingFlags.FlattenHierarchy | BindingFlags.ExactBinding;
            methods[key] = method = owner.GetMethod(name, Exact, parameters)!;
        }

        il.Emit(OpCodes.Call, method);
    }
}
