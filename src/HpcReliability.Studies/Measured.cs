namespace HpcReliability.Studies;

/// <summary>Picks the number to work with from a measured value: the value itself, or an end of its interval.</summary>
internal delegate double Reader(Measured value);

/// <summary>A value with its 95% interval. It is doubtful if the engine does not vouch for it.</summary>
internal sealed record Measured(double Value, double Lower, double Upper, bool Doubtful = false)
{
    private const int Trials = 48;

    public static Measured Missing { get; } = Exact(double.NaN);

    /// <summary>A value that no sampling went into; NaN if the method found none.</summary>
    public static Measured Exact(double value) => new(value, value, value, double.IsNaN(value));

    public static Measured PfOf(Verification result) => new(
        result.Estimate.Pf ?? double.NaN,
        result.Estimate.Ci95.Lower,
        result.Estimate.Ci95.Upper,
        result.Status != Status.Ok || result.Estimate.Pf is null);

    /// <summary>A value that an analysis sampled, which is as doubtful as the analysis.</summary>
    public static Measured Of(SampledValue? sampled, Result source) => sampled is { } found
        ? new(found.Value, found.Ci95.Lower, found.Ci95.Upper, source.Status != Status.Ok)
        : Missing;

    public static Measured BetaOf(Verification result) =>
        PfOf(result).Map(pf => double.IsNaN(pf) ? pf : Reliability.BetaOf(Math.Clamp(pf, 0, 1)));

    /// <summary>A function of several measured values, with the range that their intervals leave it.</summary>
    public static Measured Derive(Func<Reader, double> function)
    {
        (List<double> results, bool doubtful) = Vary(function);
        return new(results[0], results.Min(), results.Max(), doubtful || results.Exists(double.IsNaN));
    }

    /// <summary>
    /// Evaluates a function with every measured value as it is, and then again and again with each moved at random
    /// to one end of its interval. Also says whether any value it read was doubtful.
    /// </summary>
    public static (List<T> Results, bool Doubtful) Vary<T>(Func<Reader, T> function)
    {
        var seen = new List<Measured>();
        List<T> results =
        [
            function(value =>
            {
                seen.Add(value);
                return value.Value;
            }),
        ];
        var random = new Random(1);
        for (int trial = 0; trial < Trials && seen.Exists(value => value.Upper > value.Lower); trial++)
        {
            var ends = new Dictionary<Measured, double>();
            results.Add(function(value => ends.TryGetValue(value, out double end)
                ? end
                : ends[value] = random.Next(2) == 0 ? value.Lower : value.Upper));
        }

        return (results, seen.Exists(value => value.Doubtful));
    }

    /// <summary>The image under a monotone function.</summary>
    public Measured Map(Func<double, double> function)
    {
        (double value, double a, double b) = (function(Value), function(Lower), function(Upper));
        return new(value, Math.Min(a, b), Math.Max(a, b), Doubtful || !double.IsFinite(value));
    }
}
