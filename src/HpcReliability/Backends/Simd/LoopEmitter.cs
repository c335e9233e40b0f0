using System.Reflection.Emit;
using HpcReliability.Kernels;

namespace HpcReliability.Backends.Simd;

/// <summary>Compiles recorded instructions into a <see cref="Loop"/>.</summary>
internal sealed class LoopEmitter
{
    /// <summary>
    /// Work memory starts with the address of the <see cref="ConstantPool"/>. The rest of these bytes is kept for
    /// values that are the same in every pass of a loop.
    /// </summary>
    public const int ScratchBytes = 128 * BlockProgram.CacheLine;

    /// <summary>What one pass of a loop covers with the widest vectors.</summary>
    public const int MostSamplesInPass = MostStreams * 8;

    // Independent vectors side by side hide the latency of a chain.
    private const int MostStreams = 4;

    // With so few values to a stream, 16 registers hold all of the streams.
    private const int FewAlive = 3;

    // More invariants than this would be spilled to the stack, which the JIT does not align for wide vectors.
    private const int InvariantsInRegisters = 8;

    // The JIT keeps only about a thousand locals in registers.
    private const int MostLocals = 800;

    private readonly InstructionSet set;
    private readonly DynamicMethod method;
    private readonly ILGenerator il;
    private readonly List<LoopValue> values = [];
    private readonly Dictionary<Instruction, LoopValue> known = [];
    private readonly Dictionary<long, int> usesOfConstant = [];
    private readonly LocalBuilder offset;
    private readonly LocalBuilder constants;

    public LoopEmitter(InstructionSet set, string name, Instruction[] results)
    {
        this.set = set;
        Type[] parameters = [typeof(byte*), typeof(long*), typeof(nint)];
        method = new DynamicMethod(name, null, parameters, typeof(LoopEmitter).Module, skipVisibility: true)
        {
            InitLocals = false,
        };
        il = method.GetILGenerator();
        offset = il.DeclareLocal(typeof(nint));
        constants = il.DeclareLocal(typeof(nint));
        foreach (Instruction result in results)
        {
            Visit(result);
        }
    }

    private int VectorBytes => set.Width * sizeof(double);

