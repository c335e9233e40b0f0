using System.Runtime.CompilerServices;
using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Sampling.Quasi;

/// <summary>
/// The values of a plan's points, whose mean estimates Pf. Without lines, a value is the point's weight if it fails.
/// With lines it is the weighted integral along the line through the point, and the point only corrects the scan: it
/// adds its weight if it fails outside the stretches that were found, and takes it away if it is safe inside one. So
/// the mean is unbiased whatever the scan misses, and a missed stretch shows as scatter.
/// </summary>
internal sealed class QuasiSampler
{
    // A block's coordinates stay in the second-level cache. A device needs many more points to repay a launch.
    private const int CoordinatesInBlock = 1 << 13, CoordinatesOnDevice = 1 << 20;
    private const int SmallestBlock = 64, LargestBlock = 512, LargestOnDevice = 1 << 16;

    private readonly CompiledModel model;
    private readonly QuasiPlan plan;
    private readonly PointFunction atPoints;
    private readonly LineIntegrals? lines;
    private long callsAtPoints;

    /// <param name="job">Gives the model, seed, stream and events.</param>
    /// <param name="plan">What to sample.</param>
    /// <param name="host">Places and weighs the points.</param>
    /// <param name="backend">Evaluates g.</param>
    public QuasiSampler(SamplingJob job, QuasiPlan plan, IHostBackend host, IBackend backend)
    {
        (model, this.plan) = (job.Model, plan);
        (int coordinates, int largest) =
            backend is IHostBackend ? (CoordinatesInBlock, LargestBlock) : (CoordinatesOnDevice, LargestOnDevice);
        Block = Math.Clamp(coordinates / model.Dimension / SmallestBlock * SmallestBlock, SmallestBlock, largest);
        PointFunction g = backend is IHostBackend
            ? host.EvaluatingInto(model, [model.System])
            : (points, count, values) => backend.Evaluate(model, points.First(count)).CopyTo(values.Values, 0);

        // A device evaluates g alone, so the host takes the points of a job with events.
        atPoints = job.Events.Length == 0 ? g : host.EvaluatingInto(model, [model.System, .. job.Events]);
        Points = new QuasiPoints(job, plan, host, Block);
        lines = plan.HasLines ? new LineIntegrals(model, plan, host, g, Block) : null;
        (G, Values, Integrals) = (new(1 + job.Events.Length, Block), new double[Block], new double[Block]);
    }

    /// <summary>The most points that <see cref="Run"/> takes. No value depends on it.</summary>
    public int Block { get; }

    public QuasiPoints Points { get; }

    /// <summary>The system's g and then each event, at the points.</summary>
    public PointSet G { get; }

    /// <summary>In the density's unit.</summary>
    public double[] Values { get; }

    /// <summary>The part of each value that is the weighted integral along its line.</summary>
    public double[] Integrals { get; }

    public long Calls => callsAtPoints + (lines?.Calls ?? 0);

    /// <summary>A component's density over the mixture's at a foot, less its mean of 1.</summary>
    public double Control(int component, int point) =>
        Points.FootRatiosOf(component)[point] / Points.FootRatios[point] - 1;

    /// <summary>
    /// What each of some failures would weigh, in the density's unit: as much as its line if the scan finds it there.
    /// </summary>
    public double[] WeightsOf(double[][] failures)
    {
        double[] weights = new double[failures.Length];
        for (int first = 0; first < weights.Length; first += Block)
        {
            int count = Math.Min(Block, weights.Length - first);
            Points.Take(failures.AsSpan(first, count));
            lines?.Integrate(Points.U, Points.Along.AsSpan(0, count));
            for (int i = 0; i < count; i++)
            {
                weights[first + i] =
                    lines?.Inside[i] == 1 ? lines.Probabilities[i] / Points.FootRatios[i] : 1 / Points.Ratios[i];
            }
        }

        return weights;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(long first, int count)
    {
        Points.Draw(first, count);
        atPoints(Points.U, count, G);
        callsAtPoints += count;
        lines?.Integrate(Points.U, Points.Along.AsSpan(0, count));
        double allControls = 0;
        Span<double> values = Values.AsSpan(0, count);
        values.Clear();
        for (int k = 0; k < plan.Controls.Length; k++)
        {
            Rows.Add(values, plan.Controls[k], Points.FootRatiosOf(k));
            allControls += plan.Controls[k];
        }

        for (int i = 0; i < values.Length; i++)
        {
            int missed = model.Fails(G.Values[i]) ? 1 : 0;
            if (lines is not null)
            {
                double weight = 1 / Points.FootRatios[i];
                Integrals[i] = lines.Probabilities[i] * weight;
                values[i] = Integrals[i] + (allControls - values[i] * weight);
                missed -= lines.Inside[i];
            }

            values[i] += missed == 0 ? 0 : missed / Points.Ratios[i];
        }
    }
}
