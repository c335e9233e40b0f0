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
        CalibrationResult fit => [.. Of(fit.Goal)],
        _ => [],
    };

    public static IReadOnlyList<RecordedOption> OfTarget(AnalysisOptions options) =>
        options.TargetBeta is { } beta ? [new("target_beta", Exact(beta))]
        : options.TargetPf is { } pf ? [new("target_pf", Exact(pf))]
        : Array.Empty<RecordedOption>();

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

    private static RecordedOption OfAxes(string key, IEnumerable<SweepAxis> axes) =>
        new(key, [.. axes.Select(axis => $"{axis.Name}={string.Join(',', axis.Values.Select(Exact))}")])
        {
            IsRepeatable = true,
        };

    private static IEnumerable<RecordedOption> Of(CalibrationGoal goal) =>
    [
        new("solve", goal.Names) { IsRepeatable = goal.Names.Count > 1 },
        .. Of(new DesignGoal("", goal.Beta) { Basis = goal.Basis, Range = goal.Range }).Skip(1),
        OfAxes("over", goal.Situations),
    ];

    private static IEnumerable<RecordedOption> Of(SweepResult sweep)
    {
        yield return OfAxes("vary", sweep.Axes);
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
            string[] texts = [.. rules.Select(rule => $"{rule.Key}={TextOf(rule.Value)}")];
            yield return new("characteristic", texts) { IsRepeatable = true };
        }
    }

    private static string TextOf(Characteristic rule) => rule.Kind switch
    {
        // The last digits are left out, since 100 * 0.07 is not 7.
        Characteristic.Rule.Fractile => Invariant($"{100 * rule.Number:G15}%"),
        Characteristic.Rule.Deviations => $"{Exact(rule.Number)}sd",
        _ => Exact(rule.Number),
    };

    private static string Exact(double value) => value.ToString(CultureInfo.InvariantCulture);
}
