using HpcReliability.Backends.Devices.Code;
using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Kernels;

namespace HpcReliability.Backends.Devices.Trust;

/// <summary>
/// Compares a device with the CPU. Each method returns the first difference in words, or null. Samples are compared
/// one by one, since sums alone would pass any device on a batch in which nothing fails. And g is compared to the
/// last bit: a device that rounds otherwise can turn g = 0 into NaN, at samples far rarer than those checked.
/// </summary>
internal static class TrustCheck
{
    // Adding 4,096 positive numbers in another order changes less than half of this.
    private const double SumTolerance = 1e-12;

    // Below this a number has lost digits to underflow.
    private const double Tiny = 1e-300;

    // A weight decides no failure. The CPU takes the term of a component that moves nothing from the runtime's exp.
    private const double WeightTolerance = 2e-15;

    /// <param name="model">What was sampled.</param>
    /// <param name="cpu">The first samples: u, the weight, g and the events.</param>
    /// <param name="device">The same from the device.</param>
    /// <param name="sums">The device's sums of those samples.</param>
    public static string? OfSamples(CompiledModel model, PointSet cpu, PointSet device, Sums sums)
    {
        int firstOutput = Workspace.FirstOutputRow(model.Dimension);
        for (int row = 0; row < cpu.Dimension; row++)
        {
            string name = row < model.Dimension ? $"u[{row}]"
                : row < firstOutput ? "the weight"
                : row == firstOutput ? "g" : $"event {row - firstOutput}";
            double tolerance = row == Workspace.WeightRow(model.Dimension) ? WeightTolerance : 0;
            if (OfRow(name, cpu.Coordinate(row), device.Coordinate(row), tolerance) is { } difference)
            {
                return difference;
            }
        }

        return OfSums(model, cpu, sums);
    }

    /// <summary>All NaNs count as equal, and so do the two zeros.</summary>
    public static string? OfRow(string name, ReadOnlySpan<double> cpu, ReadOnlySpan<double> device, double tolerance)
    {
        for (int sample = 0; sample < cpu.Length; sample++)
        {
            if (!Agree(cpu[sample], device[sample], tolerance))
            {
                return Describe($"{name} of sample {sample}", cpu[sample], device[sample]);
            }
        }

        return null;
    }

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
            if (!Agree(expected[i], sums.Values[i], SumTolerance))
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

    private static bool Agree(double expected, double actual, double tolerance) =>
        expected.Equals(actual) ||
        (double.IsFinite(expected) && Math.Abs(actual - expected) <= tolerance * Math.Max(Math.Abs(expected), Tiny));

    private static string Describe(string what, double cpu, double device) =>
        FormattableString.Invariant($"{what} is {device:R} there and {cpu:R} on the CPU");
}
