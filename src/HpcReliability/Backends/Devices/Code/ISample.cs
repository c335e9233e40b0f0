namespace HpcReliability.Backends.Devices.Code;

/// <summary>A sample, and where a kernel keeps its coordinates.</summary>
internal interface ISample<TSelf> where TSelf : struct, ISample<TSelf>
{
    /// <summary>True if it is the generator's own sample, with a weight of 1.</summary>
    static abstract bool IsCrude { get; }

    double Weight { get; }

    static abstract TSelf Draw(Counter counter, Launch launch, Density density, Workspace space);

    /// <summary>Coordinates 2 * pair and 2 * pair + 1.</summary>
    Pair PairAt(int pair);
}

internal readonly struct Pair(double first, double second)
{
    public readonly double First = first, Second = second;

    /// <summary>With an odd dimension the spare coordinate lands in the weight's row, which is written later.</summary>
    public void WriteTo(Workspace space, int pair)
    {
        space.Write(2 * pair, First);
        space.Write(2 * pair + 1, Second);
    }
}
