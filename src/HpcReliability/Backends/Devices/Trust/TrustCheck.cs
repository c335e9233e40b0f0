using HpcReliability.Backends.Devices.Code;
using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Kernels;

namespace HpcReliability.Backends.Devices.Trust;

/// <summary>
/// Compares a device with the CPU. Each method returns the first difference beyond rounding in words, or null.
/// Samples are compared one by one: sums alone would pass any device on a batch in which nothing fails.
/// </summary>
internal static class TrustCheck
{
    public const double Tolerance = 1e-9;

    // Below this a number has lost digits to underflow.
    private const double Tiny = 1e-300;

    /// <param name="job">What was drawn.</param>
    /// <param name="cpu">Its first samples: u, the weight, g and the events.</param>
    /// <param name="device">The same from the device.</param>
    /// <param name="sums">The device's sums of those samples.</param>
    public static string? OfSamples(SamplingJob job, PointSet cpu, PointSet device, Sums sums)
    {
        int dimension = job.Model.Dimension, firstOutput = Workspace.FirstOutputRow(dimension);
        int[] outputs = [job.Model.System, .. job.Events];
        var rounding = new RoundingRange(job.Model.Graph, outputs);

        // The log of a weight is a sum of terms as large as the density's numbers, which may cancel.
        double weightTolerance = Tolerance + 1e-13 * job.Density.Numbers.Max(Math.Abs);
        for (int sample = 0; sample < cpu.Count; sample++)
        {
            double[] expected = cpu.Point(sample, 0, cpu.Dimension), actual = device.Point(sample, 0, cpu.Dimension);
            for (int i = 0; i < dimension; i++)
            {
                if (!Agree(expected[i], actual[i], Tolerance, 1))
                {
                    return Describe($"u[{i}] of sample {sample}", expected[i], actual[i]);
                }
            }

            if (!Agree(expected[dimension], actual[dimension], weightTolerance, Tiny / Tolerance))
            {
                return Describe($"the weight of sample {sample}", expected[dimension], actual[dimension]);
            }

            double[] u = expected[..dimension];
            if (OfOutputs(rounding, sample, u, expected[firstOutput..], actual[firstOutput..]) is { } difference)
            {
                return difference;
            }
        }

        return OfSums(job.Model, device, sums);
    }

    public static string? OfPoints(CompiledModel model, PointSet points, double[] cpu, double[] device)
    {
        var rounding = new RoundingRange(model.Graph, [model.System]);
        return Enumerable.Range(0, points.Count)
            .Select(i => OfOutputs(rounding, i, points.Point(i, 0, model.Dimension), [cpu[i]], [device[i]]))
            .FirstOrDefault(difference => difference is not null);
    }

    private static string? OfOutputs(RoundingRange rounding, int sample, double[] u, double[] cpu, double[] device)
    {
        Spread[]? ranges = null;
        for (int i = 0; i < cpu.Length; i++)
        {
            if (!Agree(cpu[i], device[i], Tolerance, 0) &&
                !(ranges ??= rounding.At(u))[i].With(cpu[i]).Excuses(device[i]))
            {
                return Describe($"{(i == 0 ? "g" : $"event {i}")} of sample {sample}", cpu[i], device[i]);
            }
        }

        return null;
    }

    /// <summary>
    /// The sums must be those of the device's own samples, which have just been found right. So a sample within
    /// rounding of g = 0 may count on either side, and every other must count as on the CPU.
    /// </summary>
    private static string? OfSums(CompiledModel model, PointSet samples, Sums sums)
    {
        double[] expected = new double[sums.Values.Length];
        for (int sample = 0; sample < samples.Count; sample++)
        {
            double[] values = samples.Point(sample, model.Dimension, samples.Dimension - model.Dimension);
            double weight = values[0], g = values[1], failed = model.Fails(g) ? weight : 0;
            expected[Tally.Failures] += model.Fails(g) ? 1 : 0;
            expected[Tally.Undefined] += double.IsNaN(g) ? 1 : 0;
            expected[Tally.Weights] += failed;
            expected[Tally.Squares] += failed * failed;
            expected[Tally.FourthPowers] += failed * failed * (failed * failed);
            expected[Tally.UndefinedWeights] += double.IsNaN(g) ? weight : 0;
            for (int i = 2, sum = Tally.FirstEvent; i < values.Length; i++, sum += 2)
            {
                failed = model.Fails(values[i]) ? weight : 0;
                expected[sum] += failed;
                expected[sum + 1] += failed * failed;
            }
        }

        for (int i = 0; i < expected.Length; i++)
        {
            if (!Agree(expected[i], sums.Values[i], Tolerance, Tiny / Tolerance))
            {
                string name = i switch
                {
                    Tally.Failures => "the failure count",
                    Tally.Undefined => "the undefined count",
                    _ => "a sum of weights",
                };
                return Describe($"{name} of the first {samples.Count} samples", expected[i], sums.Values[i]);
            }
        }

        return null;
    }

    private static bool Agree(double expected, double actual, double tolerance, double smallestScale) =>
        expected.Equals(actual) ||
        (double.IsFinite(expected) &&
         Math.Abs(actual - expected) <= tolerance * Math.Max(Math.Abs(expected), smallestScale));

    private static string Describe(string what, double cpu, double device) =>
        FormattableString.Invariant($"{what} is {device:R} there and {cpu:R} on the CPU");
}
