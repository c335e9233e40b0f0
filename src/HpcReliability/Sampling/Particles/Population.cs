using System.Runtime.CompilerServices;
using HpcReliability.Backends;
using HpcReliability.Compilation;

namespace HpcReliability.Sampling.Particles;

/// <summary>
/// Points with their g, renewed level by level: seeds are picked among them, and each grows a Markov chain of which
/// every state is kept (waste-free sequential Monte Carlo; Dau and Chopin, 2022).
/// </summary>
/// <param name="model">Its system g is evaluated.</param>
/// <param name="backend">Evaluates it.</param>
/// <param name="normals">The only source of randomness.</param>
/// <param name="chains">The population is <see cref="ChainLength"/> times as large.</param>
internal sealed class Population(CompiledModel model, IBackend backend, NormalSource normals, int chains)
{
    public const int ChainLength = 10;

    // Optimal for one-dimensional moves, which is what conditional sampling amounts to (Papaioannou and others, 2015).
    private const double WantedAcceptance = 0.44;

    private readonly int dimension = model.Dimension;
    private PointSet points = new(model.Dimension, 0);

    public int Size => points.Count;

    /// <summary>g at each point, with NaN replaced by minus infinity if it fails and by infinity if it does not.</summary>
    public double[] G { get; private set; } = [];

    /// <summary>The proposal's standard deviation over that of the density it leaves unchanged; at most 1.</summary>
    public double Step { get; set; } = 0.6;

    public long Calls { get; private set; }

    public long Undefined { get; private set; }

    /// <summary>Starts afresh from independent normal points with a standard deviation.</summary>
    public void Scatter(int count, double scale)
    {
        points = new PointSet(dimension, count);
        Mix(points.Values, 0, points.Values, scale, normals.Next(count).Values);
        G = Evaluate(points);
    }

    /// <summary>
    /// Picks seeds in proportion to the weights, and replaces the points by their chains. The chains keep the normal
    /// density of the given scale within g &lt;= threshold, in any dimension (preconditioned Crank-Nicolson).
    /// </summary>
    /// <param name="weights">Zero for each point beyond the threshold.</param>
    /// <param name="threshold">The largest g that a chain accepts.</param>
    /// <param name="scale">The standard deviation of the density.</param>
    /// <param name="adapt">Whether to tune <see cref="Step"/> on the way, which biases estimates a little.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Renew(double[] weights, double threshold, double scale, bool adapt)
    {
        int[] seeds = Resample(weights), accepted = new int[chains];
        PointSet current = new(dimension, chains), proposal = new(dimension, chains), next = new(dimension, chains * ChainLength);
        double[] currentG = new double[chains], nextG = new double[next.Count];
        Gather(points.Values, Size, seeds, current.Values, dimension);
        Gather(G, Size, seeds, currentG, 1);
        for (int link = 0; link < ChainLength; link++)
        {
            if (link > 0)
            {
                Mix(proposal.Values, Math.Sqrt(1 - Step * Step), current.Values, Step * scale, normals.Next(chains).Values);
                double[] proposedG = Evaluate(proposal);
                int count = 0;
                for (int chain = 0; chain < chains; chain++)
                {
                    accepted[count] = chain;
                    count += proposedG[chain] <= threshold ? 1 : 0;
                }

                Accept(proposal.Values, accepted.AsSpan(0, count), current.Values);
                Accept(proposedG, accepted.AsSpan(0, count), currentG);
                Step = adapt ? Math.Clamp(Step * Math.Exp((double)count / chains - WantedAcceptance), 1e-9, 1) : Step;
            }

            currentG.CopyTo(nextG, link * chains);
            for (int i = 0; i < dimension; i++)
            {
                current.Coordinate(i).CopyTo(next.Coordinate(i)[(link * chains)..]);
            }
        }

        (points, G) = (next, nextG);
    }

    /// <summary>1 for each point with g &lt;= threshold and 0 for the others, and how many there are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double[] Weights, int Count) Within(double threshold)
    {
        double[] weights = new double[Size];
        int count = 0;
        for (int p = 0; p < weights.Length; p++)
        {
            weights[p] = G[p] <= threshold ? 1 : 0;
            count += G[p] <= threshold ? 1 : 0;
        }

        return (weights, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] SquaredDistances()
    {
        double[] squares = new double[Size];
        for (int i = 0; i < dimension; i++)
        {
            Span<double> coordinate = points.Coordinate(i);
            for (int p = 0; p < squares.Length; p++)
            {
                squares[p] += coordinate[p] * coordinate[p];
            }
        }

        return squares;
    }

    public Cloud Failures(double logProbability)
    {
        var failures = new List<double[]>();
        for (int p = 0; p < Size; p++)
        {
            if (G[p] <= 0)
            {
                failures.Add(points.Point(p, 0, dimension));
            }
        }

        double[] weights = new double[failures.Count];
        Array.Fill(weights, 1);
        return Cloud.Of(failures, weights, logProbability, 0.5 / ChainLength);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Mix(double[] target, double keep, double[] old, double spread, double[] noise)
    {
        for (int i = 0; i < target.Length; i++)
        {
            target[i] = keep * old[i] + spread * noise[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gather(double[] source, int size, int[] chosen, double[] target, int rows)
    {
        for (int row = 0; row < rows; row++)
        {
            for (int i = 0; i < chosen.Length; i++)
            {
                target[row * chosen.Length + i] = source[row * size + chosen[i]];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Accept(double[] proposed, ReadOnlySpan<int> accepted, double[] current)
    {
        for (int row = 0; row < current.Length; row += chains)
        {
            foreach (int chain in accepted)
            {
                current[row + chain] = proposed[row + chain];
            }
        }
    }

    /// <summary>Systematic resampling: each point is picked as often as its weight says, give or take one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Resample(double[] weights)
    {
        double total = 0, reached = 0, offset = normals.NextUniform();
        foreach (double weight in weights)
        {
            total += weight;
        }

        int[] seeds = new int[chains];
        for (int p = 0, chain = 0; chain < chains; p++)
        {
            for (reached += weights[p]; weights[p] > 0 && chain < chains && (chain + offset) / chains * total <= reached; chain++)
            {
                seeds[chain] = p;
            }
        }

        return seeds;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Evaluate(PointSet set)
    {
        double[] g = backend.Evaluate(model, set);
        Calls += g.Length;
        for (int p = 0; p < g.Length; p++)
        {
            if (double.IsNaN(g[p]))
            {
                Undefined++;
                g[p] = model.Fails(g[p]) ? double.NegativeInfinity : double.PositiveInfinity;
            }
        }

        return g;
    }
}
