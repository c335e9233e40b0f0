using HpcReliability.Compilation;
using HpcReliability.Modeling.Distributions.Tables;

namespace HpcReliability.Modeling.Distributions.Families;

/// <summary>
/// t = sqrt(dof) sinh(y / 2), where y is the log-odds of a beta variable whose shapes are both dof / 2. While t grows
/// like exp(u^2), y is nearly a parabola, so a small table holds it.
/// </summary>
internal sealed class StudentDistribution(double dof, double location, double scale)
    : Distribution("student", double.NegativeInfinity, double.PositiveInfinity)
{
    private readonly LogOdds y = new(dof);

    public override double Mean => dof > 1 ? location : double.PositiveInfinity;

    public override double StandardDeviation => dof > 2 ? scale * Math.Sqrt(dof / (dof - 2)) : double.PositiveInfinity;

    public FormattableString Values => $"dof = {dof}, location = {location}, scale = {scale}";

    internal override (double Lower, double Upper) TailIndex => (dof, dof);

    internal override Dictionary<string, double> OwnKeys =>
        new() { ["dof"] = dof, ["location"] = location, ["scale"] = scale };

    private double Width => scale * Math.Sqrt(dof);

    public override double FromStandardNormal(double u) => Math.Sinh(y.FromStandardNormal(u) / 2) * Width + location;

    public override double ToStandardNormal(double x) => y.ToStandardNormal(2 * Math.Asinh((x - location) / Width));

    internal override Node Map(Node u) => Node.Sinh(y.Map(u) * 0.5) * Node.Tunable(Width) + Node.Tunable(location);

    internal override double LogDensity(double x) =>
        y.LogDensity(2 * Math.Asinh((x - location) / Width)) - Math.Log(double.Hypot(Width, x - location) / 2);

    private protected override FormattableString Describe() => $"student({Values})";

    private sealed class LogOdds(double dof) : Distribution("student", double.NegativeInfinity, double.PositiveInfinity)
    {
        private readonly LogOddsLaw law = new(dof, 0.5, 0.5);

        public override double Mean => 0;

        public override double StandardDeviation => Integrate([]).Sd;

        public override double FromStandardNormal(double u) => law.FromStandardNormal(u);

        public override double ToStandardNormal(double x) => law.ToStandardNormal(x);

        internal override Node Map(Node u) => FittedMap.Of(this).Apply(u);

        internal override double LogDensity(double x) => law.LogDensity(x);

        private protected override FormattableString Describe() => $"student(dof = {dof})";
    }
}
