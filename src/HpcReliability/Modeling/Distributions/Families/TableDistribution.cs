using HpcReliability.Compilation;
using HpcReliability.Numerics;

namespace HpcReliability.Modeling.Distributions.Families;

/// <summary>x(u) is a polyline through some points, whose first and last lines have no end.</summary>
/// <param name="values">The points' x, ascending.</param>
/// <param name="knots">Their u, ascending.</param>
/// <param name="keys">As they were given.</param>
internal sealed class TableDistribution(double[] values, double[] knots, Dictionary<string, double> keys)
    : Distribution("table", double.NegativeInfinity, double.PositiveInfinity)
{
    private Tuple<double, double>? moments;

    public override double Mean => Moments.Item1;

    public override double StandardDeviation => Moments.Item2;

    public double[] Knots => knots;

    internal override double[] Kinks => values;

    internal override bool IsRough => true;

    internal override Dictionary<string, double> OwnKeys => keys;

    private Tuple<double, double> Moments => moments ??= Integrate(knots).ToTuple();

    /// <summary>
    /// The polyline as a sum of ramps, each of which rises, so that its interval bounds are exact. They are summed
    /// outwards from the median. At a knot only the ramp below it has a slope.
    /// </summary>
    public static Node Polyline(Node u, double[] knots, Node[] values, List<Node> leaves)
    {
        int anchor = LineAt(knots, 0);
        Node x = values[anchor];
        for (int k = 0; k < knots.Length - 1; k++)
        {
            Node within = k > 0 ? Node.Max(Node.Tunable(knots[k]), u) : u;
            within = k < knots.Length - 2 ? Node.Min(within, Node.Tunable(knots[k + 1])) : within;
            leaves.Add(within);
            Node slope = (values[k + 1] - values[k]) / Node.Tunable(knots[k + 1] - knots[k]);
            x += (within - Node.Tunable(knots[k < anchor ? k + 1 : k])) * slope;
        }

        return x;
    }

    public override double FromStandardNormal(double u) => Interpolate(knots, values, u);

    public override double ToStandardNormal(double x) => Interpolate(values, knots, x);

    internal override Node Map(Node u) => Polyline(u, knots, Array.ConvertAll(values, Node.Tunable), []);

    internal override double LogDensity(double x)
    {
        int k = LineAt(values, x);
        return StandardNormal.LogDensity(ToStandardNormal(x))
            + Math.Log((knots[k + 1] - knots[k]) / (values[k + 1] - values[k]));
    }

    private protected override FormattableString Describe()
    {
        string key = keys.ContainsKey("probability[1]") ? "probability" : "exceedance";
        return $"table(values = {KeyLists.Show(keys.List("values"))}, {key} = {KeyLists.Show(keys.List(key))})";
    }

    private static int LineAt(double[] points, double at) =>
        Math.Clamp(Array.BinarySearch(points, at) is var k && k < 0 ? ~k - 1 : k, 0, points.Length - 2);

    // From the nearer point, so that a value near 0 keeps its digits.
    private static double Interpolate(double[] from, double[] to, double at)
    {
        int k = LineAt(from, at), near = at - from[k] < from[k + 1] - at ? k : k + 1;
        return to[near] + (at - from[near]) * ((to[k + 1] - to[k]) / (from[k + 1] - from[k]));
    }
}
