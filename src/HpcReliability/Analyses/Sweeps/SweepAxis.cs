using System.Globalization;

namespace HpcReliability;

/// <summary>A parameter, or a variable's key such as <c>load.cov</c>, and the values that a sweep gives it.</summary>
public sealed class SweepAxis
{
    /// <summary>The most points that one sweep may have, over all its axes.</summary>
    public static int MaxPoints => 100_000;

    /// <summary>An axis of listed values.</summary>
    /// <param name="name">A parameter or key. A variable stands for its mean.</param>
    /// <param name="values">From one to <see cref="MaxPoints"/> finite numbers, in the order to run them.</param>
    public SweepAxis(string name, params IEnumerable<double> values)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentNullException.ThrowIfNull(values);
        (Name, Values) = (name, [.. values.Take(MaxPoints + 1)]);
        if (Values.Count == 0 || Values.Count > MaxPoints || !Values.All(double.IsFinite))
        {
            throw new ArgumentException($"An axis needs from 1 to {MaxPoints} finite values.", nameof(values));
        }
    }

    /// <summary>What is varied.</summary>
    public string Name { get; }

    /// <summary>Its values.</summary>
    public IReadOnlyList<double> Values { get; }

    /// <summary>Whether the values are evenly spaced in their logarithms, which a plot should follow.</summary>
    internal bool IsLogarithmic { get; init; }

    /// <summary>Evenly spaced values, both ends included.</summary>
    public static SweepAxis Linear(string name, double from, double to, int count) =>
        new(name,
            Spaced(from, to, count, Math.Max(Math.Abs(from), Math.Abs(to)), share => double.Lerp(from, to, share)));

    /// <summary>Values in a constant ratio, both ends included. The ends must have the same sign.</summary>
    public static SweepAxis Logarithmic(string name, double from, double to, int count)
    {
        if (!((from > 0 && to > 0) || (from < 0 && to < 0)))
        {
            throw new ArgumentException(
                "The ends of a logarithmic axis must have the same sign, and not be zero.", nameof(to));
        }

        return new(name, Spaced(from, to, count, 0, Between)) { IsLogarithmic = from > 0 };

        double Between(double share) =>
            Math.Sign(from) * Math.Pow(10, double.Lerp(Math.Log10(Math.Abs(from)), Math.Log10(Math.Abs(to)), share));
    }

    /// <summary>The size of a grid, as a number that cannot overflow.</summary>
    internal static double PointsOf(IEnumerable<SweepAxis> axes) =>
        axes.Aggregate(1.0, (size, axis) => size * axis.Values.Count);

    // Inner values are rounded to 14 digits, so that a row reads 0.3 and a count is a whole number.
    private static double[] Spaced(double from, double to, int count, double scale, Func<double, double> between)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(count, from == to ? 1 : 2);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, MaxPoints);
        var values = new double[count];
        for (int k = 1; k < count - 1; k++)
        {
            double value = between(k / (count - 1.0));
            string rounded = value.ToString("G14", CultureInfo.InvariantCulture);
            values[k] = Math.Abs(value) < 1e-14 * scale ? 0 : double.Parse(rounded, CultureInfo.InvariantCulture);
        }

        (values[0], values[^1]) = (from, to);
        return values;
    }
}
