namespace HpcReliability.Studies;

/// <summary>Where the default of an input comes from.</summary>
internal enum Origin
{
    Paper,

    /// <summary>The paper omits it, and it was adjusted until the paper's results came out.</summary>
    Fitted,

    /// <summary>The paper omits it, or it belongs to an addition of ours.</summary>
    Chosen,
}

/// <summary>What an input may be, as a test and in words that follow "must be".</summary>
internal sealed record Rule(Func<double, bool> Holds, string Words)
{
    public static Rule Positive { get; } = new(value => value is >= 1e-30 and <= 1e30, "positive, from 1e-30 to 1e30");

    public static Rule Cov { get; } = Between(0, 1);

    public static Rule Switch { get; } = new(value => value is 0 or 1, "0 or 1");

    public static Rule Between(double lower, double upper) =>
        new(value => value >= lower && value <= upper, $"from {lower} to {upper}");

    public static Rule WholeBetween(int lower, int upper) =>
        new(value => value >= lower && value <= upper && double.IsInteger(value),
            $"a whole number from {lower} to {upper}");
}

/// <summary>A number that <c>--set</c> can change.</summary>
internal sealed record Input(string Name, double Default, string Meaning, Origin Origin = Origin.Paper)
{
    public Rule Rule { get; init; } = Rule.Positive;

    public static Input Cov(string name, double value, string meaning, Origin origin = Origin.Paper) =>
        new(name, value, meaning, origin) { Rule = Rule.Cov };

    public static Input Switch(string name, string meaning) =>
        new(name, 0, meaning, Origin.Chosen) { Rule = Rule.Switch };
}

/// <summary>The inputs of a study cannot be used.</summary>
internal sealed class InputException(string message) : Exception(message);
