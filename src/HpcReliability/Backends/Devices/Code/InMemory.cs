using HpcReliability.Kernels;

namespace HpcReliability.Backends.Devices.Code;

/// <summary>
/// A sample in the work rows. It serves where coordinates are addressed by a number known only at run time, which
/// registers do not allow: in a large model's mixture and in the interpreter. Given points stand there too.
/// </summary>
internal readonly struct InMemory(Workspace space, double weight) : ISample<InMemory>
{
    public static bool IsCrude => false;

    public double Weight => weight;

    public static InMemory Draw(Counter counter, Launch launch, Density density, Workspace space)
    {
        if (launch.Draws != 0)
        {
            counter.WriteNormals(space, launch.Dimension);
        }

        if (launch.Weighs == 0)
        {
            return new InMemory(space, 1.0);
        }

        MixtureMath.Place<Unfused, Density, Workspace>(density, density.ComponentOf(counter), space);
        double total = 0.0;
        for (int k = 0; k < density.Components; k++)
        {
            total += density.TermOf(MixtureMath.LogRatio<Unfused, Density, Workspace>(density, k, space).Value);
        }

        return new InMemory(space, density.WeightOf(total));
    }

    public Pair PairAt(int pair) => new(space.Read(2 * pair), space.Read(2 * pair + 1));
}
