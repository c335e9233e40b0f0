using System.Text.Json;

namespace HpcReliability.Cli.Repeating;

/// <summary>Holds values of two versions against each other, and collects those that lie too far apart.</summary>
internal sealed class Tolerances
{
    /// <summary>Of a beta from a search: a tenth of the last digit that the text shows.</summary>
    public const double OfBeta = 1e-4;

    /// <summary>Of what follows from the place of a design point, which a search finds less exactly.</summary>
    public const double OfPoint = 1e-3;

    /// <summary>Of a multinormal probability, which draws a warning if it is integrated less exactly.</summary>
    public const double OfIntegral = 1e-2;

    /// <summary>Of a number that was given, or follows from given ones by a formula.</summary>
    public const double OfInput = 1e-9;

    // The chance that two right results contradict each other by sampling error, however many values they hold.
    private const double FalseAlarm = 1e-4;

    // With no failure seen, the 95% bound is 3.7 / N and that at FalseAlarm 9.2 / N. In logs, that is the distance of
    // FalseAlarm's 3.9 standard errors if one of them is this long.
    private const double LogErrorOfBound = 0.24;

    // Two values that claim to be exact still differ by their rounding and quadrature.
    private const double LeastError = 1e-8;

    private readonly List<Difference> contradictions = [];
    private readonly List<(Difference Values, double Errors)> sampled = [];

    /// <summary>One value may be 3.9 standard errors off, and each of 1,000 values 5.3 (Bonferroni).</summary>
    public IEnumerable<Difference> Contradictions
    {
        get
        {
            double limit = Reliability.BetaOf(FalseAlarm / 2 / Math.Max(1, sampled.Count));
            return contradictions.Concat(sampled.Where(each => !(each.Errors <= limit)).Select(each => each.Values));
        }
    }

    public static bool AreClose(ValuePair pair, double relative, double absolute) =>
        pair is { SavedNumber: { } saved, RepeatedNumber: { } repeated }
            ? Math.Abs(saved - repeated) <= absolute + relative * Math.Abs(repeated)
            : pair.IsEqual;

    public void Require(bool holds, ValuePair pair)
    {
        if (!holds)
        {
            contradictions.Add(pair.Difference);
        }
    }

    /// <summary>For a saved value that the rest of the saved result rules out.</summary>
    public void RequireOfSaved(bool holds, ValuePair pair, string fault)
    {
        if (!holds)
        {
            contradictions.Add(pair.Difference with { Repeated = $"({fault})" });
        }
    }

    public void Equal(ValuePair pair) => Close(pair, 0, 0);

    /// <summary>Compares a deterministic value, or all those in an array or an object.</summary>
    public void Close(ValuePair pair, double relative, double absolute = 0)
    {
        if (pair.BothAre(JsonValueKind.Array))
        {
            Array.ForEach(pair.Items(), item => Close(item, relative, absolute));
        }
        else if (pair.BothAre(JsonValueKind.Object))
        {
            foreach ((_, ValuePair member) in pair.Members())
            {
                Close(member, relative, absolute);
            }
        }
        else
        {
            Require(AreClose(pair, relative, absolute), pair);
        }
    }

    /// <summary>
    /// Compares two sampled values by their 95% intervals, if both exist. Each interval counts on the side that faces
    /// the other value, which suits skewed ones too.
    /// </summary>
    public void Sampled(ValuePair value, ValuePair interval, bool inLogs = false)
    {
        if (value is { SavedNumber: { } saved, RepeatedNumber: { } repeated })
        {
            Func<double?, double> scale = inLogs && saved > 0 && repeated > 0
                ? number => Math.Log(number ?? double.NaN)
                : number => number ?? double.NaN;
            double savedReach = scale(interval[saved < repeated ? 1 : 0].SavedNumber) - scale(saved);
            double repeatedReach = scale(interval[saved < repeated ? 0 : 1].RepeatedNumber) - scale(repeated);
            Sampled(value, scale(saved) - scale(repeated), double.Hypot(savedReach, repeatedReach));
        }
    }

    /// <summary>Compares two estimates of Pf. One that saw no failure stands for anything below its bound.</summary>
    public void SampledPf(ValuePair pf, ValuePair interval)
    {
        Sampled(pf, interval, inLogs: true);
        (ValuePair lower, ValuePair upper) = (interval[0], interval[1]);
        (double? found, double? least, double? bound) = pf.SavedNumber is null
            ? (pf.RepeatedNumber, lower.RepeatedNumber, upper.SavedNumber)
            : (pf.SavedNumber, lower.SavedNumber, upper.RepeatedNumber);
        if ((pf.SavedNumber is null || pf.RepeatedNumber is null) && found > bound)
        {
            double reach = Math.Log(found / least ?? 1);
            double reachOfBound = SampledValue.Quantile95 * LogErrorOfBound;
            Sampled(pf, Math.Log(found.Value / bound.Value), double.Hypot(reach, reachOfBound));
        }
    }

    /// <param name="value">What to list if it is too far off.</param>
    /// <param name="distance">How far off it is.</param>
    /// <param name="reach95">The half-width of the distance's 95% interval.</param>
    public void Sampled(ValuePair value, double distance, double reach95) =>
        sampled.Add((value.Difference, Math.Abs(distance) / Math.Max(reach95 / SampledValue.Quantile95, LeastError)));
}
