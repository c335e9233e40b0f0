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

    // The project file lets an assembly of this name see internal types.
    private const string AssemblyName = "HpcReliability.DevicePrograms";

    private static readonly ModuleBuilder Module = AssemblyBuilder
        .DefineDynamicAssembly(new AssemblyName(AssemblyName), AssemblyBuilderAccess.Run)
        .DefineDynamicModule(AssemblyName);

    private static readonly Dictionary<string, Type> Known = [];

    private readonly ILGenerator il;
    private readonly Dictionary<int, LocalBuilder> locals = [];

    private ProgramEmitter(ILGenerator il) => this.il = il;

    /// <summary>The same type for all programs of the same structure.</summary>
    public static Type TypeOf(DeviceProgram program)
    {
        if (program.Size > LargestCompiled)
        {
            return typeof(Interpreter);
        }

        string structure = $"{program.Dimension} {Convert.ToBase64String(MemoryMarshal.AsBytes<int>(program.Code))}";
        lock (Known)
        {
            if (!Known.TryGetValue(structure, out Type? type))
            {
                Known[structure] = type = Emit(program, $"Program{Known.Count}");
            }

            return type;
        }
    }

    private static Type Emit(DeviceProgram program, string name)
    {
        MethodInfo declared = typeof(IProgram).GetMethod(nameof(IProgram.Run))!;
        TypeBuilder type = Module.DefineType(
            name, TypeAttributes.Public | TypeAttributes.Sealed, typeof(ValueType), [typeof(IProgram)]);
        MethodBuilder run = type.DefineMethod(
            declared.Name,
            MethodAttributes.Public | MethodAttributes.Static,
            typeof(void),
            Array.ConvertAll(declared.GetParameters(), parameter => parameter.ParameterType));
        type.DefineMethodOverride(run, declared);

        var emitter = new ProgramEmitter(run.GetILGenerator());
        for (int at = 0; at < program.Code.Length; at += DeviceProgram.Fields)
        {
            emitter.EmitInstruction((Op)program.Code[at], program.Code[at + 1], program.Code.AsSpan(at + 2, 3));
        }

        emitter.il.Emit(OpCodes.Ret);
        return type.CreateType();
    }

    private void EmitInstruction(Op op, int result, ReadOnlySpan<int> operands)
    {
        switch (op)
        {
            case DeviceProgram.Copy:
                il.Emit(OpCodes.Ldarga_S, (byte)0);
                il.Emit(OpCodes.Ldc_I4, result);
                Load(operands[..1]);
                CallWorkspace(nameof(Workspace.Write));
                return;
            case Op.Lookup:
                il.Emit(OpCodes.Ldarga_S, (byte)0);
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
                MethodInfo function = typeof(DeviceFunctions).GetMethod(op.ToString())!;
                Load(operands[..function.GetParameters().Length]);
                il.Emit(OpCodes.Call, function);
                break;
        }

        if (!locals.TryGetValue(result, out LocalBuilder? local))
        {
            locals[result] = local = il.DeclareLocal(typeof(double));
        }

        il.Emit(OpCodes.Stloc, local);
    }

    /// <summary>Each coordinate and number is read once. No constant is in the code, so ILGPU can merge none.</summary>
    private void Load(ReadOnlySpan<int> places)
    {
        foreach (int place in places)
        {
            if (!locals.TryGetValue(place, out LocalBuilder? local))
            {
                locals[place] = local = il.DeclareLocal(typeof(double));
                il.Emit(OpCodes.Ldarga_S, (byte)0);
                il.Emit(OpCodes.Ldc_I4, place < 0 ? ~place : place);
                CallWorkspace(place < 0 ? nameof(Workspace.Number) : nameof(Workspace.Read));
                il.Emit(OpCodes.Stloc, local);
            }

            il.Emit(OpCodes.Ldloc, local);
        }
    }

    private void CallWorkspace(string method) => il.Emit(OpCodes.Call, typeof(Workspace).GetMethod(method)!);
}
