namespace HpcReliability.Numerics;

/// <summary>
/// Expectations of functions of one standard normal variable. A panel is halved until two rules agree on it.
/// </summary>
/// <param name="integrand">The values of the functions at u.</param>
/// <param name="tolerance">For the error of the coarser rule in a panel. The finer one is kept.</param>
/// <param name="mayJump">
/// Chooses the Clenshaw-Curtis rules, which include a panel's ends so that no step can hide beside one. Otherwise the
/// Gauss rule on a panel is compared with that on its halves, which gives more digits for the work.
/// </param>
internal sealed partial class NormalQuadrature(Func<double, double[]> integrand, double tolerance, bool mayJump)
{
    // Beyond this the normal density underflows.
    private const double Reach = 38;

    // The error of a panel falls as its width at a jump, and as the square of that at a kink.
    private const double FinestAtJump = 1e-11, FinestAtKink = 1e-7;

    // A continuous function that needs more panels is rough from rounding, and they would not help.
    private const int MostPanels = 1250;

    // The Gauss rules put about three times as many nodes in a panel.
    private const double FirstWidth = 1.5, FirstGaussWidth = 3;

    // What the tails may hold, as a share of the tolerance; and the share of its whole from which a part is resolved.
    private const double NegligibleTail = 1e-3, NegligiblePart = 1e-6;

    // Near underflow no relative tolerance can be met.
    private const double SmallestScale = 1e-300;

    private int panels;

    /// <summary>Is told every node of the final rule.</summary>
    public Action<Node>? Accepted { get; init; }

    /// <summary>Where the integrand changes too quickly for a rule to notice, in rising order.</summary>
    public List<double> Breaks { get; init; } = [];

    /// <summary>For values between 0 and 1: each expectation to the relative tolerance, however small it is.</summary>
    /// <param name="leading">
    /// How many values are judged on their own. Value i beyond them is a part of value i mod leading, and need not be
    /// resolved where it is a negligible part.
    /// </param>
    public double[] Probabilities(int leading = 1)
    {
        // The first pass finds the size of each integral, going outwards until the tails cannot matter.
        double width = mayJump ? FirstWidth : FirstGaussWidth;
        List<Panel> first = PanelsBetween(-width / 2, width / 2);
        double[] rough = new double[first[0].Fine.Length], total = new double[rough.Length];
        first.ForEach(panel => Add(rough, panel.Fine));
        foreach (double side in (ReadOnlySpan<double>)[1, -1])
        {
            for (double start = width / 2; start < Reach && Matters(StandardNormal.Cdf(-start)); start += width)
            {
                List<Panel> added = PanelsBetween(side * start, side * (start + width));
                added.ForEach(panel => Add(rough, panel.Fine));
                first.AddRange(added);
            }
        }

        double[] allowed = Allowed();
        first.ForEach(panel => Refine(panel, allowed, total));
        return total;

        bool Matters(double tail) => Array.Exists(Allowed(), error => tail > NegligibleTail * error);

        double[] Allowed()
        {
            double[] errors = new double[rough.Length];
            for (int i = 0; i < errors.Length; i++)
            {
                errors[i] = tolerance * (Math.Max(rough[i], NegligiblePart * rough[i % leading]) + SmallestScale);
            }

            return errors;
        }
    }

    private static void Add(double[] sums, double[] values, double weight = 1)
    {
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] += weight * values[i];
        }
    }

    private static double[] Sum(Node[] nodes, double[]? factors = null)
    {
        double[] sums = new double[nodes[0].Values.Length];
        for (int k = 0; k < nodes.Length; k++)
        {
            Add(sums, nodes[k].Values, nodes[k].Weight * (factors?[k] ?? 1));
        }

        return sums;
    }

    /// <summary>Adds a panel to the total. Each value may err by its allowance plus the relative tolerance.</summary>
    private void Refine(Panel panel, double[] allowed, double[] total)
    {
        bool isRough = false;
        for (int i = 0; i < allowed.Length; i++)
        {
            isRough |= Math.Abs(panel.Fine[i] - panel.Coarse[i]) > allowed[i] + tolerance * Math.Abs(panel.Fine[i]);
        }

        double width = Math.Abs(panel.To - panel.From), middle = (panel.From + panel.To) / 2;
        if (isRough && (mayJump ? width > FinestAtJump : width > FinestAtKink && panels < MostPanels + Breaks.Count))
        {
            Refine(PanelOf(panel.From, middle, panel.Halves?[0]), allowed, total);
            Refine(PanelOf(middle, panel.To, panel.Halves?[1]), allowed, total);
            return;
        }

        panels++;
        Add(total, panel.Fine);
        foreach (Node node in panel.Nodes)
        {
            Accepted?.Invoke(node);
        }
    }

    private List<Panel> PanelsBetween(double one, double other)
    {
        (double from, double to) = (Math.Min(one, other), Math.Max(one, other));
        List<Panel> parts = [];
        foreach (double end in (double[])[.. Breaks.FindAll(edge => edge > from && edge < to), to])
        {
            parts.Add(PanelOf(from, end));
            from = end;
        }

        return parts;
    }

    /// <summary>Applies both rules. The Gauss rule's sums on the whole panel may be known from its parent.</summary>
    private Panel PanelOf(double from, double to, double[]? whole = null)
    {
        if (mayJump)
        {
            Node[] nodes = Place(ClenshawCurtis.Nodes, ClenshawCurtis.Weights, from, to);
            return new Panel(from, to, nodes, Sum(nodes), Sum(nodes, ClenshawCurtis.CoarseFactors), null);
        }

        double[] places = GaussLegendre.Sixteen.Nodes, weights = GaussLegendre.Sixteen.Weights;
        double middle = (from + to) / 2;
        Node[] first = Place(places, weights, from, middle), second = Place(places, weights, middle, to);
        double[][] halves = [Sum(first), Sum(second)];
        double[] fine = [.. halves[0]];
        Add(fine, halves[1]);
        return new Panel(from, to, [.. first, .. second], fine, whole ?? Sum(Place(places, weights, from, to)), halves);
    }

    private Node[] Place(double[] places, double[] weights, double from, double to)
    {
        var nodes = new Node[places.Length];
        for (int k = 0; k < nodes.Length; k++)
        {
            double u = from + (to - from) * places[k];
            nodes[k] = new Node(u, Math.Abs(to - from) * weights[k] * StandardNormal.Density(u), integrand(u));
        }

        return nodes;
    }

    /// <summary>The weight includes the normal density.</summary>
    internal readonly record struct Node(double U, double Weight, double[] Values);

    private sealed record Panel(
        double From, double To, Node[] Nodes, double[] Fine, double[] Coarse, double[][]? Halves);
}
