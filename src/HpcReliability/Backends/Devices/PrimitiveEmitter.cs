using System.Reflection;
using System.Reflection.Emit;
using HpcReliability.Backends.Devices.Code;
using HpcReliability.Compilation;
using HpcReliability.Kernels;

namespace HpcReliability.Backends.Devices;

/// <summary>Gives devices the kernels of <see cref="PrimitiveTable"/>, whose delegates they cannot call.</summary>
internal static class PrimitiveEmitter
{
    private const MethodAttributes Static = MethodAttributes.Public | MethodAttributes.Static;

    public static bool IsInterpreter(Type program) =>
        program.IsGenericType && program.GetGenericTypeDefinition() == typeof(Interpreter<>);

    /// <summary>The same type for all programs that use the same primitives.</summary>
    public static Type InterpreterOf(DeviceProgram program)
    {
        Primitive[] used = [.. program.Code.Where((op, at) => at % DeviceProgram.Fields == 0).Distinct().Order()
            .Select(op => Primitive.Of((Op)op)).OfType<Primitive>()];
        return typeof(Interpreter<>).MakeGenericType(used.Length == 0 ? typeof(NoPrimitives) : EmittedTypes.Struct(
            $"any of {string.Join(' ', used.Select(each => each.Name))}", typeof(IPrimitives),
            type => EmitChoice(used, type)));
    }

    /// <summary>A method like those of <see cref="DeviceFunctions"/>.</summary>
    public static MethodInfo FunctionOf(Primitive primitive) => EmittedTypes.Struct(primitive.Name, null, type =>
    {
        MethodBuilder function = type.DefineMethod(
            primitive.Name, Static, typeof(double), [.. Enumerable.Repeat(typeof(double), primitive.Operands)]);
        function.SetImplementationFlags(MethodImplAttributes.NoInlining);
        ILGenerator il = function.GetILGenerator();
        for (byte operand = 0; operand < primitive.Operands; operand++)
        {
            il.Emit(OpCodes.Ldarg_S, operand);
            il.Emit(OpCodes.Newobj, typeof(Scalar).GetConstructor([typeof(double)])!);
        }

        il.Emit(OpCodes.Call, primitive.Kernel.Method);
        il.Emit(OpCodes.Ldfld, typeof(Scalar).GetField(nameof(Scalar.Value))!);
        il.Emit(OpCodes.Ret);
    }).GetMethod(primitive.Name)!;

    private static void EmitChoice(Primitive[] used, TypeBuilder type)
    {
        MethodInfo declared = typeof(IPrimitives).GetMethod(nameof(IPrimitives.Apply))!;
        MethodBuilder apply =
            type.DefineMethod(declared.Name, Static, typeof(double), [typeof(int), typeof(double), typeof(double)]);
        type.DefineMethodOverride(apply, declared);
        ILGenerator il = apply.GetILGenerator();
        foreach (Primitive primitive in used)
        {
            Label other = il.DefineLabel();
            il.Emit(OpCodes.Ldarg_0);
            il.Emit(OpCodes.Ldc_I4, (int)primitive.Op);
            il.Emit(OpCodes.Bne_Un, other);
            for (byte operand = 1; operand <= primitive.Operands; operand++)
            {
                il.Emit(OpCodes.Ldarg_S, operand);
            }

            il.Emit(OpCodes.Call, FunctionOf(primitive));
            il.Emit(OpCodes.Ret);
            il.MarkLabel(other);
        }

        il.Emit(OpCodes.Ldc_R8, double.NaN);
        il.Emit(OpCodes.Ret);
    }
}
