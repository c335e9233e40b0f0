using HpcReliability.Execution;
using HpcReliability.Jobs;

namespace HpcReliability.Sampling.Fitting;

/// <summary>A short run whose failures are kept, to judge a density and to improve it.</summary>
internal sealed class Pilot
{
    // A density under which fewer samples fail is poor, and not worth a longer look. Calls of a black box are dear.
    private const int MostSamplesPerFailure = 64, MostCallsPerFailure = 4;

    // In the unit of CompiledModel.Cost: about a tenth of a second.
    private const double MostWork = 6e8;

    // Keeps the sum of the weights finite.
    private const double LargestTotal = 1e300;

    private readonly List<double[]> points = [];
    private readonly List<double> weights = [];

    private Pilot() { }

    /// <summary>Weighted by importance.</summary>
    public WeightedParticles Failures { get; private set; } = WeightedParticles.Empty;

    /// <summary>Of one sample; infinite if none failed.</summary>
    public double RelativeVariance { get; private set; } = double.PositiveInfinity;

    /// <inheritdoc cref="Sums.FailuresBehindVariance"/>
    public double FailuresBehindVariance { get; private set; }

    /// <summary>Samples until it has the wanted number of failures, or has drawn many times that number.</summary>
    /// <param name="context">The run.</param>
    /// <param name="job">What to sample.</param>
    /// <param name="wanted">How many failures to keep.</param>
    /// <param name="threshold">The g at which a sample counts as a failure.</param>
    public static Pilot Run(RunContext context, SamplingJob job, int wanted, double threshold = 0)
    {
        int most = (job.Model.IsBlackBox ? MostCallsPerFailure : MostSamplesPerFailure) * wanted;
        most = (int)Math.Clamp(MostWork / (job.Model.Cost + job.Density.Cost), MostCallsPerFailure * wanted, most);
        return new Pilot().Collect(context, job, wanted, most, threshold, lightest: 0);
    }

    /// <summary>
    /// Draws many more samples than could be kept. Failures that are too light to matter one by one are gathered, and
    /// one stands for them all, so the particles are as good as far more.
    /// </summary>
    public static Pilot RunLong(RunContext context, SamplingJob job, int wanted, int samples, double logProbability)
    {
        double lightest = Gaussian.Rounded(Math.Exp(logProbability - job.Density.LogUnit) * samples / wanted);
        return new Pilot().Collect(context, job, 2 * wanted, samples, 0, lightest);
    }

    private Pilot Collect(RunContext context, SamplingJob job, int wanted, int most, double threshold, double lightest)
    {
        var drawer = new SampleDrawer(context, job);
        int batch = Math.Min(drawer.BatchSize, Chunk.Aligned(wanted)), drawn = 0;
        double gathered = 0;
        for (; points.Count < wanted && drawn < most && !context.MustStop; drawn += batch)
        {
            DrawnSamples samples = drawer.Draw(drawn, batch);
            ReadOnlySpan<double> g = samples.G, scaledWeights = samples.ScaledWeights;
            for (int i = 0; i < batch; i++)
            {
                if (!job.Model.Fails(g[i] - threshold))
                {
                    continue;
                }

                double weight = Math.Min(scaledWeights[i], LargestTotal / wanted);
                if (weight >= lightest)
                {
                    Keep(samples.U(i), weight);
                }
                else if ((gathered += weight) >= lightest)
                {
                    gathered -= lightest;
                    Keep(samples.U(i), lightest);
                }
            }
        }

        context.Budget.CountCalls(drawn);
        double total = 0, squares = 0, fourthPowers = 0;
        weights.ForEach(weight => total += weight);
        Failures = WeightedParticles.Of(points, [.. weights], Math.Log(total / drawn) + job.Density.LogUnit, 1);
        foreach (double weight in Failures.Weights)
        {
            squares += weight * weight;
            fourthPowers += weight * weight * weight * weight;
        }

        if (Failures.Count > 0)
        {
            (RelativeVariance, FailuresBehindVariance) = (drawn * squares - 1, squares * squares / fourthPowers);
        }

        return this;
    }

    private void Keep(double[] point, double weight)
    {
        points.Add(point);
        weights.Add(weight);
    }
}
