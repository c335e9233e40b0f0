using HpcReliability.Problems.Numerics;

namespace HpcReliability.Problems;

internal delegate double Conditional(double level, double q, Rule rule);

/// <summary>
/// Fails when the load reaches the resistance, which is never negative. One of the two formulas holds a positive
/// number, the level, as <c>#</c>. Pf falls as a level in the resistance rises, and rises with one in the load.
/// </summary>
internal sealed class Mode(string resistance, string load, double level, Conditional conditional) : Part
{
    private const int MostSteps = 40;

    /// <summary>A target need only be met roughly: the answer is computed afterwards.</summary>
    private const double Tolerance = 0.1;

    public string Kind { get; set; } = "";

    /// <summary>The probability without the rare event, if the mode hides one.</summary>
    public Conditional? Ordinary { get; init; }

    public string Resistance => resistance.Replace("#", $"{level}");

    public string Load => load.Replace("#", $"{level}");

    public override IEnumerable<Mode> Modes => [this];

    public override double Given(double q, Rule rule) => conditional(level, q, rule);

    /// <summary>The share of this mode's Pf that its rare event causes; null if it has none.</summary>
    public double? HiddenShare(Marginal? shared) => Ordinary is null
        ? null
        : 1 - Rule.Coarse.Mean(shared, q => Ordinary(level, q, Rule.Coarse)) / Pf(shared, Rule.Coarse);

    /// <summary>Doubles or halves the level until it passes the target, then bisects.</summary>
    public override void Calibrate(double target, Marginal? shared)
    {
        (double step, double before, bool bracketed) = (Math.Log(2), 0, false);
        for (int i = 0; i < MostSteps; i++)
        {
            double excess = Math.Log(Pf(shared, Rule.Coarse) / target);
            if (Math.Abs(excess) < Tolerance)
            {
                return;
            }

            bracketed |= excess * before < 0;
            (step, before) = (bracketed ? step / 2 : step, excess);
            level = Marginal.Round(level * Math.Exp(excess < 0 == load.Contains('#') ? step : -step));
        }
    }
}
