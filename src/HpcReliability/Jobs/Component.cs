namespace HpcReliability.Jobs;

/// <summary>A unit vector over a component's coordinates, along which its scatter is multiplied by a factor.</summary>
internal sealed record PrincipalAxis(double[] Direction, double Factor)
{
    /// <summary>Those that change the scatter most, up to a number.</summary>
    public static PrincipalAxis[] Strongest(List<PrincipalAxis> axes, int most)
    {
        axes.Sort((a, b) => Math.Abs(Math.Log(b.Factor)).CompareTo(Math.Abs(Math.Log(a.Factor))));
        return [.. axes.GetRange(0, Math.Min(axes.Count, most))];
    }
}

/// <summary>
/// One normal component of a <see cref="Mixture"/>: u = Mean + Scale * (z, stretched) on the coordinates that it
/// lists, and standard normal on the others, which then cost nothing.
/// </summary>
/// <param name="Share">Its probability, in any unit common to the mixture.</param>
/// <param name="Indices">The coordinates that the other arrays speak of.</param>
/// <param name="Mean">The centre.</param>
/// <param name="Scale">A factor on the scatter of each coordinate.</param>
/// <param name="Axes">Their directions are at right angles to each other.</param>
internal sealed record Component(double Share, int[] Indices, double[] Mean, double[] Scale, PrincipalAxis[] Axes)
{
    public bool IsShiftOnly => Axes.Length == 0 && Array.TrueForAll(Scale, scale => scale == 1);

    public static Component Standard(double share) => new(share, [], [], [], []);

    /// <summary>The same in a larger space, where its coordinate i is called coordinates[i].</summary>
    public Component Within(int[] coordinates, double share) =>
        this with { Share = share, Indices = Array.ConvertAll(Indices, i => coordinates[i]) };

    public static Component Around(IReadOnlyList<double> centre, double share) => Dense(share, centre, null, []);

    /// <summary>From arrays over all coordinates. Those that it would leave unchanged are dropped.</summary>
    public static Component Dense(double share, IReadOnlyList<double> mean, double[]? scale, PrincipalAxis[] axes)
    {
        var moved = new List<int>();
        for (int i = 0; i < mean.Count; i++)
        {
            if (mean[i] != 0 || (scale?[i] ?? 1) != 1 || Array.Exists(axes, axis => axis.Direction[i] != 0))
            {
                moved.Add(i);
            }
        }

        int[] indices = [.. moved];
        return new Component(
            share,
            indices,
            Array.ConvertAll(indices, i => mean[i]),
            Array.ConvertAll(indices, i => scale?[i] ?? 1),
            Array.ConvertAll(axes, s => s with { Direction = Array.ConvertAll(indices, i => s.Direction[i]) }));
    }
}
