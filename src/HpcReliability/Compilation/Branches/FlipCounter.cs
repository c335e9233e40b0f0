namespace HpcReliability.Compilation.Branches;

/// <summary>
/// Takes apart a formula whose switches have too many combinations, by the number of them that flip: that take the
/// side which they usually do not. Within a level the nearest switches are held flipped, and the distance to the last
/// of them is a constraint, so a search has a slope to follow where g itself only counts.
/// </summary>
/// <param name="formulas">The model's formulas.</param>
/// <param name="ranges">Over the whole space.</param>
/// <param name="build">Takes apart what is left.</param>
internal sealed class FlipCounter(Rewriter formulas, NodeRanges ranges, Func<Constraint, Allowance, Region> build)
{
    // Fewer terms have few enough combinations to list.
    private const int FewestTerms = 4;

    // The last level takes all higher counts too.
    private const int MostLevels = 4;

    // A switch that flips at no more of the probes than this is rare: below about 3%.
    private const int RareFlips = 2;

    // Terms whose steps differ by more than this factor are counted apart, so that a large rare one is not lost.
    private const double LikeSteps = 3;

    // The nearest flips are sorted by a network of min and max, which may be this long.
    private const int MostComparisons = 50_000;

    private readonly NodeRanges atOrigin = new(formulas, 0);

    /// <summary>
    /// Counts the like terms of a sum, such as failed members. Null if there are none that could hide.
    /// </summary>
    /// <param name="whole">The constraint.</param>
    /// <param name="outer">Its nodes down to the outermost switches.</param>
    /// <param name="allowance">For what is left.</param>
    public Region? InSum(Constraint whole, List<int> outer, Allowance allowance)
    {
        if (allowance.Pieces < 2 || SwitchingSum.Longest(formulas, outer) is not { Terms.Count: >= FewestTerms } sum)
        {
            return null;
        }

        Flip[] all = Describe([.. sum.Terms.Select(term => term.Switch)]);
        int[] steps = [.. sum.Terms.Zip(all, (term, flip) => sum.Step(term, flip.IsBelow))];
        double[] sizes =
            Array.ConvertAll(Probes.Sorted(formulas.Graph, steps), step => Math.Abs(step[Probes.Count / 2]));

        // The rare ones come first, and among them the largest steps.
        int leader = Enumerable.Range(0, all.Length).MaxBy(k => (all[k].IsRare, sizes[k]));
        bool[] isCounted = [.. all.Select((flip, k) =>
            !(sizes[k] * LikeSteps < sizes[leader]) && (sizes[k] <= sizes[leader] * LikeSteps || flip.IsRare))];
        Flip[] flips = [.. all.Where((_, k) => isCounted[k])];
        Bounds SumAt(NodeRanges within, int least, int most) =>
            sum.With(within, [.. all.Select(flip => flip.IsBelow)], isCounted, least, most);
        Bounds G(NodeRanges within, int least, int most)
        {
            Bounds g = within.With(outer, sum.Root, SumAt(within, least, most))[outer[^1]];
            return whole.Sign > 0 ? g : new(-g.High, -g.Low);
        }

        int first = 0;
        while (first <= flips.Length && G(ranges, first, first).Low > 0)
        {
            first++;
        }

        // Common flips that are not needed for failure hide nothing: every search meets them.
        if (first > flips.Length || (first == 0 && !all[leader].IsRare))
        {
            return first == 0 ? null : Region.Nothing;
        }

        // From the count at which g fails with all else at its median, higher ones are more of the same.
        int last = first;
        while (last < flips.Length && !(G(atOrigin, last, last).High <= 0))
        {
            last++;
        }

        last = G(atOrigin, last, last).High <= 0 ? last : Math.Min(last, first + MostLevels - 1);
        return ByLevels(whole, flips, (first, last), allowance, sum.Root, (least, most) => SumAt(ranges, least, most));
    }

    /// <summary>Counts the rare switches, wherever they stand. Null if there are none.</summary>
    public Region? Anywhere(Constraint whole, Allowance allowance)
    {
        // The links of a long min or max flip rarely only because each has many rivals.
        bool IsLink(Operation step) => step.Op != Op.If && formulas.Graph[step.A].Op == step.Op;
        int[] switches =
            [.. formulas.Switching(whole.Node).Where(node => formulas.IsSwitch(node) && !IsLink(formulas.Graph[node]))];
        Flip[] rare = allowance.Pieces < 2
            ? []
            : Array.FindAll(Describe(switches), flip => flip.IsRare && CanHappen(flip));
        return rare.Length == 0 ? null : ByLevels(whole, rare, (0, Math.Min(rare.Length, 2)), allowance, -1, null);

        bool CanHappen(Flip flip) => !(ranges[flip.Margin].Low > 0);
    }

    private Flip[] Describe(int[] switches)
    {
        int[] margins = Array.ConvertAll(switches, node => formulas.Margin(node, isBelow: true));
        return [.. Probes.Sorted(formulas.Graph, margins).Select((values, k) =>
        {
            int below = values.Count(value => value <= 0);
            bool isBelow = 2 * below < Probes.Count;
            return new Flip(
                switches[k], isBelow, formulas.Margin(switches[k], isBelow), Probes.Scatter(values),
                IsRare: (isBelow ? below : Probes.Count - below) <= RareFlips);
        })];
    }

