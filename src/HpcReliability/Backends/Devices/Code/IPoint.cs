using static HpcReliability.Kernels.MixtureMath;

namespace HpcReliability.Backends.Devices.Code;

/// <summary>
/// Coordinates whose number is part of the type, as in <c>Point&lt;Point&lt;NoPoint&gt;&gt;</c> for four. Inlining
/// leaves no loop and no index, so they stay in registers. Each method is given the first of its density's numbers.
/// </summary>
internal interface IPoint<TSelf> where TSelf : struct, IPoint<TSelf>
{
    static abstract int Length { get; }

    static abstract TSelf Normals(Counter counter, int firstPair);

    Pair PairAt(int pair);

    void WriteTo(Workspace space, int firstPair);

    /// <summary>Adds the product with a direction to a total.</summary>
    double Dot(Density density, int direction, double total);

    TSelf Moved(Density density, int direction, double distance);

    /// <summary>Mean + scale * this.</summary>
    TSelf Scaled(Density density, int entry);

    /// <summary>Adds each coordinate's linear and square term to a total.</summary>
    double Quadratic(Density density, int entry, double total);
}

internal readonly struct Point<TRest>(Pair head, TRest rest) : IPoint<Point<TRest>> where TRest : struct, IPoint<TRest>
{
    // A direction has two numbers for each coordinate.
    private const int Step = 2;

    public static int Length => 2 + TRest.Length;

    public static Point<TRest> Normals(Counter counter, int firstPair) =>
        new(counter.Normals(firstPair), TRest.Normals(counter, firstPair + 1));

    public Pair PairAt(int pair) => pair == 0 ? head : rest.PairAt(pair - 1);

    public void WriteTo(Workspace space, int firstPair)
    {
        head.WriteTo(space, firstPair);
        rest.WriteTo(space, firstPair + 1);
    }

    public double Dot(Density density, int direction, double total) => rest.Dot(
        density,
        direction + 2 * Step,
        total + density[direction] * head.First + density[direction + Step] * head.Second);

    public Point<TRest> Moved(Density density, int direction, double distance) => new(
        new Pair(head.First + density[direction] * distance, head.Second + density[direction + Step] * distance),
        rest.Moved(density, direction + 2 * Step, distance));

    public Point<TRest> Scaled(Density density, int entry) => new(
        new Pair(Scaled(density, entry, head.First), Scaled(density, entry + EntrySize, head.Second)),
        rest.Scaled(density, entry + 2 * EntrySize));

    public double Quadratic(Density density, int entry, double total) => rest.Quadratic(
        density,
        entry + 2 * EntrySize,
        total + Terms(density, entry, head.First) + Terms(density, entry + EntrySize, head.Second));

    private static double Scaled(Density density, int entry, double z) =>
        density[entry + Scale] * z + density[entry + Mean];

    private static double Terms(Density density, int entry, double x) =>
        (density[entry + Square] * x + density[entry + Linear]) * x;
}

internal readonly struct NoPoint : IPoint<NoPoint>
{
    public static int Length => 0;

    public static NoPoint Normals(Counter counter, int firstPair) => default;

    public Pair PairAt(int pair) => default;

    public void WriteTo(Workspace space, int firstPair)
    {
    }

    public double Dot(Density density, int direction, double total) => total;

    public NoPoint Moved(Density density, int direction, double distance) => default;

    public NoPoint Scaled(Density density, int entry) => default;

    public double Quadratic(Density density, int entry, double total) => total;
}
