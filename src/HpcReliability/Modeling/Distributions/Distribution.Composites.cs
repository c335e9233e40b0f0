using HpcReliability.Compilation;
using HpcReliability.Modeling.Distributions;
using HpcReliability.Modeling.Distributions.Families;
using HpcReliability.Numerics;

namespace HpcReliability;

// Distributions that are made of lists, or of other distributions.
public abstract partial class Distribution
{
    /// <summary>A variable that takes one of some values. The weights are divided by their sum.</summary>
    public static Distribution Discrete(IReadOnlyList<double> values, IReadOnlyList<double> weights)
    {
        RequireOneEach(values, "values", weights, "weights");
        return DiscreteDistribution.Of("discrete", [.. values.Select(x => Finite(x, "each value"))], Shares(weights));
    }

    /// <summary>A variable that is 1 with the probability p, and otherwise 0.</summary>
    public static Distribution Bernoulli(double p)
    {
        Require(p is >= 0 and <= 1, $"p must lie between 0 and 1, not {p}");
        return DiscreteDistribution.Of("bernoulli", [0, 1], [1 - p, p]);
    }

    /// <summary>A variable that follows one of some distributions. The weights are divided by their sum.</summary>
    public static Distribution Mixture(IReadOnlyList<Distribution> components, IReadOnlyList<double> weights)
    {
        RequireOneEach(components, "of", weights, "weights");
        return components.Contains(null)
            ? throw new ArgumentNullException(nameof(components))
            : MixtureDistribution.Of([.. components], Shares(weights));
    }

    /// <summary>
    /// The distribution through some values and their probabilities of not being exceeded. It is linear in standard
    /// normal space, and is continued beyond its ends.
    /// </summary>
    public static Distribution Table(IReadOnlyList<double> values, IReadOnlyList<double> probability) =>
        TableOf(values, probability, "probability", 1);

    /// <summary>The same as <see cref="Table"/>, from the probabilities that the values are exceeded.</summary>
    public static Distribution TableFromExceedance(IReadOnlyList<double> values, IReadOnlyList<double> exceedance) =>
        TableOf(values, exceedance, "exceedance", -1);

    /// <summary>
    /// This variable plus a constant. It must be lognormal, Weibull, Frechet, gamma, exponential or Rayleigh, and not
    /// yet truncated.
    /// </summary>
    public Distribution Shift(double shift)
    {
        Require(
            this is LognormalDistribution or PowerDistribution or GammaDistribution or ConstantDistribution,
            $"only a lognormal, weibull, frechet, gamma, exponential or rayleigh variable can be shifted, not {this}");
        return Finite(shift, "shift") == 0 ? this
            : this is ConstantDistribution ? Constant(Mean + shift)
            : new ShiftedDistribution(this, shift);
    }

    /// <summary>The largest of n independent such variables, F^n. Any n above 0 will do.</summary>
    public Distribution MaxOf(double n) => ExtremeDistribution.Of(this, ExtremeDistribution.Largest, n);

    /// <summary>The smallest of n independent such variables, 1 - (1 - F)^n. Any n above 0 will do.</summary>
    public Distribution MinOf(double n) => ExtremeDistribution.Of(this, ExtremeDistribution.Smallest, n);

    /// <summary>
    /// The largest of a Poisson number of such variables, exp(-mean (1 - F)). With none, the value is this variable's
    /// lower bound or, if it has no bound, its value at u = -8.
    /// </summary>
    public Distribution MaxOfPoisson(double mean) => ExtremeDistribution.Of(this, ExtremeDistribution.Poisson, mean);

    internal static void RequireOneEach<T, TOther>(
        IReadOnlyList<T> first, string firstKey, IReadOnlyList<TOther> second, string secondKey)
    {
        ArgumentNullException.ThrowIfNull(first, firstKey);
        ArgumentNullException.ThrowIfNull(second, secondKey);
        Require(
            first.Count == second.Count,
            $"'{firstKey}' and '{secondKey}' must be equally long, but have {first.Count} and {second.Count} entries");
        Require(
            first.Count is > 0 and <= ModelLimits.ListEntries,
            $"'{firstKey}' must have 1 to {ModelLimits.ListEntries:N0} entries, not {first.Count}");
    }

    private static double[] Shares(IReadOnlyList<double> weights)
    {
        double total = Positive(weights.Sum(weight => NotNegative(weight, "each weight")), "the sum of the weights");

        // Probabilities stay as they were typed, though their sum is rounded.
        return Math.Abs(total - 1) < 1e-15 ? [.. weights] : [.. weights.Select(weight => weight / total)];
    }

    private static TableDistribution TableOf(
        IReadOnlyList<double> values, IReadOnlyList<double> probabilities, string key, int sign)
    {
        RequireOneEach(values, "values", probabilities, key);
        Require(values.Count > 1, $"a table needs at least two values");
        foreach (double p in probabilities)
        {
            Require(
                p is > 0 and < 1,
                $"each {key} must lie strictly between 0 and 1, not {p}; truncate gives a table its bounds");
        }

        double[] x = [.. values.Select(value => Finite(value, "each value"))];
        double[] u = [.. probabilities.Select(p => sign * StandardNormal.Quantile(p))];
        Array.Sort(x, u);
        string advice = sign > 0
            ? "rise with the values; write exceedance for a falling one, and use dist = \"discrete\" for masses"
            : "fall as the values rise; write probability for a rising one";
        for (int k = 1; k < x.Length; k++)
        {
            Require(x[k] > x[k - 1], $"the value {x[k]} is in the table twice");
            Require(u[k] > u[k - 1], $"between {x[k - 1]} and {x[k]}, the {key} must {advice}");
        }

        return new TableDistribution(x, u, KeyLists.Of(("values", values), (key, probabilities)));
    }
}
