using HpcReliability.Compilation;

namespace HpcReliability.Modeling.Distributions.Families;

internal sealed class TriangularDistribution(double lower, double mode, double upper)
    : BoundedDistribution("triangular", lower, upper)
{
    public override double Mean => mode + Width * (Falling - Rising) / 3;

    public override double StandardDeviation => Width * Math.Sqrt((1 - Rising * Falling) / 18);

    internal override double[] Kinks => [mode];

    /// <summary>The share of the width, and of the probability, that lies below the mode.</summary>
    private double Rising => (mode - Support.Lower) / Width;

    private double Falling => (Support.Upper - mode) / Width;

    internal override double LogDensity(double x) => Math.Log(2 / Width) + Math.Log(
        x < mode ? (x - Support.Lower) / (mode - Support.Lower)
        : x > mode ? (Support.Upper - x) / (Support.Upper - mode)
        : 1);

    protected override Node ValueAt(Condition<Node> isLowerHalf, Node tail)
    {
        Node near = Node.If(isLowerHalf, Node.Tunable(Rising), Node.Tunable(Falling)), far = 1 - near;
        var isBeforeMode = tail < near;
        Node root = Node.Sqrt(Node.If(isBeforeMode, tail * near, (1 - tail) * far));

        // Past the mode the share is 1 - root, written so that it does not cancel when the mode is at the bound.
        return AtShare(isLowerHalf, Node.If(isBeforeMode, root, (near + far * tail) / (1 + root)));
    }

    protected override (double Below, double Above) Probabilities(double shareBelow, double shareAbove) =>
        (Mass(shareBelow, Rising, Falling), Mass(shareAbove, Falling, Rising));

    private protected override FormattableString Describe() =>
        $"triangular(lower = {Support.Lower}, mode = {mode}, upper = {Support.Upper})";

    private static double Mass(double share, double near, double far) =>
        share < near ? share * (share / near)
        : share == near ? near
        : near + (share - near) * (2 - (share - near) / far);
}