    public Loop Emit()
    {
        List<LoopValue> body = values.FindAll(value => value.Instruction.Varies);
        int streams = MostStreams;
        if (!InstructionSet.HasManyRegisters)
        {
            body = LoopSchedule.LongestChainFirst(body);

            // The number of streams decides the order of a sum, so it stays fixed there.
            bool sums = body.Exists(value => value.Instruction.Op == LaneOp.Accumulate);
            streams = sums || LoopSchedule.MostAlive(body) > FewAlive ? MostStreams / 2 : MostStreams;
        }

        while (streams > 1 && streams * body.Count > MostLocals)
        {
            streams /= 2;
        }

        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Ldind_I);
        il.Emit(OpCodes.Stloc, constants);
        EmitInvariants();
        body.ForEach(value => Prepare(value, streams));
        EmitPasses(body, streams);
        body.FindAll(value => value.Instruction.Op == LaneOp.Accumulate).ForEach(EmitTotal);
        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<Loop>();
    }

    /// <summary>offset = 0; do { body; offset += streams * VectorBytes; } while (offset &lt; count * 8).</summary>
    private void EmitPasses(List<LoopValue> body, int streams)
    {
        il.Emit(OpCodes.Ldc_I4_0);
        il.Emit(OpCodes.Conv_I);
        il.Emit(OpCodes.Stloc, offset);
        Label top = il.DefineLabel();
        il.MarkLabel(top);
        foreach (LoopValue value in body)
        {
            for (int stream = 0; stream < streams && !value.IsFolded; stream++)
            {
                EmitStatement(value, stream);
            }
        }

        il.Emit(OpCodes.Ldloc, offset);
        AddConstant(streams * VectorBytes);
        il.Emit(OpCodes.Dup);
        il.Emit(OpCodes.Stloc, offset);
        il.Emit(OpCodes.Ldarg_2);
        il.Emit(OpCodes.Ldc_I4_3);
        il.Emit(OpCodes.Shl);
        il.Emit(OpCodes.Blt, top);
    }

    private LoopValue Visit(Instruction instruction)
    {
        if (known.TryGetValue(instruction, out LoopValue? value))
        {
            return value;
        }

        if (instruction.Op == LaneOp.Scale && !set.HasScale)
        {
            Recorded x = new(instruction.Operands[0]), exponent = new(instruction.Operands[1]);
            return known[instruction] = Visit(Lanes.ScaleInTwoSteps(x, exponent).Instruction);
        }

        value = new LoopValue(instruction, Array.ConvertAll(instruction.Operands, Visit));
        foreach (LoopValue operand in value.Operands)
        {
            operand.Users.Add(instruction);
        }

        if (value.IsConstant)
        {
            int earlierUses = usesOfConstant.GetValueOrDefault(instruction.Immediate);
            usesOfConstant[instruction.Immediate] = earlierUses + 1;
            value.PlaceInPool = ConstantPool.PlaceOf(instruction.Immediate, earlierUses);
        }

        values.Add(value);
        return known[instruction] = value;
    }

    private void EmitInvariants()
    {
        List<LoopValue> invariants = values.FindAll(value => !value.Instruction.Varies && !value.IsConstant);
        int room = InstructionSet.HasManyRegisters ? InvariantsInRegisters : 0;
        bool inMemory = invariants.FindAll(value => value.IsUsedInLoop).Count > room;
        int scratch = BlockProgram.CacheLine;
        foreach (LoopValue value in invariants)
        {
            value.Locals = [il.DeclareLocal(set.Vector)];
            EmitExpression(value, 0);
            il.Emit(OpCodes.Stloc, value.Locals[0]);
            if (inMemory && value.IsUsedInLoop && scratch < ScratchBytes)
            {
                il.Emit(OpCodes.Ldarg_0);
                AddConstant(scratch);
                il.Emit(OpCodes.Ldloc, value.Locals[0]);
                il.Emit(OpCodes.Stobj, set.Vector);
                value.ScratchOffset = scratch;
                scratch += VectorBytes;
            }
        }
    }

    private void Prepare(LoopValue value, int streams)
    {
        value.Locals = new LocalBuilder[value.IsFolded || value.Instruction.Op == LaneOp.Store ? 0 : streams];
        for (int stream = 0; stream < value.Locals.Length; stream++)
        {
            value.Locals[stream] = il.DeclareLocal(set.Vector);
            if (value.Instruction.Op == LaneOp.Accumulate)
            {
                il.Emit(OpCodes.Ldc_I8, 0L);
                set.EmitBroadcast(il);
                il.Emit(OpCodes.Stloc, value.Locals[stream]);
            }
        }

        if (value.Instruction.Op is LaneOp.Load or LaneOp.Store)
        {
            PushPlace(value);
            il.Emit(OpCodes.Stloc, value.Row = il.DeclareLocal(typeof(nint)));
        }
    }

    private void EmitStatement(LoopValue value, int stream)
    {
        if (value.Instruction.Op == LaneOp.Store)
        {
            PushAddress(value, stream);
            Push(value.Operands[0], stream);
            il.Emit(OpCodes.Stobj, set.Vector);
            return;
        }

        EmitExpression(value, stream);
        il.Emit(OpCodes.Stloc, value.Locals[stream]);
    }

    private void EmitExpression(LoopValue value, int stream)
    {
        switch (value.Instruction.Op)
        {
            case LaneOp.Constant:
                il.Emit(OpCodes.Ldloc, constants);
                AddConstant(value.PlaceInPool);
                il.Emit(OpCodes.Ldobj, set.Vector);
                break;
            case LaneOp.Argument:
                PushArgument(value);
                set.EmitBroadcast(il);
                break;
            case LaneOp.Load:
                PushAddress(value, stream);
                il.Emit(OpCodes.Ldobj, set.Vector);
                break;
            case LaneOp.Accumulate:
                il.Emit(OpCodes.Ldloc, value.Locals[stream]);
                Push(value.Operands[0], stream);
                set.EmitOnStack(il, LaneOp.Add);
                break;
            default:
                set.Emit(il, value.Instruction, index => Push(value.Operands[index], stream));
                break;
        }
    }

    private void EmitTotal(LoopValue accumulator)
    {
        PushPlace(accumulator);
        il.Emit(OpCodes.Dup);
        il.Emit(OpCodes.Ldobj, set.Vector);
        foreach (LocalBuilder partial in accumulator.Locals)
        {
            il.Emit(OpCodes.Ldloc, partial);
            set.EmitOnStack(il, LaneOp.Add);
        }

        il.Emit(OpCodes.Stobj, set.Vector);
    }

    private void Push(LoopValue value, int stream)
    {
        if (value.IsFolded)
        {
            EmitExpression(value, stream);
        }
        else if (value.ScratchOffset is { } place)
        {
            il.Emit(OpCodes.Ldarg_0);
            AddConstant(place);
            il.Emit(OpCodes.Ldobj, set.Vector);
        }
        else
        {
            il.Emit(OpCodes.Ldloc, value.Locals[value.Instruction.Varies ? stream : 0]);
        }
    }

    private void PushArgument(LoopValue value)
    {
        il.Emit(OpCodes.Ldarg_1);
        AddConstant((int)value.Instruction.Immediate * sizeof(long));
        il.Emit(OpCodes.Ldind_I8);
    }

    private void PushPlace(LoopValue value)
    {
        il.Emit(OpCodes.Ldarg_0);
        PushArgument(value);
        il.Emit(OpCodes.Conv_I);
        il.Emit(OpCodes.Add);
    }

    private void PushAddress(LoopValue value, int stream)
    {
        il.Emit(OpCodes.Ldloc, value.Row!);
        il.Emit(OpCodes.Ldloc, offset);
        il.Emit(OpCodes.Add);
        AddConstant(stream * VectorBytes);
    }

    private void AddConstant(int amount)
    {
        il.Emit(OpCodes.Ldc_I4, amount);
        il.Emit(OpCodes.Add);
    }
}
