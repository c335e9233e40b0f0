using HpcReliability.Modeling;
using HpcReliability.Numerics;

namespace HpcReliability.Approximations.HalfSpaces;

/// <summary>
/// The probability of a large system of half-spaces as an integral over the unit cube. Each point picks one cut set,
/// is placed inside it, and shares its weight with every other cut set that holds it, as Karp and Luby count the
/// solutions of a formula. The cut sets are counted through the system's tree, and never listed.
/// </summary>
internal sealed class CutSetSampler
{
    // A unit vector with less than this left beside the fixed axes lies among them: the root of a rounding error.
    private const double Dependent = 1e-7;

    // In about nanoseconds: a normal quantile, and testing a mode apart from its coordinates.
    private const int CostOfDraw = 100, CostOfMode = 10;

    private readonly FailureLogic logic;
    private readonly double[] betas, u;
    private readonly SparseVector[] alphas;
    private readonly Dictionary<FailureLogic, double> logSizes = new(ReferenceEqualityComparer.Instance);

    // The directions along which the present point has been fixed.
    private readonly List<double[]> fixedAxes = [];
    private readonly int draws;
    private double[] uniforms = [];
    private int used;

    public CutSetSampler(FailureLogic logic, HalfSpace[] modes)
    {
        this.logic = logic;
        betas = Array.ConvertAll(modes, mode => mode.Beta);
        alphas = Array.ConvertAll(modes, mode => mode.Normal);
        u = new double[alphas.Max(alpha => alpha.Count)];
        draws = DrawsOf(logic);
        Dimension = draws + u.Length;
        Cost = CostOfDraw * Dimension + 2.0 * draws * draws * u.Length
            + alphas.Sum(alpha => CostOfMode + alpha.Indices.Length);
        LogSize(logic);
    }

    public int Dimension { get; }

    /// <summary>About how many nanoseconds one weight takes.</summary>
    public double Cost { get; }

    public double Weight(double[] point)
    {
        (uniforms, used) = (point, 0);
        fixedAxes.Clear();
        for (int i = 0; i < u.Length; i++)
        {
            u[i] = StandardNormal.Quantile(point[draws + i]);
        }

        double weight = Enter(logic);
        return weight > 0 ? weight / Math.Max(1, CutSetsThatHold(logic)) : 0;
    }

    private static int DrawsOf(FailureLogic part) =>
        part.Mode >= 0 ? 1 : part.NeedsAll ? part.Parts.Sum(DrawsOf) : 1 + part.Parts.Max(DrawsOf);

    // A rough probability to choose by: the sum over a union. In an intersection, strong correlation would leave the
    // least factor and independence the product; their geometric mean is never far wrong on both sides.
    private double LogSize(FailureLogic part)
    {
        double[] inner = Array.ConvertAll(part.Parts, LogSize);
        double largest = inner.Length > 0 ? inner.Max() : 0;
        return logSizes[part] = part.Mode >= 0 ? StandardNormal.LogCdf(-betas[part.Mode])
            : part.NeedsAll ? (inner.Min() + inner.Sum()) / 2
            : double.IsInfinity(largest) ? largest
            : largest + Math.Log(inner.Sum(size => Math.Exp(size - largest)));
    }

    // Moves the point into a part, and returns the probability that it would have got there by itself.
    private double Enter(FailureLogic part)
    {
        if (part.Mode >= 0 || double.IsNegativeInfinity(logSizes[part]))
        {
            return part.Mode >= 0 ? EnterMode(part.Mode) : 0;
        }

        if (part.NeedsAll)
        {
            return part.Parts.Aggregate(1.0, (weight, inner) => weight > 0 ? weight * Enter(inner) : 0);
        }

        double left = uniforms[used++], whole = logSizes[part];
        foreach (FailureLogic inner in part.Parts)
        {
            double share = Math.Exp(logSizes[inner] - whole);
            if ((left -= share) < 0)
            {
                return Enter(inner) / share;
            }
        }

        return 0;
    }

    private double EnterMode(int mode)
    {
        double[] free = alphas[mode].ToArray();
        Vectors.Orthogonalize(free, double.IsFinite(betas[mode]) ? fixedAxes : []);
        double spread = Vectors.Normalize(free), uniform = uniforms[used++];
        if (spread < Dependent || double.IsInfinity(betas[mode]))
        {
            return Holds(mode) ? 1 : 0;
        }

        double now = Vectors.Dot(u, free), bound = now + (betas[mode] - alphas[mode].Dot(u)) / spread;
        (double drawn, double mass) = Multinormal.Between(bound, double.PositiveInfinity, uniform);
        Vectors.AddScaled(u, drawn - now, free);
        fixedAxes.Add(free);
        return mass;
    }

    private bool Holds(int mode) => alphas[mode].Dot(u) >= betas[mode];

    private double CutSetsThatHold(FailureLogic part)
    {
        double count = part.Mode >= 0 ? (Holds(part.Mode) ? 1 : 0) : part.NeedsAll ? 1 : 0;
        foreach (FailureLogic inner in part.Parts)
        {
            count = part.NeedsAll ? count * CutSetsThatHold(inner) : count + CutSetsThatHold(inner);
        }

        return count;
    }
}
