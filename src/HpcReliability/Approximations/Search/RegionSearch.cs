using HpcReliability.Compilation;
using HpcReliability.Compilation.Branches;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Approximations.Search;

/// <summary>
/// Finds the locally nearest points of a region. The parts of a union are searched one by one. An intersection is
/// searched by branch and bound: first without the unions inside it, then with each part of a union that the point
/// found does not lie in. So a mixed system is never expanded into all its cut sets.
/// </summary>
internal sealed class RegionSearch(
    Budget budget, RegionBuilder builder, IReadOnlyList<double[]> hints, double work)
{
    // Searches of one intersection: once it has given a point, and at the most.
    private const int UsualSearches = 200, MaxSearches = 2000;

    // How often one mode may be split where a search got stuck.
    private const int MaxSplits = 10;

    // With more modes than this, a hint serves only those that fail there.
    private const int FewModes = 8;

    // Of the ways in which enough of many conditions can hold, the nearest are searched.
    private const int MostCombinations = 24;

    // A point this near to a region lies in it.
    private const double Touching = 1e-7;

    private readonly List<Candidate> candidates = [];
    private double reach = double.PositiveInfinity;
    private int modes, searches, splits, foundBefore;

    /// <summary>The distance beyond which no further point matters.</summary>
    public double Reach => reach;

    public List<Candidate> Run(Region region)
    {
        Region[] parts = region is Union union ? union.Parts : [region];
        modes = parts.Length;
        foreach (Region part in parts)
        {
            (searches, splits, foundBefore) = (0, 0, candidates.Count);
            Branch([], [part]);
        }

        return candidates;
    }

    // Searches the intersection of some constraints and further regions.
    private void Branch(Constraint[] given, List<Region> regions)
    {
        if (budget.MustStop || searches++ >= (candidates.Count > foundBefore ? UsualSearches : MaxSearches))
        {
            return;
        }

        List<Constraint> constraints = [.. given];
        List<Region> unions = [];
        regions.ForEach(region => Collect(region, constraints, unions));
        if (unions.Exists(union => union is Union { Parts: [] }))
        {
            // Splitting a constraint has shown that it never holds.
            return;
        }

        Constraint[] all = [.. constraints];
        var search = new MultiStart(budget, builder.Graph, all, reach);
        List<Candidate> points = search.Run(HintsFor(all, search.Evaluator), work / modes / searches);
        if (splits < MaxSplits && SplitAtStall(all, search) is { } pieces)
        {
            splits++;
            Branch([], [.. pieces, .. unions]);
        }

        (Region? Union, Region[] Parts) open = default;
        foreach (Candidate point in points)
        {
            if (point.Distance > 1.2 * reach)
            {
                break;
            }

            (Region? Union, Region[] Parts) missed =
                unions.Count == 0 ? default : MostViolated(unions, point.Point.ToArray());
            open = open.Union is null ? missed : open;
            if (missed.Union is null)
            {
                candidates.Add(point);

                // A piece of a split formula may have a point where g itself has none, so it sets no bound.
                reach = point.IsOnJump ? reach : Math.Min(reach, Relevance.Reach(point.Distance));
            }
        }

        if (open.Union is not null)
        {
            unions.Remove(open.Union);
            Array.ForEach(open.Parts!, part => Branch(all, [part, .. unions]));
        }
    }

    private static void Collect(Region region, List<Constraint> constraints, List<Region> unions)
    {
        if (region is Intersection intersection)
        {
            Array.ForEach(intersection.Parts, part => Collect(part, constraints, unions));
        }
        else if (region is not Constraint constraint)
        {
            // An upper limit on a count moves no design point; Surface drops a point that only breaks it.
            unions.AddRange(region is OutOf { Least: 0 } ? [] : [region]);
        }
        else if (!constraints.Contains(constraint))
        {
            constraints.Add(constraint);
        }
    }

    private List<double[]> HintsFor(Constraint[] constraints, Evaluator evaluator)
    {
        List<double[]> useful = [];
        foreach (double[] hint in evaluator.Tape.IsAffine ? [] : hints)
        {
            bool serves = true;
            for (int i = 0; i < constraints.Length && modes > FewModes; i++)
            {
                serves &= constraints[i].Sign * evaluator.MoveTo(evaluator.Restrict(hint))[i] <= 0;
            }

            if (serves)
            {
                useful.Add(hint);
            }
        }

        return useful;
    }

    // The union that a point lies furthest from, with its parts nearest first; null if the point lies in all.
    private (Region? Union, Region[] Parts) MostViolated(List<Region> unions, double[] u)
    {
        (Region? Union, Region[] Parts) worst = default;
        double furthest = Touching;
        foreach (Region region in unions)
        {
            Region[] parts = [.. (region as Union)?.Parts ?? ((OutOf)region).Parts];
            double[] gaps = Array.ConvertAll(parts, part => Gap(part, u));
            Array.Sort(gaps, parts);
            double gap = gaps[((region as OutOf)?.Least ?? 1) - 1];
            (worst, furthest) = gap > furthest ? ((region, parts), gap) : (worst, furthest);
        }

        return worst.Union is OutOf count ? (count, Combinations(worst.Parts!, count.Least)) : worst;
    }

    // The first intersections of so many parts, in an order that uses the later parts last.
    private static Region[] Combinations(Region[] parts, int size)
    {
        List<Region> found = [];
        int[] chosen = [.. Enumerable.Range(0, size)];
        while (chosen[^1] < parts.Length && found.Count < MostCombinations)
        {
            found.Add(Region.All(Array.ConvertAll(chosen, index => parts[index])));
            int place = 0;
            for (; place < size - 1 && chosen[place] + 1 == chosen[place + 1]; place++)
            {
                chosen[place] = place;
            }

            chosen[place]++;
        }

        return [.. found];
    }

    // The distance from a point to a region, to first order; at most zero inside it.
    private double Gap(Region region, double[] u)
    {
        if (region is Constraint constraint)
        {
            var evaluator = new Evaluator(budget, builder.Graph, constraint.Node);
            double[] own = evaluator.Restrict(u);
            double value = constraint.Sign * evaluator.MoveTo(own)[0];

            // Exactly on a jump, as like variables are at the origin, a point would pass for being on both sides.
            return value == 0 && constraint.IsJump ? 2 * Touching
                : value <= 0 ? 0
                : Linearization.At(evaluator, [constraint], own)?.Gaps[0] ?? double.MaxValue;
        }

        if (region is OutOf count)
        {
            return count.Least == 0 ? 0 : count.Parts.Select(part => Gap(part, u)).Order().ElementAt(count.Least - 1);
        }

        double gap = region is Union ? double.MaxValue : 0;
        foreach (Region part in (region as Union)?.Parts ?? ((Intersection)region).Parts)
        {
            gap = region is Union ? Math.Min(gap, Gap(part, u)) : Math.Max(gap, Gap(part, u));
        }

        return gap;
    }

    // If a search got stuck on a kink or a jump: the same constraints, with the one that holds it split there.
    private Region[]? SplitAtStall(Constraint[] constraints, MultiStart search)
    {
        const double Stuck = 0.02;
        if (search.Stalls.Count == 0 || search.Evaluator.Tape.HasCalls)
        {
            return null;
        }

        Tape tape = search.Evaluator.Tape;
        for (int i = 0; i < constraints.Length; i++)
        {
            int[] switches = Array.FindAll(builder.Formulas.FormulaOf(constraints[i].Node), builder.Formulas.IsSwitch);
            foreach (double[] stall in switches.Length == 0 ? [] : search.Stalls)
            {
                // A switch is near if the difference that it tests would reach zero within a short step.
                double[] differences = Differences(switches, stall), slopes = new double[switches.Length];
                for (int k = 0; k < 4; k++)
                {
                    double[] moved =
                        Differences(switches, Vectors.Along(stall, Stuck, Starts.Scattered(k, stall.Length)));
                    for (int s = 0; s < switches.Length; s++)
                    {
                        slopes[s] = Math.Max(slopes[s], Math.Abs(moved[s] - differences[s]));
                    }
                }

                for (int s = switches.Length - 1; s >= 0; s--)
                {
                    if (Math.Abs(differences[s]) < slopes[s])
                    {
                        Region[] pieces = [.. constraints];
                        pieces[i] = builder.Split(constraints[i], switches[s]);
                        return pieces;
                    }
                }
            }
        }

        return null;

        double[] Differences(int[] switches, double[] u)
        {
            search.Evaluator.MoveTo(u);
            return Array.ConvertAll(switches, node =>
            {
                (int left, int right) = builder.Formulas.Compared(node);
                return tape.ValueOf(left) - (right < 0 ? 0 : tape.ValueOf(right));
            });
        }
    }
}
