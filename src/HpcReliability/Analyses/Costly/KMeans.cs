using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Costly;

/// <summary>Groups points by k-means. The seeding of k-means++ finds small far groups too.</summary>
internal static class KMeans
{
    private const int Rounds = 4;

    /// <summary>At most so many groups, none of them empty, each with the places of its points.</summary>
    public static List<(double[] Centre, List<int> Members)> Of(double[][] points, int count, Draws draws)
    {
        List<(double[] Centre, List<int> Members)> groups = [];
        double[] squares = Array.ConvertAll(points, _ => 1e100);
        while (groups.Count < count && draws.Resample(squares, 1) is [int seed])
        {
            groups.Add((points[seed], []));
            for (int p = 0; p < points.Length; p++)
            {
                squares[p] = Math.Min(squares[p], Math.Pow(Vectors.Distance(points[p], points[seed]), 2));
            }
        }

        for (int round = 0; round < Rounds; round++)
        {
            groups.ForEach(group => group.Members.Clear());
            for (int p = 0; p < points.Length; p++)
            {
                (int nearest, double least) = (0, double.PositiveInfinity);
                for (int k = 0; k < groups.Count; k++)
                {
                    double distance = Vectors.Distance(points[p], groups[k].Centre);
                    (nearest, least) = distance < least ? (k, distance) : (nearest, least);
                }

                groups[nearest].Members.Add(p);
            }

            groups.RemoveAll(group => group.Members.Count == 0);
            groups = groups.ConvertAll(group => (Mean(group.Members), group.Members));
        }

        return groups;

        double[] Mean(List<int> members)
        {
            var mean = new double[points[0].Length];
            members.ForEach(p => Vectors.AddScaled(mean, 1.0 / members.Count, points[p]));
            return mean;
        }
    }
}
