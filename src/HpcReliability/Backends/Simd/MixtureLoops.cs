using System.Runtime.CompilerServices;
using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Kernels;

namespace HpcReliability.Backends.Simd;

/// <summary>Adds the loops that move standard normal samples into a mixture's components, and weigh them.</summary>
internal sealed unsafe class MixtureLoops(BlockProgram program, Mixture density, GeneratorLoops generator)
{
    // Up to so many, it is faster to place every sample in every component and keep one than to go sample by sample.
    private const int MostComponentsInVectors = 12;

    /// <summary>The rows of all coordinates, and of the weight in the density's unit.</summary>
    /// <param name="dimension">The model's.</param>
    /// <param name="mostShapes">How many loops may be compiled for this density alone.</param>
    public (int[] Coordinates, int Weight) Add(int dimension, int mostShapes)
    {
        // The input after the coordinates is the uniform number that picks the component.
        var graph = new Graph(dimension + 1);
        int[] rows = new int[dimension + 1];
        var u = new Node[dimension];
        InputRows normals = generator.Normals();
        for (int i = 0; i < dimension; i++)
        {
            (rows[i], u[i]) = (normals.RowOf(i), graph.NodeAt(i));
        }

        int count = density.Components.Length;
        rows[dimension] = count > 1 ? generator.AddProductOfUniforms([Variates.ComponentPair]) : -1;
        if (count > MostComponentsInVectors)
        {
            program.Add(PlaceEach, Array.ConvertAll(rows, Argument.Row));
        }
        else
        {
            PlaceInVectors(u, graph.NodeAt(dimension));
        }

        int[] outputs = [.. Array.ConvertAll(u, graph.IdOf), graph.IdOf(Weight(u))];
        int[] results = GraphLoops.Add(program, graph, outputs, new(input => rows[input], MayReuse: true), mostShapes);
        return (results[..^1], results[^1]);

        void PlaceEach(byte* work, long* arguments, nint samples) =>
            Place(density, work, arguments, dimension, samples);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Place(Mixture density, byte* work, long* rows, int dimension, nint count)
    {
        double* uniforms = (double*)(work + rows[dimension]);
        fixed (int* integers = density.Integers)
        fixed (double* numbers = density.Numbers)
        {
            var data = new PinnedData(integers, numbers);
            for (int sample = 0; sample < count; sample++)
            {
                var point = new LanePoint(work + sample * sizeof(double), rows);
                int component = MixtureMath.Choose(data, uniforms[sample]);
                MixtureMath.Place<Scalar, PinnedData, LanePoint>(data, component, point);
            }
        }
    }

    private void PlaceInVectors(Node[] u, Node uniform)
    {
        var data = new TracedData(density);
        int count = density.Components.Length;
        Node chosen = count > 1 ? Choose(data, uniform) : 0;
        Node[] z = [.. u];
        for (int k = 0; k < count; k++)
        {
            Node[] placed = [.. z];
            MixtureMath.Place<Node, TracedData, TracedPoint>(data, k, new(placed));
            foreach (int i in density.Components[k].Indices)
            {
                u[i] = count > 1 ? Node.If(Node.Abs(chosen - k) < 0.5, placed[i], u[i]) : placed[i];
            }
        }
    }

    /// <summary><see cref="MixtureMath.Choose"/> without its table look-ups, which vectors lack.</summary>
    private static Node Choose(TracedData data, Node uniform)
    {
        Node position = uniform * data.Integer(0), chosen = 0;
        for (int cell = 0; cell < data.Integer(0); cell++)
        {
            Node inCell = position - cell;
            Node own = Node.If(inCell < data.Number(cell), cell, data.Integer(MixtureMath.AliasOf(cell)));
            chosen = Node.If(inCell < 0, chosen, own);
        }

        return chosen;
    }

    private Node Weight(Node[] u)
    {
        Node LogRatio(int k) => MixtureMath.LogRatio<Node, TracedData, TracedPoint>(new(density), k, new(u));
        if (density.Components.Length == 1)
        {
            return Node.Exp(-LogRatio(0));
        }

        Node total = Node.Exp(LogRatio(0));
        for (int k = 1; k < density.Components.Length; k++)
        {
            total += Node.Exp(LogRatio(k));
        }

        return 1 / total;
    }

    private readonly struct TracedData(Mixture density) : IMixtureData<Node>
    {
        public int Integer(int index) => density.Integers[index];

        public Node Number(int index) => Node.Tunable(density.Numbers[index]);
    }

    private readonly struct TracedPoint(Node[] values) : ICoordinates<Node>
    {
        public Node Get(int index) => values[index];

        public void Set(int index, Node value) => values[index] = value;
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
