namespace HpcReliability.Cli.Bench;

/// <summary>
/// One solver's answer to one problem, and how it stands to the reference. Ours and others' are judged alike.
/// </summary>
internal sealed record Attempt(Problem Problem, string Method)
{
    /// <summary>An honest answer is this many standard errors off once in 16,000 runs.</summary>
    private const double WrongBeyond = 4;

    public string Seed { get; init; } = "";

    /// <summary>Whether the solver stood by its answer.</summary>
    public bool IsOk { get; init; }

    public double? Pf { get; init; }

    /// <summary>As the solver stated it.</summary>
    public double? StandardError { get; init; }

    /// <summary>The standard error over Pf. An answer of 0 has none.</summary>
    public double? Cov => Pf > 0 ? StandardError / Pf : null;

    public Interval? Ci95 { get; init; }

    public double? FormBeta { get; init; }

    public double? Calls { get; init; }

    public double? Seconds { get; init; }

    /// <summary>The codes of its warnings.</summary>
    public string Warnings { get; init; } = "";

    /// <summary>Pf over the reference, less 1.</summary>
    public double? Error => Pf / Problem.Pf - 1;

    /// <summary>The error in standard errors, the reference's own included.</summary>
    public double? Z =>
        StandardError is { } error ? (Pf - Problem.Pf) / double.Hypot(error, Problem.StandardError) : null;

    /// <summary>
    /// Whether the interval holds the reference, once the reference's own 95% range is added in quadrature.
    /// </summary>
    public bool? Covers
    {
        get
        {
            if (Ci95 is not { } interval)
            {
                return null;
            }

            double centre = Pf ?? interval.Lower, allowance = SampledValue.Quantile95 * Problem.StandardError;
            double reach = Problem.Pf < centre ? centre - interval.Lower : interval.Upper - centre;
            return Math.Abs(Problem.Pf - centre) <= double.Hypot(reach, allowance);
        }
    }

    /// <summary>Whether the solver stood by an answer that its own standard error cannot excuse.</summary>
    public bool IsConfidentlyWrong => IsOk && Z is > WrongBeyond or < -WrongBeyond;
}
