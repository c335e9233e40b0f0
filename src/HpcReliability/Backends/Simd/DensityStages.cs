using System.Runtime.CompilerServices;
using HpcReliability.Compilation;
using HpcReliability.Kernels;
using HpcReliability.Sampling;

namespace HpcReliability.Backends.Simd;

/// <summary>Adds the stages that draw a job's samples and find their weights.</summary>
internal sealed unsafe class DensityStages(BlockProgram program, Mixture density, ulong seed, uint stream)
{
    // A density often serves only one short pilot run, which would not repay compiling more.
    private const int MostShapes = 4;

    /// <summary>Standard normal coordinates, each pair drawn just before it is first needed.</summary>
    public InputRows OnDemand()
    {
        var pairs = new Dictionary<int, (int First, int Second)>();
        return new InputRows(RowOf, MayReuse: true);

        int RowOf(int input)
        {
            if (!pairs.TryGetValue(input / 2, out (int First, int Second) pair))
            {
                pairs[input / 2] = pair = AddNormals((uint)input / 2);
            }

            return input % 2 == 0 ? pair.First : pair.Second;
        }
    }

    /// <summary>The rows of all coordinates, and of the weight in the density's unit.</summary>
    public (int[] Coordinates, int Weight) AddAll(int dimension)
    {
        int[] rows = new int[dimension];
        InputRows normals = OnDemand();
        for (int i = 0; i < dimension; i++)
        {
            rows[i] = normals.RowOf(i);
        }

        var graph = new Graph(dimension);
        var data = new TracedData(density);
        var u = new TracedPoint(new Node[dimension]);
        for (int i = 0; i < dimension; i++)
        {
            u.Set(i, graph.NodeAt(i));
        }

        Node weight;
        if (density.Components.Length == 1)
        {
            MixtureMath.Place<Node, TracedData, TracedPoint>(data, 0, u);
            weight = Node.Exp(-LogRatio(0));
        }
        else
        {
            AddPlacing(rows);
            Node total = Node.Exp(LogRatio(0));
            for (int k = 1; k < density.Components.Length; k++)
            {
                total += Node.Exp(LogRatio(k));
            }

            weight = 1 / total;
        }

        int[] outputs = [graph.IdOf(weight), .. Array.ConvertAll(u.Values, graph.IdOf)];
        int[] results = GraphStages.Add(program, graph, outputs, new InputRows(input => rows[input], MayReuse: true), MostShapes);
        return (results[1..], results[0]);

        Node LogRatio(int component) => MixtureMath.LogRatio<Node, TracedData, TracedPoint>(data, component, u);
    }

    /// <summary>Arguments: two rows, then the lane numbers, the first sample, the pair above the stream, and the seed.</summary>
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

    /// <summary>Each sample has its own component, so this one step runs sample by sample.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PlaceEach(Mixture density, byte* work, long* arguments, nint count)
    {
        double* bits = (double*)(work + arguments[0]);
        fixed (int* integers = density.Integers)
        fixed (double* numbers = density.Numbers)
        {
            var data = new PinnedData(integers, numbers);
            for (int sample = 0; sample < count; sample++)
            {
                int component = MixtureMath.Choose(data, Variates.Uniform<Scalar>(bits[sample]).Value);
                MixtureMath.Place<Scalar, PinnedData, LanePoint>(data, component, new(work + sample * sizeof(double), arguments + 1));
            }
        }
    }

    /// <summary>Two rows of the generator's output for a pair.</summary>
    public (int First, int Second) AddBits(uint pair)
    {
        int first = program.TakeRow(), second = program.TakeRow();
        AddGenerator(program.Set.Stage("philox", RecordBits), first, second, pair);
        return (first, second);
    }

    /// <summary>The row of the product of the uniforms that give these pairs their distances from the origin.</summary>
    public int AddProductOfUniforms(IEnumerable<int> pairs)
    {
        int product = program.TakeRow();
        Stage? stage = null;
        foreach (int pair in pairs)
        {
            stage = stage is null
                ? program.Set.Stage("uniform", () => [Variates.Uniform(RandomBits().First).Store(0)])
                : program.Set.Stage("times uniform", () => [(Variates.Uniform(RandomBits().First) * Recorded.Load(1)).Store(0)]);
            AddGenerator(stage, product, product, (uint)pair);
        }

        return product;
    }

    private void AddGenerator(Stage stage, int firstRow, int secondRow, uint pair) => program.Add(
        stage,
        Argument.Row(firstRow),
        Argument.Row(secondRow),
        Argument.Row(BlockProgram.LaneNumbers),
        new Argument(ArgumentKind.FirstSample, 0),
        Argument.Bits((long)pair << 32 | stream),
        Argument.Bits((long)seed));

    private (int First, int Second) AddNormals(uint pair)
    {
        (int first, int second) = AddBits(pair);
        program.Add(program.Set.Stage("normals", RecordNormals), Argument.Row(first), Argument.Row(second));
        return (first, second);
    }

    private void AddPlacing(int[] rows)
    {
        (int bits, int unused) = AddBits(Variates.ComponentPair);
        program.Add(
            (work, arguments, count) => PlaceEach(density, work, arguments, count),
            [Argument.Row(bits), .. Array.ConvertAll(rows, Argument.Row)]);
        program.Release(bits);
        program.Release(unused);
    }

    private readonly struct TracedData(Mixture density) : IMixtureData<Node>
    {
        public int Integer(int index) => density.Integers[index];

        public Node Number(int index) => Node.Tunable(density.Numbers[index]);
    }

    private readonly record struct TracedPoint(Node[] Values) : ICoordinates<Node>
    {
        public Node Get(int index) => Values[index];

        public void Set(int index, Node value) => Values[index] = value;
    }

    private readonly struct PinnedData(int* integers, double* numbers) : IMixtureData<Scalar>
    {
        public int Integer(int index) => integers[index];

        public Scalar Number(int index) => numbers[index];
    }

    private readonly struct LanePoint(byte* lane, long* rows) : ICoordinates<Scalar>
    {
        public Scalar Get(int index) => *(double*)(lane + rows[index]);

        public void Set(int index, Scalar value) => *(double*)(lane + rows[index]) = value.Value;
    }
}
