using HpcReliability.Compilation;
using HpcReliability.Jobs;
using static HpcReliability.Sampling.MarkovChains.ChainMoves;

namespace HpcReliability.Sampling.MarkovChains;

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
    private readonly PointSet proposal = new(model.Dimension, chains);
    private PointSet points = new(model.Dimension, 0);
    private long undefinedBefore;

    public int Size => points.Count;

    /// <summary>g at each point, with NaN replaced by minus infinity if it fails and by infinity if not.</summary>
    public double[] G { get; private set; } = [];

    /// <summary>The proposal's standard deviation over that of the density it leaves unchanged; at most 1.</summary>
    public double Step { get; set; } = 0.6;

    public long Calls { get; private set; }

    public long Undefined { get; private set; }

    /// <summary>How often g was NaN while the present points were made, over their number.</summary>
    public double UndefinedShare => (double)(Undefined - undefinedBefore) / Size;

    /// <summary>Starts afresh from independent normal points with a standard deviation.</summary>
    public void Scatter(int count, double scale)
    {
        undefinedBefore = Undefined;
        Resize(count);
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
    public void Renew(double[] weights, double threshold, double scale, bool adapt)
    {
        undefinedBefore = Undefined;
        StartFrom(Resampling.Systematic(weights, chains, normals.NextUniform()));
        long[] accepted = new long[chains];
        for (int start = chains; start < Size; start += chains)
        {
            PointSet noise = normals.Next(chains);
            for (int i = 0; i < dimension; i++)
            {
                Span<double> last = points.Coordinate(i)[(start - chains)..];
                Mix(proposal.Coordinate(i), Math.Sqrt(1 - Step * Step), last, Step * scale, noise.Coordinate(i));
            }

            double[] proposedG = Evaluate(proposal);
            double share = (double)Accept(proposedG, threshold, accepted) / chains;
            Choose(accepted, proposedG, G.AsSpan(start - chains), G.AsSpan(start));
            for (int i = 0; i < dimension; i++)
            {
                Span<double> coordinate = points.Coordinate(i);
                Choose(accepted, proposal.Coordinate(i), coordinate[(start - chains)..], coordinate[start..]);
            }

            Step = adapt ? Math.Clamp(Step * Math.Exp(share - WantedAcceptance), 1e-9, 1) : Step;
        }
    }

    /// <summary>1 for each point with g &lt;= threshold and 0 for the others, and how many there are.</summary>
    public (double[] Weights, int Count) Within(double threshold)
    {
        double[] weights = new double[Size], g = G;
        int count = 0;
        for (int p = 0; p < weights.Length; p++)
        {
            int isWithin = g[p] <= threshold ? 1 : 0;
            weights[p] = isWithin;
            count += isWithin;
        }

        return (weights, count);
    }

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

    public WeightedParticles Failures(double logProbability)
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
        return WeightedParticles.Of(failures, weights, logProbability, 0.5 / ChainLength);
    }

    private void Resize(int count) => points = count == Size ? points : new PointSet(dimension, count);

    /// <summary>Makes the seeds the first link of each chain.</summary>
    private void StartFrom(int[] seeds)
    {
        double[] g = new double[chains * ChainLength];
        Gather(G, seeds, g);
        for (int i = 0; i < dimension; i++)
        {
            Gather(points.Coordinate(i), seeds, proposal.Coordinate(i));
        }

        G = g;
        Resize(g.Length);
        for (int i = 0; i < dimension; i++)
        {
            proposal.Coordinate(i).CopyTo(points.Coordinate(i));
        }
    }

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
