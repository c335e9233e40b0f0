namespace HpcReliability.Studies;

internal enum Verdict
{
    Confirmed,
    PartlyConfirmed,
    NotConfirmed,

    /// <summary>An input was fitted to the claim, so its holding, in whole or in part, is no evidence.</summary>
    Fitted,

    /// <summary>The verdict changes within the sampling error.</summary>
    TooClose,

    /// <summary>A value that the verdict needs is missing or doubtful.</summary>
    Doubtful,
}

/// <summary>A verdict and the numbers behind it.</summary>
internal sealed record Outcome(Verdict Verdict, string Evidence)
{
    public bool IsDecided => Verdict is not (Verdict.TooClose or Verdict.Doubtful);

    /// <summary>This outcome for a claim that an input was fitted to. Such a claim can still fail.</summary>
    public Outcome AsFitted() => Verdict switch
    {
        Verdict.Confirmed => new(Verdict.Fitted, $"It holds. {Evidence}"),
        Verdict.PartlyConfirmed => new(Verdict.Fitted, $"It holds only in part. {Evidence}"),
        _ => this,
    };

    /// <summary>Confirmed if every part of the claim holds, and partly if some do.</summary>
    public static Outcome Of(string evidence, params bool[] parts) => new(
        parts.All(holds => holds) ? Verdict.Confirmed
        : parts.Any(holds => holds) ? Verdict.PartlyConfirmed
        : Verdict.NotConfirmed,
        evidence);

    /// <summary>Runs a test on measured values. Its verdict stands only if it survives their errors.</summary>
    public static Outcome Judge(Func<Reader, Outcome> test)
    {
        (List<Outcome> outcomes, bool doubtful) = Measured.Vary(test);
        Outcome central = outcomes[0];
        return doubtful ? central with { Verdict = Verdict.Doubtful }
            : outcomes.Exists(other => other.Verdict != central.Verdict) ? central with { Verdict = Verdict.TooClose }
            : central;
    }

    /// <summary>Runs a test that asks for the value of any case it likes.</summary>
    public static Outcome Judge<TCase>(Func<TCase, Measured> source, Func<Func<TCase, double>, Outcome> test) =>
        Judge(read => test(item => read(source(item))));
}
