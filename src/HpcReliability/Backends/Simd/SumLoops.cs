using HpcReliability.Kernels;

namespace HpcReliability.Backends.Simd;

/// <summary>Adds the loops that accumulate the sums of <see cref="Tally"/>.</summary>
internal static unsafe class SumLoops
{
    /// <param name="program">Gets the loops and the sums.</param>
    /// <param name="outputs">The rows of g and of each event.</param>
    /// <param name="weight">The row of the weights; null for crude sampling, which then only counts.</param>
    /// <param name="undefinedFails">Whether NaN is a failure.</param>
    public static void Add(BlockProgram program, int[] outputs, int? weight, bool undefinedFails)
    {
        program.SumCount = Tally.FirstEvent + 2 * (outputs.Length - 1);
        program.Add(MakeSpareLanesSafe, [Argument.Bits(outputs.Length), .. Array.ConvertAll(outputs, Argument.Row)]);

        string rule = undefinedFails ? ", NaN fails" : "";
        Loop counts = program.Set.Loop("counts" + rule, () => RecordCounts(undefinedFails));
        program.Add(counts, Argument.Row(outputs[0]), Argument.Sum(Tally.Failures), Argument.Sum(Tally.Undefined));
        if (weight is not { } weights)
        {
            return;
        }

        program.Add(
            program.Set.Loop("weights" + rule, () => RecordWeights(undefinedFails)),
            Argument.Row(outputs[0]),
            Argument.Row(weights),
            Argument.Sum(Tally.Weights),
            Argument.Sum(Tally.Squares),
            Argument.Sum(Tally.FourthPowers),
            Argument.Sum(Tally.UndefinedWeights));
        for (int i = 1, sum = Tally.FirstEvent; i < outputs.Length; i++, sum += 2)
        {
            program.Add(
                program.Set.Loop("event" + rule, () => RecordWeights(undefinedFails)[..2]),
                Argument.Row(outputs[i]),
                Argument.Row(weights),
                Argument.Sum(sum),
                Argument.Sum(sum + 1));
        }
    }

    /// <summary>Fills in the sums that a program without weights leaves out: every weight is 1.</summary>
    public static void CountsAsWeights(double[] sums)
    {
        sums[Tally.Weights] = sums[Tally.Squares] = sums[Tally.FourthPowers] = sums[Tally.Failures];
        sums[Tally.UndefinedWeights] = sums[Tally.Undefined];
    }

    private static Instruction[] RecordCounts(bool undefinedFails)
    {
        var g = Recorded.Load(0);
        return [Tally.IfFails(g, 1.0, undefinedFails).Accumulate(1), Tally.IfUndefined(g, 1.0).Accumulate(2)];
    }

    private static Instruction[] RecordWeights(bool undefinedFails)
    {
        Recorded g = Recorded.Load(0), weight = Recorded.Load(1);
        Recorded failed = Tally.IfFails(g, weight, undefinedFails), square = failed * failed;
        Recorded fourthPower = square * square, undefined = Tally.IfUndefined(g, weight);
        return [failed.Accumulate(2), square.Accumulate(3), fourthPower.Accumulate(4), undefined.Accumulate(5)];
    }

    /// <summary>Loops finish their last pass, and the samples beyond the count must add nothing.</summary>
    private static void MakeSpareLanesSafe(byte* work, long* arguments, nint count)
    {
        for (nint lane = count; lane % LoopEmitter.MostSamplesInPass != 0; lane++)
        {
            for (int i = 1; i <= arguments[0]; i++)
            {
                ((double*)(work + arguments[i]))[lane] = 1;
            }
        }
    }
}
