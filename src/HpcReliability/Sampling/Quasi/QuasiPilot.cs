using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Numerics;
using HpcReliability.Sampling.Fitting;

namespace HpcReliability.Sampling.Quasi;

/// <summary>What a short run of a plan has shown.</summary>
/// <param name="Plan">The plan.</param>
/// <param name="Variance">Of one randomization's mean, over Pf squared.</param>
/// <param name="SecondMoment">Of a point's weight if it fails, over Pf squared.</param>
/// <param name="Cost">Of a point with its line, in the unit of the model's cost.</param>
internal sealed record QuasiTrial(QuasiPlan Plan, double Variance, double SecondMoment, double Cost);

/// <summary>Short runs of plans, on the host.</summary>
/// <param name="context">The run.</param>
/// <param name="job">Gives the model, the seed and a stream that no estimate uses.</param>
/// <param name="points">In each run, unless its randomizations need more.</param>
internal sealed class QuasiPilot(RunContext context, SamplingJob job, int points)
{
    public const int FewestRandomizations = 16;

    // For the threads. The number is fixed, so that the sums do not depend on them.
    private const int Parts = 2;

    // Beside the graph, in the unit of the model's cost: moving each coordinate of a call, judging its result, and
    // making each coordinate of a point.
    private const int CostOfCoordinate = 4, CostOfCall = 30, CostOfSobol = 100;

    // The components' densities add up to the mixture's, and may be nearly equal, so least squares needs a ridge.
    private const double Ridge = 1e-5;

    public int Points => points;

    /// <summary>Fits each plan's controls, and runs it.</summary>
    public QuasiTrial[] FitAndTry(QuasiPlan[] plans) => context.Host.SideBySide(job.Model, plans.Length, (host, k) =>
    {
        QuasiPlan plan = WithControls(host, plans[k]);
        return TrialOf(plan, Sum(host, plan, 0, 1));
    });

    public QuasiTrial Try(QuasiPlan plan)
    {
        Sums?[] parts = context.Host.SideBySide(job.Model, Parts, (host, part) => Sum(host, plan, part, Parts));
        return TrialOf(plan, parts.Contains(null) ? null : parts.Aggregate((total, part) => total!.Plus(part!)));
    }

    /// <summary>The weighted integral along each line, and what a line costs.</summary>
    public (double[] Integrals, double Cost)[] Scan(QuasiPlan[] plans) =>
        context.Host.SideBySide(job.Model, plans.Length, (host, k) =>
        {
            var sampler = new QuasiSampler(job, plans[k], host, host);
            double[] integrals = new double[points];
            foreach ((int first, int count) in Blocks(sampler))
            {
                Array.Copy(sampler.Integrals, 0, integrals, first, count);
            }

            return (integrals, CostOf(plans[k], (double)sampler.Calls / points));
        });

    private Sums? Sum(IHostBackend host, QuasiPlan plan, int part, int parts)
    {
        var sampler = new QuasiSampler(job, plan, host, host);
        int count = Math.Max(points, FewestRandomizations * plan.Size) / parts;
        Sums? sums = new QuasiStage(job, plan).Sum(sampler, new Chunk(part * count, count), () => context.MustStop);
        context.Budget.CountCalls(sampler.Calls);
        return sums;
    }

    private QuasiTrial TrialOf(QuasiPlan plan, Sums? sums)
    {
        var stage = new QuasiStage(job, plan);
        if (sums is not { Failures: > 0 } || !double.IsFinite(stage.Scatter(sums)))
        {
            return new QuasiTrial(plan, double.PositiveInfinity, double.PositiveInfinity, job.Model.Cost);
        }

        return new QuasiTrial(
            plan with { Centre = Gaussian.Rounded(sums.Weights / sums.Samples) },
            Math.Pow(stage.Scatter(sums), 2) * stage.Randomizations(sums),
            sums.Samples / sums.EffectiveFailures,
            CostOf(plan, (double)stage.CallsIn(sums) / sums.Samples));
    }

    private double CostOf(QuasiPlan plan, double calls) =>
        calls * (job.Model.Graph.Count + CostOfCoordinate * job.Model.Dimension + CostOfCall)
        + CostOfSobol * job.Model.Dimension + (plan.HasLines ? 4 : 2) * plan.Density.Cost;

    /// <summary>
    /// Regresses the integrals on the components' densities (Owen and Zhou, 2000). Where one of them follows the
    /// integrals, as on a plane, the others then add no scatter.
    /// </summary>
    private QuasiPlan WithControls(IHostBackend host, QuasiPlan plan)
    {
        int size = plan.Density.Components.Length;
        if (!plan.HasLines || size == 1)
        {
            return plan;
        }

        // The last row is the integrals'. All are centred on their means.
        var sampler = new QuasiSampler(job, plan, host, host);
        double[][] rows = Vectors.Matrix(size + 1, points);
        foreach ((int first, int count) in Blocks(sampler))
        {
            Array.Copy(sampler.Integrals, 0, rows[size], first, count);
            for (int k = 0; k < size; k++)
            {
                for (int i = 0; i < count; i++)
                {
                    rows[k][first + i] = sampler.Control(k, i);
                }
            }
        }

        Array.ForEach(rows, row => Rows.SetLinear(row, 1, row, -row.Sum() / points));
        var factor = new Cholesky();
        double[] controls = new double[size];
        for (int k = 0; k < size; k++)
        {
            double[] products = Array.ConvertAll(rows[..(k + 1)], row => Vectors.Dot(row, rows[k]));
            products[k] += Ridge * points;
            controls[k] = Vectors.Dot(rows[k], rows[size]);
            if (!factor.Append(products))
            {
                return plan;
            }
        }

        factor.Solve(controls);
        double unit = Math.ScaleB(1, Math.ILogB(Gaussian.Rounded(Vectors.Norm(controls))) - 4);
        return double.IsNormal(unit)
            ? plan with { Controls = Array.ConvertAll(controls, control => Gaussian.OnGrid(control / unit) * unit) }
            : plan;
    }

    private IEnumerable<(int First, int Count)> Blocks(QuasiSampler sampler)
    {
        for (int first = 0; first < points && !context.MustStop; first += sampler.Block)
        {
            int count = Math.Min(sampler.Block, points - first);
            sampler.Run(first, count);
            yield return (first, count);
        }

        context.Budget.CountCalls(sampler.Calls);
    }
}