    private Region? ByLevels(
        Constraint whole, Flip[] flips, (int First, int Last) levels, Allowance allowance, int sum,
        Func<int, int, Bounds>? sumAt)
    {
        if ((long)flips.Length * levels.Last > MostComparisons)
        {
            return null;
        }

        int[] margins = Array.ConvertAll(
            flips, flip => formulas.Add(Op.Divide, flip.Margin, formulas.Constant(flip.Scatter)));
        int[] nearest = Smallest(margins, Math.Min(levels.Last + 1, flips.Length));
        int count = Math.Min(levels.Last - levels.First + 1, MostLevels);
        Allowance rest = allowance.Over(count + 1);
        Region[] conditions = Array.ConvertAll(
            flips, flip => build(new Constraint(flip.Margin, 1, IsJump: true, whole.Mode), rest with { Pieces = 4 }));
        List<int> formula = formulas.Switching(whole.Node);
        Dictionary<int, int> placeOf = flips.Index().ToDictionary(pair => pair.Item.Switch, pair => pair.Index);

        int Start(int level) => level == count ? flips.Length + 1
            : levels.First + level * (levels.Last - levels.First) / Math.Max(count - 1, 1);
        return Region.Any([.. Enumerable.Range(0, count).Select(level => Level(Start(level), Start(level + 1) - 1))]);

        Region Level(int least, int most)
        {
            // Each member alone is a branch of its own: they may be quite different limit states.
            Region Fails(Func<int, Func<int, int>, int> outcome) => build(whole with { Node = With(outcome) }, rest);
            Region atMost = Tallied(0, most);
            if (most == 0 || (least, most) == (1, 1))
            {
                // That no other rare switch flips hardly narrows a branch, and would bring in all their variables.
                atMost = Array.TrueForAll(flips, flip => flip.IsRare) ? Region.Everything : atMost;
                return Region.All(atMost, most == 0 ? Fails(Flipping(-1)) : Region.Any(
                    [.. conditions.Select((condition, k) => Region.All(condition, Fails(Flipping(k))))]));
            }

            int limit = formulas.Constant(0);
            limit = least == 0 ? limit : formulas.Add(Op.Max, limit, nearest[least - 1]);
            limit = most == flips.Length ? limit : formulas.Add(Op.Min, limit, nearest[most - 1]);
            return Region.All(
                least == 0 ? atMost : least == 1 ? Region.All(atMost, Region.Any(conditions)) : Tallied(least, most),
                Fails((k, now) => formulas.AsLeaf(formulas.Add(
                    Op.If, formulas.Add(Op.LessOrEqual, margins[k], limit),
                    formulas.Outcome(flips[k].Switch, flips[k].IsBelow, now),
                    formulas.Outcome(flips[k].Switch, !flips[k].IsBelow, now)))));

            int With(Func<int, Func<int, int>, int> outcome)
            {
                Dictionary<int, int> changed = [];
                int root = formulas.Rewrite(
                    formula, (id, now) => placeOf.TryGetValue(id, out int k) ? outcome(k, now) : null, changed);
                if (sumAt is not null && most > 0 && (least, most) != (1, 1))
                {
                    ranges.Given[changed[sum]] = sumAt(least, most);
                }

                return root;
            }
        }

        Func<int, Func<int, int>, int> Flipping(int only) =>
            (k, now) => formulas.Outcome(flips[k].Switch, flips[k].IsBelow == (k == only), now);

        Region Tallied(int least, int most)
        {
            if ((least, most) == (0, flips.Length))
            {
                return Region.Everything;
            }

            int tooMany = most == flips.Length ? -1 : formulas.Add(Op.Negate, nearest[most]);
            int guide = least == 0 ? tooMany
                : tooMany < 0 ? nearest[least - 1]
                : formulas.Add(Op.Max, nearest[least - 1], tooMany);
            return new OutOf(conditions, least, most, new Constraint(formulas.AsLeaf(guide), 1, true, whole.Mode));
        }
    }

    /// <summary>The smallest of some nodes, the second smallest and so on, by insertion.</summary>
    private int[] Smallest(int[] nodes, int count)
    {
        List<int> sorted = [];
        foreach (int node in nodes)
        {
            int carried = node;
            for (int place = 0; place < sorted.Count; place++)
            {
                (sorted[place], carried) =
                    (formulas.Add(Op.Min, sorted[place], carried), formulas.Add(Op.Max, sorted[place], carried));
            }

            sorted.AddRange(sorted.Count < count ? [carried] : []);
        }

        return [.. sorted];
    }

    /// <summary>The side that a switch usually does not take.</summary>
    /// <param name="Switch">Its node.</param>
    /// <param name="IsBelow">Which side that is.</param>
    /// <param name="Margin">A node that is at most 0 there.</param>
    /// <param name="Scatter">The margin's usual scatter.</param>
    /// <param name="IsRare">Whether a search could miss it.</param>
    private sealed record Flip(int Switch, bool IsBelow, int Margin, double Scatter, bool IsRare);
}
