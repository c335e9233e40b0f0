namespace HpcReliability.Compilation.Branches;

/// <summary>A sum within a formula, with those of its terms that hold one outermost switch each.</summary>
internal sealed class SwitchingSum
{
    // The formula adds in another order, so only whole numbers are sure to give the same sum.
    private const double Rounding = 1e-12;

    private readonly Rewriter formulas;
    private readonly List<(int Node, double Factor)> others = [];
    private readonly Dictionary<(int, bool), int> outcomes = [];

    private SwitchingSum(Rewriter formulas, int root, HashSet<int> visited)
    {
        (this.formulas, Root) = (formulas, root);
        HashSet<int> switches = [];
        var pending = new Stack<(int Node, double Factor)>([(root, 1)]);
        while (pending.TryPop(out (int Node, double Factor) next))
        {
            (int node, double factor) = next;
            Operation step = formulas.Graph[node];
            if (step.Op is Op.Add or Op.Subtract && !formulas.IsSmooth(node) && visited.Add(node))
            {
                pending.Push((step.B, step.Op == Op.Add ? factor : -factor));
                pending.Push((step.A, factor));
            }
            else if (formulas.Switching(node, outermostOnly: true).FindAll(formulas.IsSwitch) is [var only]
                && switches.Add(only))
            {
                Terms.Add(new Term(node, factor, only));
            }
            else
            {
                others.Add(next);
            }
        }
    }

    public int Root { get; }

    public List<Term> Terms { get; } = [];

    /// <summary>The sum with the most such terms; null if the nodes hold no sum.</summary>
    public static SwitchingSum? Longest(Rewriter formulas, List<int> outer)
    {
        SwitchingSum? longest = null;
        HashSet<int> visited = [];
        for (int i = outer.Count - 1; i >= 0; i--)
        {
            if (formulas.Graph[outer[i]].Op is Op.Add or Op.Subtract && !visited.Contains(outer[i]))
            {
                var sum = new SwitchingSum(formulas, outer[i], visited);
                longest = longest is null || sum.Terms.Count > longest.Terms.Count ? sum : longest;
            }
        }

        return longest;
    }

    /// <summary>A node for what a term gains when its switch takes one side instead of the other.</summary>
    public int Step(Term term, bool isBelow) =>
        formulas.Add(Op.Subtract, Outcome(term, isBelow), Outcome(term, !isBelow));

    /// <summary>The bounds of the sum if so many of some terms are flipped.</summary>
    /// <param name="ranges">Of the nodes.</param>
    /// <param name="flipsBelow">For each term, the side that is its flip.</param>
    /// <param name="isCounted">For each term, whether it is one of those.</param>
    /// <param name="least">The fewest that are flipped.</param>
    /// <param name="most">The most.</param>
    public Bounds With(NodeRanges ranges, bool[] flipsBelow, bool[] isCounted, int least, int most)
    {
        double low = 0, high = 0, size = 0;
        List<double> lows = [], highs = [];
        others.ForEach(other => Include(Scaled(other.Node, other.Factor)));
        for (int k = 0; k < Terms.Count; k++)
        {
            Term term = Terms[k];
            Include(Scaled(isCounted[k] ? Outcome(term, !flipsBelow[k]) : term.Node, term.Factor));
            if (isCounted[k])
            {
                Bounds step = Scaled(Step(term, flipsBelow[k]), term.Factor);
                lows.Add(step.Low);
                highs.Add(-step.High);
            }
        }

        Include(new Bounds(Least(lows), -Least(highs)));
        double margin = double.IsInteger(low) && double.IsInteger(high) ? 0 : Rounding * size;
        return new Bounds(low - margin, high + margin);

        void Include(Bounds term) => (low, high, size) = (low + term.Low, high + term.High, size + term.Reach);

        Bounds Scaled(int node, double factor) => new(ranges[node].Low * factor, ranges[node].High * factor);

        double Least(List<double> steps) => steps.Order().Take(most).Where((step, k) => k < least || step < 0).Sum();
    }

    private int Outcome(Term term, bool isBelow)
    {
        if (!outcomes.TryGetValue((term.Node, isBelow), out int node))
        {
            outcomes[(term.Node, isBelow)] = node = formulas.Decide(term.Node, term.Switch, isBelow);
        }

        return node;
    }

    /// <param name="Node">The term.</param>
    /// <param name="Factor">1 if it is added, -1 if it is subtracted.</param>
    /// <param name="Switch">Its outermost switch.</param>
    internal sealed record Term(int Node, double Factor, int Switch);
}
