namespace HpcReliability.Backends.Simd;

/// <summary>The order of a loop's body, and how many registers that order needs.</summary>
internal static class LoopSchedule
{
    /// <summary>
    /// With few streams a loop waits on its latencies, so the values with most still ahead of them start first. Stores
    /// stay last, since a loop may write a row that it reads.
    /// </summary>
    public static List<LoopValue> LongestChainFirst(List<LoopValue> body)
    {
        // From a value's end to the end of the longest chain that needs it.
        var cyclesAfter = new Dictionary<LoopValue, int>();
        var order = new long[body.Count];
        for (int i = body.Count - 1; i >= 0; i--)
        {
            LoopValue value = body[i];
            int cycles = cyclesAfter.GetValueOrDefault(value) + value.Instruction.Op switch
            {
                LaneOp.Store => 0,
                LaneOp.Sqrt => 20,
                LaneOp.Divide => 13,
                LaneOp.MultiplyAdd => 4,
                LaneOp.Multiply or LaneOp.MultiplyWords => 3,
                _ => 2,
            };
            foreach (LoopValue operand in value.Operands)
            {
                cyclesAfter[operand] = Math.Max(cyclesAfter.GetValueOrDefault(operand), cycles);
            }

            order[i] = (long)-cycles << 32 | (uint)i;
        }

        Array.Sort(order);
        return [.. Array.ConvertAll(order, key => body[(int)key])];
    }

    /// <summary>The most values of one stream that are needed at once.</summary>
    public static int MostAlive(List<LoopValue> body)
    {
        var alive = new HashSet<LoopValue>();
        int most = 0;
        for (int i = body.Count - 1; i >= 0; i--)
        {
            alive.Remove(body[i]);
            alive.UnionWith(Array.FindAll(body[i].Operands, operand => operand.Instruction.Varies));
            most = Math.Max(most, alive.Count);
        }

        return most;
    }
}
