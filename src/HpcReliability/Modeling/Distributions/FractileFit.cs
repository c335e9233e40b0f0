using HpcReliability.Numerics;
using static HpcReliability.Distribution;

namespace HpcReliability.Modeling.Distributions;

/// <summary>Finds the member of a family with a given median or characteristic value, and a given scatter.</summary>
internal static class FractileFit
{
    // Where no formula gives the mean, it is sought from 1/64 to 10,000 times the value, both measured from the shift.
    private const int StepsPerDoubling = 3, LeastStep = -18, MostStep = 40;

    // For a beta variable, at so many places between its bounds.
    private const int StepsBetweenBounds = 64;

    /// <summary>The standard normal value of the fractile that a key stands for.</summary>
    public static double UOf(string centre, IReadOnlyDictionary<string, double> keys)
    {
        double fractile = centre == "median" ? 0.5 : keys["fractile"];
        Require(
            fractile is > 0 and < 1,
            $"fractile is a probability between 0 and 1, such as 0.05 or \"5%\", not {fractile}");
        return StandardNormal.Quantile(fractile);
    }

    /// <summary>The distribution of x - shift.</summary>
    /// <exception cref="ArgumentException">There is none, or more than one.</exception>
    public static Distribution Solve(string name, IReadOnlyDictionary<string, double> keys, string centre)
    {
        double value = Finite(keys[centre], centre), u = UOf(centre, keys), shift = keys.GetValueOrDefault("shift");
        if (DistributionCatalog.CanShift(name))
        {
            Require(value > shift, $"the {centre} of a {name} variable must be positive, not {value}");
        }

        if (keys.TryGetValue("log_sd", out double logSd))
        {
            return LognormalFromLogs(Math.Log(value - shift) - u * NotNegative(logSd, "log_sd"), logSd);
        }

        double At(double mean) => DistributionCatalog.ByMoments(name, keys, mean).FromStandardNormal(u) + shift;
        bool scalesWithMean = name is "exponential" or "rayleigh" || (keys.ContainsKey("cov") && shift == 0);
        double mean = name == "beta" ? Search(At, value, BetaMeans(keys), centre)
            : scalesWithMean ? Scaled(name, keys, value, u)
            : !DistributionCatalog.CanShift(name) ? value - At(0)
            : Search(At, value, PositiveMeans(value, shift), centre);
        return DistributionCatalog.ByMoments(name, keys, mean);
    }

    private static double Scaled(string name, IReadOnlyDictionary<string, double> keys, double value, double u)
    {
        double shift = keys.GetValueOrDefault("shift"), sign = value < shift ? -1 : 1;
        Dictionary<string, double> scatter = keys.Where(key => key.Key == "cov").ToDictionary();
        double ratio = sign * DistributionCatalog.ByMoments(name, scatter, sign).FromStandardNormal(u);
        Require(
            ratio > 0 && value != shift,
            $"with this cov, no mean of the same sign gives a {name} variable that fractile; give sd instead");
        return shift + (value - shift) / ratio;
    }

    private static double[] PositiveMeans(double value, double shift) =>
        [.. Enumerable.Range(LeastStep, MostStep - LeastStep + 1)
            .Select(step => shift + (value - shift) * Math.Pow(2, (double)step / StepsPerDoubling))];

    // The means for which the bounds allow the scatter, more densely towards their ends.
    private static double[] BetaMeans(IReadOnlyDictionary<string, double> keys)
    {
        double lower = Finite(keys["lower"], "lower"), upper = Finite(keys["upper"], "upper");
        double sd = keys.GetValueOrDefault("sd"), cov = keys.GetValueOrDefault("cov");
        double middle = (lower + upper) / 2 / (1 + cov * cov);
        double half = Math.Sqrt(middle * middle - (lower * upper + sd * sd) / (1 + cov * cov));
        Require(lower < upper && half > 0, $"no beta variable between {lower} and {upper} has this much scatter");
        return [.. Enumerable.Range(1, StepsBetweenBounds - 1)
            .Select(step => middle - half * double.CosPi((double)step / StepsBetweenBounds))];
    }

    private static double Search(Func<double, double> fractileAt, double value, double[] means, string centre)
    {
        means = Array.FindAll(means, mean => mean != 0);
        bool[] isBelow = Array.ConvertAll(means, mean => fractileAt(mean) < value);
        double[] roots = [.. Enumerable.Range(1, means.Length - 1).Where(k => isBelow[k] != isBelow[k - 1]).Select(
            k => Roots.Bisect(mean => (isBelow[k] ? -1 : 1) * (fractileAt(mean) - value), means[k - 1], means[k]))];
        Require(roots.Length > 0, $"no mean gives {centre} = {value} with this scatter; give the mean instead");
        Require(
            roots.Length == 1,
            $"the means {roots[0]:G6} and {roots[^1]:G6} both give {centre} = {value}; give the mean instead");
        return roots[0];
    }
}
