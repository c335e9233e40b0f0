using System.Globalization;
using System.Text.Json;
using HpcReliability.Reporting.Formats;

using static System.FormattableString;

namespace HpcReliability.Reporting.Documents;

/// <summary>One of a command's own options, as the command line spells it.</summary>
/// <param name="Key">Its name in <c>run.options</c>.</param>
/// <param name="Values">None for a flag.</param>
internal sealed record RecordedOption(string Key, params IReadOnlyList<string> Values)
{
    public bool IsRepeatable { get; init; }

    /// <summary>The options that would make the tool compute a result of the library.</summary>
    public static IReadOnlyList<RecordedOption> Of(Result result) => result switch
    {
        MethodResult single => [new("method", Names.Of(single.Method))],
        SweepResult sweep => [.. Of(sweep)],
        DesignResult design => [.. Of(design.Goal)],
        _ => [],
    };

    public void Write(Utf8JsonWriter json)
    {
        if (IsRepeatable)
        {
            json.Texts(Key, Values);
        }
        else if (Values is [var text])
        {
            json.WriteString(Key, text);
        }
        else
        {
            json.WriteBoolean(Key, true);
        }
    }

    private static IEnumerable<RecordedOption> Of(SweepResult sweep)
    {
        string[] axes = [.. sweep.Axes.Select(axis => $"{axis.Name}={string.Join(',', axis.Values.Select(Exact))}")];
        yield return new("vary", axes) { IsRepeatable = true };
        if (sweep.Method is { } method)
        {
            yield return new("method", Names.Of(method));
        }
    }

    private static IEnumerable<RecordedOption> Of(DesignGoal goal)
    {
        yield return new("solve", goal.Name);
        yield return new("beta", Exact(goal.Beta));
        if (goal.Basis != DesignBasis.Form)
        {
            yield return new(goal.Basis == DesignBasis.Sampled ? "sampled" : "form_only");
        }

        if (goal.Range is { } range)
        {
            yield return new("range", $"{Exact(range.Lower)}:{Exact(range.Upper)}");
        }

        if (goal.Characteristics is { Count: > 0 } rules)
        {
            string[] texts = [.. rules.Select(rule => $"{rule.Key}={Spelt(rule.Value)}")];
            yield return new("characteristic", texts) { IsRepeatable = true };
        }
    }

    // A rule keeps only its function, so it is told by what it gives for a normal and for a skewed variable.
    private static string Spelt(Characteristic rule)
    {
        Distribution normal = Distribution.Normal(0, 1), skewed = Distribution.Lognormal(1, 2);
        Model probe = new ModelBuilder().Variable("a", normal).Variable("b", skewed).LimitState("g", "a + b").Build();
        double[] values = Characteristic.ValuesIn(probe, probe.Variables.ToDictionary(each => each.Name, _ => rule));
        (double ofNormal, double ofSkewed) = (values[0], values[1]);
        return ofSkewed == ofNormal ? Exact(ofNormal)
            : ofSkewed == skewed.Mean + ofNormal * skewed.StandardDeviation ? $"{Exact(ofNormal)}sd"
            : Invariant($"{100 * Reliability.PfOf(-ofNormal):G13}%");
    }

    private static string Exact(double value) => value.ToString(CultureInfo.InvariantCulture);
}
