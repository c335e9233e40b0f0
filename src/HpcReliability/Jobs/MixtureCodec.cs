namespace HpcReliability.Jobs;

/// <summary>A mixture as bytes, exact to the last bit. Its end is optional, so it comes last in a plan.</summary>
internal static class MixtureCodec
{
    public static Mixture Read(BinaryReader reader)
    {
        Component[] components = reader.ReadArray(() => new Component(
            reader.ReadDouble(),
            reader.ReadValues<int>(),
            reader.ReadValues<double>(),
            reader.ReadValues<double>(),
            reader.ReadArray(() => new PrincipalAxis(reader.ReadValues<double>(), reader.ReadDouble()))));
        return new Mixture(components, reader.ReadDouble(), keepShares: true)
        {
            Others = reader.BaseStream.Position == reader.BaseStream.Length
                ? []
                : reader.ReadArray(() => (reader.ReadDouble(), HostComponent.Read(reader))),
        };
    }

    public static void Write(BinaryWriter writer, Mixture density)
    {
        writer.WriteArray(density.Components, component =>
        {
            writer.Write(component.Share);
            writer.WriteValues<int>(component.Indices);
            writer.WriteValues<double>(component.Mean);
            writer.WriteValues<double>(component.Scale);
            writer.WriteArray(component.Axes, axis =>
            {
                writer.WriteValues<double>(axis.Direction);
                writer.Write(axis.Factor);
            });
        });
        writer.Write(density.LogUnit);
        if (!density.IsNormal)
        {
            writer.WriteArray(density.Others, other =>
            {
                writer.Write(other.Share);
                other.Component.Write(writer);
            });
        }
    }
}
