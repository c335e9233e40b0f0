using HpcReliability.Backends.Devices.Code;
using HpcReliability.Jobs;
using HpcReliability.Kernels;

namespace HpcReliability.Backends.Devices.Trust;

/// <summary>What a device did with the first samples of a job behind its screen.</summary>
/// <param name="Samples">How many it was given, from sample 0 on.</param>
/// <param name="Lists">The samples that each team found outside the ball.</param>
/// <param name="LastDrawn">For each thread, the first screened coordinate of the last sample that it evaluated.</param>
internal sealed record Screened(int Samples, long[][] Lists, double[] LastDrawn);

/// <summary>
/// Checks a device's screen against the generator on the CPU. Sums would not do: failures are rare where a screen
/// pays, so one that dropped every sample would pass.
/// </summary>
internal static class ScreenCheck
{
    // Only to tell samples apart. TrustCheck has compared their last bits.
    private const double SameCoordinate = 1e-9;

    /// <summary>The first difference in words, or null.</summary>
    public static string? Of(SamplingJob job, uint[] pairs, double safeProduct, Screened device)
    {
        ILookup<long, long> listed = device.Lists.SelectMany(list => list).ToLookup(sample => sample);
        if (listed.FirstOrDefault(each => each.Count() > 1 || each.Key < 0 || each.Key >= device.Samples) is { } extra)
        {
            return $"its screen passes sample {extra.Key} too often";
        }

        for (long sample = 0; sample < device.Samples; sample++)
        {
            double product = 1;
            foreach (uint pair in pairs)
            {
                product *= Variates.Uniform(CounterOf(sample).FirstBits(pair)).Value;
            }

            if (product <= safeProduct && !listed.Contains(sample))
            {
                return $"its screen drops sample {sample}, which may fail";
            }
        }

        int width = device.LastDrawn.Length / device.Lists.Length;
        foreach ((int team, long[] list) in device.Lists.Index())
        {
            for (int place = Math.Max(list.Length - width, 0); place < list.Length; place++)
            {
                double expected = CounterOf(list[place]).Normals((int)pairs[0]).First;
                if (!(Math.Abs(device.LastDrawn[team * width + place % width] - expected) < SameCoordinate))
                {
                    return $"it does not evaluate sample {list[place]}, which passes its screen";
                }
            }
        }

        return null;

        Counter CounterOf(long sample) => new(sample, job.Stream, (long)job.Seed);
    }
}
