using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.InteropServices;
using HpcReliability.Backends.Devices.Code;
using HpcReliability.Compilation;

namespace HpcReliability.Backends.Devices;

/// <summary>Turns a <see cref="DeviceProgram"/> into an <see cref="IProgram"/> struct, for ILGPU to compile.</summary>
internal sealed class ProgramEmitter
{
    /// <summary>Longer programs are interpreted: compiling them would take more than a few seconds.</summary>
    public const int LargestCompiled = 2500;

    private readonly ILGenerator il;
    private readonly int dimension;
    private readonly Type sample;
    private readonly Dictionary<int, LocalBuilder> locals = [];
    private readonly SortedSet<int> unpinned = [];

    private ProgramEmitter(ILGenerator il, int dimension, Type sample) =>
        (this.il, this.dimension, this.sample) = (il, dimension, sample);

    private int RowOfG => Workspace.FirstOutputRow(dimension);

    /// <summary>The same type for all programs of the same structure.</summary>
    public static Type TypeOf(DeviceProgram program)
    {
        if (program.Size > LargestCompiled)
        {
            return PrimitiveEmitter.InterpreterOf(program);
        }

        string structure = $"{program.Dimension} {Convert.ToBase64String(MemoryMarshal.AsBytes<int>(program.Code))}";
        return EmittedTypes.Struct(structure, typeof(IProgram), type => Emit(program, type));
    }

    private static void Emit(DeviceProgram program, TypeBuilder type)
    {
        const MethodAttributes Static = MethodAttributes.Public | MethodAttributes.Static;
        MethodInfo flag = typeof(IProgram).GetProperty(nameof(IProgram.MayHaveEvents))!.GetMethod!;
        MethodBuilder getter = type.DefineMethod(flag.Name, Static, flag.ReturnType, []);
        type.DefineMethodOverride(getter, flag);
        getter.GetILGenerator().Emit(OpCodes.Ldc_I4, program.Outputs > 1 ? 1 : 0);
        getter.GetILGenerator().Emit(OpCodes.Ret);

        MethodInfo declared = typeof(IProgram).GetMethod(nameof(IProgram.Run))!;
        MethodBuilder run = type.DefineMethod(declared.Name, Static);
        GenericTypeParameterBuilder sample = run.DefineGenericParameters("TSample")[0];
        sample.SetGenericParameterAttributes(declared.GetGenericArguments()[0].GenericParameterAttributes);
        sample.SetInterfaceConstraints(typeof(ISample<>).MakeGenericType(sample));
        run.SetParameters([sample, .. declared.GetParameters()[1..].Select(parameter => parameter.ParameterType)]);
        run.SetReturnType(declared.ReturnType);
        type.DefineMethodOverride(run, declared);

        var emitter = new ProgramEmitter(run.GetILGenerator(), program.Dimension, sample);
        for (int at = 0; at < program.Code.Length; at += DeviceProgram.Fields)
        {
            emitter.EmitInstruction((Op)program.Code[at], program.Code[at + 1], program.Code.AsSpan(at + 2, 3));
        }

        emitter.Load([emitter.RowOfG]);
        emitter.il.Emit(OpCodes.Ret);
    }

    private void EmitInstruction(Op op, int result, ReadOnlySpan<int> operands)
    {
        Fetch(operands[..(op == Op.Lookup ? 1 : 3)]);
        switch (op)
        {
            case DeviceProgram.Copy when result == RowOfG:
                Load(operands[..1]);
                break;
            case DeviceProgram.Copy:
                il.Emit(OpCodes.Ldarga_S, (byte)1);
                il.Emit(OpCodes.Ldc_I4, result);
                Load(operands[..1]);
                CallWorkspace(nameof(Workspace.Write));
                return;
            case Op.Lookup:
                il.Emit(OpCodes.Ldarga_S, (byte)1);
                Load(operands[..1]);
                il.Emit(OpCodes.Ldc_I4, ~operands[1]);
                CallWorkspace(nameof(Workspace.Lookup));
                break;
            case Op.Add or Op.Subtract or Op.Multiply or Op.Divide:
                Load(operands[..2]);
                il.Emit(op switch
                {
                    Op.Add => OpCodes.Add,
                    Op.Subtract => OpCodes.Sub,
                    Op.Multiply => OpCodes.Mul,
                    _ => OpCodes.Div,
                });
                break;
            default:
                MethodInfo function = Primitive.Of(op) is { } primitive
                    ? PrimitiveEmitter.FunctionOf(primitive)
                    : typeof(DeviceFunctions).GetMethod(op.ToString())!;
                PinResults();
                Load(operands[..function.GetParameters().Length]);
                il.Emit(OpCodes.Call, function);
                break;
        }

        Store(result);
        unpinned.Add(result);
    }

    /// <summary>Before a call. ILGPU would put off all arithmetic to the last call, and operands would spill.</summary>
    private void PinResults()
    {
        foreach (int place in unpinned)
        {
            Load([place]);
            il.Emit(OpCodes.Call, typeof(DeviceIntrinsics.Order).GetMethod(nameof(DeviceIntrinsics.Order.Pin))!);
        }

        unpinned.Clear();
    }

    /// <summary>Each coordinate and number is read once. No constant is in the code, so ILGPU can merge none.</summary>
    private void Fetch(ReadOnlySpan<int> places)
    {
        foreach (int place in places)
        {
            if (place < 0 && !locals.ContainsKey(place))
            {
                il.Emit(OpCodes.Ldarga_S, (byte)1);
                il.Emit(OpCodes.Ldc_I4, ~place);
                CallWorkspace(nameof(Workspace.Number));
                Store(place);
            }
            else if (!locals.ContainsKey(place))
            {
                FetchPair(place / 2);
            }
        }
    }

    private void FetchPair(int pair)
    {
        MethodInfo pairAt = typeof(ISample<>).GetMethod(nameof(ISample<>.PairAt))!;
        PinResults();
        il.Emit(OpCodes.Ldarga_S, (byte)0);
        il.Emit(OpCodes.Ldc_I4, pair);
        il.Emit(OpCodes.Constrained, sample);
        il.Emit(OpCodes.Callvirt, TypeBuilder.GetMethod(typeof(ISample<>).MakeGenericType(sample), pairAt));
        il.Emit(OpCodes.Dup);
        il.Emit(OpCodes.Ldfld, typeof(Pair).GetField(nameof(Pair.First))!);
        Store(2 * pair);
        il.Emit(OpCodes.Ldfld, typeof(Pair).GetField(nameof(Pair.Second))!);
        Store(2 * pair + 1);
    }

    private void Store(int place)
    {
        if (!locals.TryGetValue(place, out LocalBuilder? local))
        {
            locals[place] = local = il.DeclareLocal(typeof(double));
        }

        il.Emit(OpCodes.Stloc, local);
    }

    private void Load(ReadOnlySpan<int> places)
    {
        foreach (int place in places)
        {
            il.Emit(OpCodes.Ldloc, locals[place]);
        }
    }

    private void CallWorkspace(string method) => il.Emit(OpCodes.Call, typeof(Workspace).GetMethod(method)!);
}
