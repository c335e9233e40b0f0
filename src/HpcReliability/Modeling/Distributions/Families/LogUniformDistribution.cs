using HpcReliability.Compilation;
using HpcReliability.Numerics;

namespace HpcReliability.Modeling.Distributions.Families;

internal sealed class LogUniformDistribution(double lower, double upper)
    : BoundedDistribution("loguniform", lower, upper)
{
    // Below this log(upper / lower), the variance is taken from its series, since the closed form cancels.
    private const double SeriesReach = 0.02;

    public override double Mean => Width / Span;

    public override double StandardDeviation => Mean * Math.Sqrt(Span < SeriesReach
        ? Span * Span / 12 * (1 - Span * Span / 60 * (1 - Span * Span / 42))
        : Span / 2 / Math.Tanh(Span / 2) - 1);

    private double Span => Elementary.Log1P(Width / Support.Lower);

    internal override double LogDensity(double x) => -Math.Log(Span) - Math.Log(x);

    protected override Node ValueAt(Condition<Node> isLowerHalf, Node tail) => Node.If(
        isLowerHalf,
        Node.Exp(tail * Node.Tunable(Span)) * Node.Tunable(Support.Lower),
        Node.Exp(tail * Node.Tunable(-Span)) * Node.Tunable(Support.Upper));

    protected override (double Below, double Above) Probabilities(double shareBelow, double shareAbove)
    {
        double below = Elementary.Log1P(shareBelow * (Width / Support.Lower)) / Span;
        return (below, shareAbove > 0.5 ? 1 - below : -Elementary.Log1P(-shareAbove * (Width / Support.Upper)) / Span);
    }

    private protected override Distribution Restrict(double lower, double upper) => LogUniform(lower, upper);

    private protected override FormattableString Describe() =>
        $"loguniform(lower = {Support.Lower}, upper = {Support.Upper})";
}
