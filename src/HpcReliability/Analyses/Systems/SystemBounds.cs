using HpcReliability.Jobs;
using HpcReliability.Modeling;

namespace HpcReliability.Analyses.Systems;

/// <summary>Bounds on a system's failure probability from those of its modes.</summary>
internal static class SystemBounds
{
    /// <summary>
    /// Frechet's bounds, which assume nothing about dependence, applied at every level of the system.
    /// </summary>
    public static Interval Simple(FailureLogic logic, Func<int, double> pfOfMode)
    {
        if (logic.Mode >= 0)
        {
            return new Interval(pfOfMode(logic.Mode), pfOfMode(logic.Mode));
        }

        Interval[] parts = [.. logic.Parts.Distinct().Select(part => Simple(part, pfOfMode))];
        return logic.NeedsAll
            ? new Interval(Math.Max(0, 1 - parts.Sum(part => 1 - part.Lower)), parts.Min(part => part.Upper))
            : new Interval(parts.Max(part => part.Lower), Math.Min(1, parts.Sum(part => part.Upper)));
    }

    /// <summary>
    /// Ditlevsen's bounds for a series system, with the likeliest mode first, which usually makes them narrowest.
    /// </summary>
    /// <returns>Null if the budget must stop first.</returns>
    public static Interval? Ditlevsen(double[] pf, Func<int, int, double> bothFail, Budget? budget = null)
    {
        int[] order = [.. Enumerable.Range(0, pf.Length).OrderByDescending(mode => pf[mode])];
        double lower = 0, upper = 0;
        for (int i = 0; i < order.Length; i++)
        {
            if (budget?.MustStop == true)
            {
                return null;
            }

            double sum = 0, largest = 0;
            for (int j = 0; j < i; j++)
            {
                double both = Math.Min(bothFail(order[i], order[j]), pf[order[i]]);
                (sum, largest) = (sum + both, Math.Max(largest, both));
            }

            lower += Math.Max(0, pf[order[i]] - sum);
            upper += pf[order[i]] - largest;
        }

        return new Interval(Math.Min(lower, 1), Math.Min(upper, 1));
    }
}
