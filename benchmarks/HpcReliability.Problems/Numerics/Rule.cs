using MathNet.Numerics.Distributions;
using MathNet.Numerics.Integration;

namespace HpcReliability.Problems.Numerics;

/// <summary>Quadrature at one resolution. Every grid scales with the step, so halving it checks them all.</summary>
internal sealed record Rule(double Step)
{
    /// <summary>Beyond this u lies a probability of 1e-19.</summary>
    public const double Reach = 9;

    private static readonly GaussLegendreRule Panel = new(0, 1, 8);

    public static Rule Coarse { get; } = new(0.5);

    /// <summary>The mean of a smooth f(x), by the trapezoid rule in u, which converges exponentially.</summary>
    public double Mean(Marginal? x, Func<double, double> f)
    {
        if (x is null)
        {
            return f(1);
        }

        double sum = 0;
        for (double u = -Reach; u <= Reach; u += Step)
        {
            sum += Normal.PDF(0, 1, u) * f(x.At(u));
        }

        return sum * Step;
    }

    /// <summary>Gauss-Legendre panels, for a function that changes over distances of this scale.</summary>
    public IEnumerable<(double X, double Weight)> Nodes(double from, double to, double scale)
    {
        int panels = (int)Math.Ceiling((to - from) / (Panel.Order * Step * scale));
        double width = (to - from) / panels;
        for (int i = 0; i < panels * Panel.Order; i++)
        {
            (int panel, int node) = Math.DivRem(i, Panel.Order);
            yield return (from + width * (panel + Panel.GetAbscissa(node)), width * Panel.GetWeight(node));
        }
    }

    /// <summary>An empty or reversed range gives 0.</summary>
    public double Integral(double from, double to, double scale, Func<double, double> f) =>
        Nodes(from, to, scale).Sum(node => node.Weight * f(node.X));

    /// <summary>Keeps what is costly to make, once for each rule.</summary>
    public static Func<Rule, T> Cached<T>(Func<Rule, T> make)
    {
        Dictionary<Rule, T> made = [];
        return rule => made.TryGetValue(rule, out T? value) ? value : made[rule] = make(rule);
    }
}
