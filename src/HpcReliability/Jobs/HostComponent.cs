namespace HpcReliability.Jobs;

/// <summary>
/// A component of a <see cref="Mixture"/> that is not normal. Kernels do not know these, so the host places and weighs
/// all samples of a mixture that has one. Coordinates that it does not list stay standard normal.
/// </summary>
internal abstract class HostComponent
{
    /// <summary>In the unit of <see cref="Compilation.CompiledModel.Cost"/>.</summary>
    public abstract int Cost { get; }

    public static HostComponent Read(BinaryReader reader) => reader.ReadByte() switch
    {
        ProductComponent.Tag => ProductComponent.ReadBody(reader),
        HalfSpaceUnion.Tag => HalfSpaceUnion.ReadBody(reader),
        RotatedComponent.Tag => RotatedComponent.ReadBody(reader),
        _ => throw new InvalidDataException("The density has a component of an unknown kind."),
    };

    /// <summary>Writes a tag, which stands in checkpoints and never changes, and then all its numbers.</summary>
    public abstract void Write(BinaryWriter writer);

    /// <summary>Turns some standard normal points into its own samples.</summary>
    /// <param name="u">The points.</param>
    /// <param name="chosen">Which of them.</param>
    /// <param name="keys">Each point's, for <see cref="RandomBits.Word"/>. Word 0 has chosen the component.</param>
    public abstract void Place(PointSet u, ReadOnlySpan<int> chosen, ulong[] keys);

    /// <summary>The log of its density over the standard normal one, at some of the points.</summary>
    public abstract double[] LogRatios(PointSet u, ReadOnlySpan<int> wanted);

    /// <summary>The same in a larger space, where its coordinate i is called coordinates[i].</summary>
    public abstract HostComponent Within(int[] coordinates);
}
