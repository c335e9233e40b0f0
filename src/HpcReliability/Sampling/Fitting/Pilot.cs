using System.Runtime.CompilerServices;
using HpcReliability.Compilation;

namespace HpcReliability.Sampling.Fitting;

/// <summary>A short run whose failures are kept, to judge a density and to improve it.</summary>
/// <param name="Failures">Weighted by importance.</param>
/// <param name="RelativeVariance">Of one sample; infinite if none failed.</param>
/// <param name="FailuresBehindVariance">As in <see cref="Sums"/>.</param>
internal sealed record Pilot(Cloud Failures, double RelativeVariance, double FailuresBehindVariance)
{
    /// <summary>Samples until it has the wanted number of failures, or has drawn many times that number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Pilot Run(RunContext context, CompiledModel model, Mixture density, uint stream, int wanted, double threshold = 0)
    {
        var drawer = new SampleDrawer(context, new SamplingJob(model, density, context.Options.Seed, stream));
        int batch = Math.Min(drawer.BatchSize, (wanted + 255) / 256 * 256), drawn = 0;
        List<double[]> points = [];
        List<double> weights = [];
        for (; points.Count < wanted && drawn < (model.IsBlackBox ? 4 : 64) * wanted && !context.MustStop; drawn += batch)
        {
            DrawnSamples samples = drawer.Draw(drawn, batch);
            for (int i = 0; i < batch; i++)
            {
                if (model.Fails(samples.G[i] - threshold))
                {
                    points.Add(samples.U(i));
                    weights.Add(Math.Min(samples.ScaledWeights[i], 1e300 / wanted));
                }
            }
        }

        context.CountCalls(drawn);
        double total = 0, squares = 0, fourthPowers = 0;
        weights.ForEach(weight => total += weight);
        Cloud failures = Cloud.Of(points, [.. weights], Math.Log(total / drawn) + density.LogUnit, 1);
        foreach (double weight in failures.Weights)
        {
            squares += weight * weight;
            fourthPowers += weight * weight * weight * weight;
        }

        return failures.Count == 0
            ? new Pilot(failures, double.PositiveInfinity, 0)
            : new Pilot(failures, drawn * squares - 1, squares * squares / fourthPowers);
    }
}
