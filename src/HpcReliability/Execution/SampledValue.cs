namespace HpcReliability;

/// <summary>A quantity found by sampling.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="Ci95">Its 95% confidence interval.</param>
public readonly record struct SampledValue(double Value, Interval Ci95)
{
    /// <summary>The half-width of a 95% interval, in standard errors.</summary>
    internal const double Quantile95 = 1.959963984540054;
}
