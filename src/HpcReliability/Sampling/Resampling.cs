namespace HpcReliability.Sampling;

/// <summary>Turns weighted points into points of equal weight.</summary>
internal static class Resampling
{
    /// <summary>Places in ascending order, each as often as its weight says, give or take one.</summary>
    /// <param name="weights">Their sum must be positive and finite.</param>
    /// <param name="count">How many to pick.</param>
    /// <param name="offset">A uniform random number.</param>
    public static int[] Systematic(double[] weights, int count, double offset)
    {
        double total = 0, reached = 0;
        foreach (double weight in weights)
        {
            total += weight;
        }

        int[] places = new int[count];
        for (int p = 0, picked = 0; picked < count; p++)
        {
            reached += weights[p];
            for (; weights[p] > 0 && picked < count && (picked + offset) / count * total <= reached; picked++)
            {
                places[picked] = p;
            }
        }

        return places;
    }
}
