using HpcReliability.Problems.Numerics;

namespace HpcReliability.Problems;

/// <summary>A mode or a system of modes. Parts are independent once the shared factor is given.</summary>
internal abstract class Part
{
    public abstract IEnumerable<Mode> Modes { get; }

    /// <summary>The probability of failure if the shared factor is <paramref name="q"/>.</summary>
    public abstract double Given(double q, Rule rule);

    /// <summary>Sets the levels of the modes so that Pf is roughly <paramref name="target"/>.</summary>
    public abstract void Calibrate(double target, Marginal? shared);

    public double Pf(Marginal? shared, Rule rule) => rule.Mean(shared, q => Given(q, rule));
}
