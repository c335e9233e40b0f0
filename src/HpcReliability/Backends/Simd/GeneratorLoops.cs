using System.Runtime.Intrinsics.X86;
using HpcReliability.Kernels;

namespace HpcReliability.Backends.Simd;

/// <summary>Adds the loops that turn sample indices into random numbers.</summary>
internal sealed class GeneratorLoops(BlockProgram program, ulong seed, uint stream)
{
    private bool IsPacked => program.Set.Width == PackedPhilox.Width && Avx2.IsSupported;

    /// <summary>Standard normal coordinates, each pair drawn just before it is first needed.</summary>
    public InputRows Normals()
    {
        var pairs = new Dictionary<int, int[]>();
        return new InputRows(RowOf, MayReuse: true);

        int RowOf(int input)
        {
            if (!pairs.TryGetValue(input / 2, out int[]? rows))
            {
                (int first, int second) = AddBits((uint)input / 2);
                program.Add(program.Set.Loop("normals", RecordNormals), Argument.Row(first), Argument.Row(second));
                pairs[input / 2] = rows = [first, second];
            }

            return rows[input % 2];
        }
    }

    /// <summary>Two rows of the generator's output for a pair.</summary>
    public (int First, int Second) AddBits(uint pair)
    {
        int first = program.TakeRow(), second = program.TakeRow();
        Loop loop = IsPacked ? PackedPhilox.Bits : program.Set.Loop("philox", RecordBits);
        AddGenerator(loop, first, second, pair);
        return (first, second);
    }

    /// <summary>The row of the product of each pair's first uniform number.</summary>
    public int AddProductOfUniforms(uint[] pairs)
    {
        int product = program.TakeRow();
        Loop loop = IsPacked ? PackedPhilox.Uniform : program.Set.Loop("uniform", () => [Uniform().Store(0)]);
        AddGenerator(loop, product, product, pairs[0]);
        foreach (uint pair in pairs.AsSpan(1))
        {
            loop = IsPacked
                ? PackedPhilox.TimesUniform
                : program.Set.Loop("times uniform", () => [(Uniform() * Recorded.Load(1)).Store(0)]);
            AddGenerator(loop, product, product, pair);
        }

        return product;

        static Recorded Uniform() => Variates.Uniform(RandomBits().First);
    }

    /// <summary>Of the arguments that <see cref="AddGenerator"/> passes.</summary>
    private static (Recorded First, Recorded Second) RandomBits()
    {
        // The pair must not reach its multiplication as a plain argument: .NET 10 folds that broadcast into vpmuludq
        // with the wrong element size, and reads another address.
        Recorded first = Recorded.Argument(3), pairAndStream = Recorded.Argument(4), key = Recorded.Argument(5);
        Recorded index = Recorded.AddBits(Recorded.Load(2), first);
        return Philox.Generate(index, first >>> 32, pairAndStream >>> 32, pairAndStream, key, key >>> 32);
    }

    private static Instruction[] RecordBits()
    {
        (Recorded first, Recorded second) = RandomBits();
        return [first.Store(0), second.Store(1)];
    }

    private static Instruction[] RecordNormals()
    {
        (Recorded first, Recorded second) = Variates.Normals(Recorded.Load(0), Recorded.Load(1));
        return [first.Store(0), second.Store(1)];
    }

    private void AddGenerator(Loop loop, int firstRow, int secondRow, uint pair) => program.Add(
        loop,
        Argument.Row(firstRow),
        Argument.Row(secondRow),
        Argument.Row(BlockProgram.LaneNumbers),
        new Argument(ArgumentKind.FirstSample, 0),
        Argument.Bits((long)pair << 32 | stream),
        Argument.Bits((long)seed));
}
