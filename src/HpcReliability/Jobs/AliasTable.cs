namespace HpcReliability.Jobs;

/// <summary>Walker's way to pick one of many with a single uniform number, by Vose's construction.</summary>
internal static class AliasTable
{
    /// <summary>Each cell keeps its own choice up to a threshold, and one other above it.</summary>
    /// <param name="shares">They add up to 1.</param>
    public static (double[] Thresholds, int[] Aliases) Of(double[] shares)
    {
        double[] thresholds = Array.ConvertAll(shares, share => share * shares.Length);
        int[] aliases = new int[thresholds.Length];
        Stack<int> under = new(), over = new();
        for (int k = 0; k < thresholds.Length; k++)
        {
            aliases[k] = k;
            (thresholds[k] < 1 ? under : over).Push(k);
        }

        while (under.Count > 0 && over.TryPop(out int donor))
        {
            int cell = under.Pop();
            aliases[cell] = donor;
            thresholds[donor] -= 1 - thresholds[cell];
            (thresholds[donor] < 1 ? under : over).Push(donor);
        }

        return (thresholds, aliases);
    }
}
