using HpcReliability.Problems.Numerics;

namespace HpcReliability.Problems.Modes;

/// <summary>The probability that a load effect exceeds t.</summary>
internal delegate double Tail(double t, Rule rule);

/// <summary>A load effect: a formula of variables of its own, its typical size, and its tail.</summary>
internal sealed record Demand(string Formula, double Size, Tail Above)
{
    /// <summary>The tail without the rare event, if the formula hides one.</summary>
    public Tail? Ordinary { get; init; }

    /// <summary>Against a fixed capacity, with Q as a load factor, a strength factor or a further load.</summary>
    public Mode Against(Draft draft)
    {
        string effect = draft.Define("effect", Formula);
        double weight = Marginal.Round(Size * draft.Between(0.3, 1));
        return draft.Pick(
            As("#", $"Q * {effect}", above => (level, q, rule) => above(level / q, rule)),
            As("# * Q", effect, above => (level, q, rule) => above(level * q, rule)),
            As("#", $"{effect} + {weight} * Q", above => (level, q, rule) => above(level - weight * q, rule)));
    }

    /// <summary>Against a random strength, which costs one more integral.</summary>
    public Mode AgainstStrength(Draft draft)
    {
        Marginal strength = draft.Strength(1, draft.Between(0.04, 0.1));
        return As($"# * {draft.Declare("R", strength)}", $"Q * {draft.Define("effect", Formula)}",
            above => (level, q, rule) => rule.Mean(strength, r => above(level * r / q, rule)));
    }

    private Mode As(string resistance, string load, Func<Tail, Conditional> given) =>
        new(resistance, load, Size, given(Above)) { Ordinary = Ordinary is null ? null : given(Ordinary) };
}
