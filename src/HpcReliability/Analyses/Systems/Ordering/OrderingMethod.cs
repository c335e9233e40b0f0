using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Systems.Ordering;

/// <summary>
/// The ordering method of Moses and Kinser. Under a known load t the modes fail independently with probabilities
/// G_i(t), so Pf_i = E[G_i], M_i = E[G_i (1 - G_1) ... (1 - G_i-1)], and two modes fail together with E[G_i G_j].
/// </summary>
internal sealed class OrderingMethod
{
    private const double Tolerance = 1e-8;

    // Counted in operations, not seconds, so that the answer does not depend on the machine. About ten seconds.
    private const long MaxWork = 5_000_000_000;

    // Even the easiest integral takes this many loads, so hopeless cases are known early.
    private const int FewestLoads = 250;

    // In operations: a mode's share in the integrands at one load.
    private const int CostOfMode = 4;

    private readonly RunContext context;
    private readonly LoadStructure structure;
    private readonly double[][] pairs;
    private long loads;

    private OrderingMethod(RunContext context, LoadStructure structure)
    {
        (this.context, this.structure) = (context, structure);
        pairs = [.. Enumerable.Range(1, structure.Distinct.Count).Select(length => new double[length])];
    }

    /// <summary>Each mode's own failure probability.</summary>
    public double[] Pf { get; private set; } = [];

    public double[] M { get; private set; } = [];

    public IReadOnlyList<string> Load => structure.Load;

    private bool IsAbandoned { get; set; }

    /// <summary>The integrals, or null and the reason why there are none.</summary>
    public static (OrderingMethod? Method, string? Obstacle) Apply(
        RunContext context, Model model, ModeFunction[] modes)
    {
        using Budget.Scope phase = context.Budget.Begin("integrating the modes");
        var (structure, obstacle) = LoadStructure.Recognise(model, modes);
        if (structure is null)
        {
            return (null, obstacle);
        }

        var method = new OrderingMethod(context, structure);
        method.Integrate();
        context.Budget.CountCalls(structure.Distinct.Sum(mode => mode.Calls));
        obstacle = !method.IsAbandoned ? (method.Pf.Max() > 0 ? null : "the quadrature found no failure in any mode")
            : context.MustStop ? "the run stopped before the quadrature was complete"
            : "the quadrature would take too long for this many different modes of this kind";
        return (obstacle is null ? method : null, obstacle);
    }

    /// <summary>The probability that two different modes both fail.</summary>
    public double BothFail(int first, int second)
    {
        var (a, b) = (structure.IndexOf[first], structure.IndexOf[second]);
        return pairs[Math.Max(a, b)][Math.Min(a, b)];
    }

    private void Integrate()
    {
        int count = structure.IndexOf.Length;
        int[] examples =
            [.. Enumerable.Range(0, pairs.Length).Select(index => Array.IndexOf(structure.IndexOf, index))];
        double[] integrals = structure.Load.Length == 0
            ? WithoutLoad()
            : new NormalQuadrature(Conditional, Tolerance, mayJump: true) { Accepted = AddPairs }.Probabilities(count);
        (Pf, M) = (Array.ConvertAll(integrals[..count], pf => Math.Min(pf, 1)), integrals[count..]);

        double[] WithoutLoad()
        {
            double[] values = Conditional(0);
            AddPairs(new(0, 1, values));
            return values;
        }

        void AddPairs(NormalQuadrature.Node node)
        {
            double[] fails = Array.ConvertAll(examples, mode => node.Values[mode]);
            for (int a = 0; a < fails.Length && !(IsAbandoned |= context.MustStop); a++)
            {
                Vectors.AddScaled(pairs[a], node.Weight * fails[a], fails.AsSpan(0, a + 1));
            }
        }
    }

    /// <summary>
    /// The integrands of every Pf_i and then every M_i. Once abandoned they are 0, which ends the quadrature.
    /// </summary>
    private double[] Conditional(double t)
    {
        int count = structure.IndexOf.Length;
        double[] values = new double[2 * count];
        if (IsAbandoned)
        {
            return values;
        }

        List<double> fails = structure.Distinct.ConvertAll(mode => context.MustStop ? 0 : mode.FailsUnder(t));
        double survival = 1;
        for (int i = 0; i < count; i++)
        {
            values[i] = fails[structure.IndexOf[i]];
            values[count + i] = survival * values[i];
            survival *= 1 - values[i];
        }

        long work = structure.Distinct.Sum(mode => mode.Calls * mode.Cost) + ++loads * CostOfMode * count;
        IsAbandoned = context.MustStop || (loads > 1 && work > MaxWork * Math.Min(1, (double)loads / FewestLoads));
        return values;
    }
}
