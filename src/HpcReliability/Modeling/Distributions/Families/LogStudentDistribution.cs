using HpcReliability.Compilation;

namespace HpcReliability.Modeling.Distributions.Families;

/// <summary>Its upper tail is heavier than any power, so it has no moments.</summary>
internal sealed class LogStudentDistribution(StudentDistribution logarithm)
    : Distribution("log_student", 0, double.PositiveInfinity)
{
    public override double Mean => double.PositiveInfinity;

    public override double StandardDeviation => double.PositiveInfinity;

    internal override (double Lower, double Upper) TailIndex => (double.PositiveInfinity, 0);

    internal override Dictionary<string, double> OwnKeys => logarithm.OwnKeys;

    public override double FromStandardNormal(double u) => Math.Exp(logarithm.FromStandardNormal(u));

    public override double ToStandardNormal(double x) => logarithm.ToStandardNormal(Math.Log(Math.Max(x, 0)));

    internal override Node Map(Node u) => Node.Exp(logarithm.Map(u));

    internal override double LogDensity(double x) => logarithm.LogDensity(Math.Log(x)) - Math.Log(x);

    private protected override FormattableString Describe() => $"log_student({logarithm.Values})";
}
