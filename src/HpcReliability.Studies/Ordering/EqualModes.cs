namespace HpcReliability.Studies.Ordering;

/// <summary>Equal failure modes under one load, with normal variables.</summary>
internal sealed record EqualModes(int Count, double Load, double LoadCov, double Resistance, double ResistanceCov)
{
    public double ModeBeta => (Resistance - Load) / MarginSd;

    public double ModePf => Reliability.PfOf(ModeBeta);

    /// <summary>The correlation between any two modes.</summary>
    public double Correlation => Math.Pow(LoadCov * Load / MarginSd, 2);

    private double MarginSd => double.Hypot(LoadCov * Load, ResistanceCov * Resistance);

    public Model ToModel() => new ModelBuilder()
        .Variable("P", Distribution.Normal(Load, LoadCov * Load))
        .Variable($"R[i = 1..{Count}]", Distribution.Normal(Resistance, ResistanceCov * Resistance))
        .LimitState($"g[i = 1..{Count}]", "R[i] - P")
        .Build();
}
