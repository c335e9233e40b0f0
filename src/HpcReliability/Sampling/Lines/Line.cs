namespace HpcReliability.Sampling.Lines;

/// <summary>The points Foot + t * Direction for t &gt;= From, and the probabilities found along them.</summary>
internal sealed record Line(double[] Foot, double[] Direction, double From, double Weight)
{
    /// <summary>The standard normal density of the foot over the one that it was drawn from. Its mean is 1.</summary>
    public double FootWeight { get; init; } = 1;

    /// <summary>The probability of the failing stretches, in the scan's unit.</summary>
    public double Failing { get; set; }

    /// <summary>Terms of 1 in that probability, kept apart in the scan because they would swamp the tails.</summary>
    public int Wholes { get; set; }

    /// <summary>Roughly that of the stretches where g is NaN.</summary>
    public double Undefined { get; set; }
}
