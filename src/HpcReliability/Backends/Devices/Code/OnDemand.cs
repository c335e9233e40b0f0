namespace HpcReliability.Backends.Devices.Code;

/// <summary>
/// A sample of crude sampling. Each pair is drawn when the program first needs it, so a model of any dimension stays
/// in registers if it is soon done with each variable. Pairs that it never needs are not drawn.
/// </summary>
internal readonly struct OnDemand(Counter counter) : ISample<OnDemand>
{
    public static bool IsCrude => true;

    public double Weight => 1.0;

    public static OnDemand Draw(Counter counter, Launch launch, Density density, Workspace space) => new(counter);

    public Pair PairAt(int pair) => counter.Normals(pair);
}
