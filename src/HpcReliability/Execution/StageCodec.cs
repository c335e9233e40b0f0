using HpcReliability.Compilation;
using HpcReliability.Jobs;

namespace HpcReliability.Execution;

/// <summary>A stage as bytes, exact to the last bit: its model, a heading and its plan.</summary>
internal static class StageCodec
{
    public static void Write(BinaryWriter writer, Stage stage)
    {
        WriteModel(writer, stage.Model);
        WriteHeading(writer, stage);
        stage.WritePlan(writer);
    }

    /// <summary>Reads what <see cref="Write"/> wrote of a model without delegates.</summary>
    public static Stage Read(BinaryReader reader, IEnumerable<StageKind> kinds)
    {
        CompiledModel model = ReadModel(reader);
        byte number = reader.ReadByte();
        var job = new SamplingJob(model, Mixture.Standard, reader.ReadUInt64(), reader.ReadUInt32())
        {
            Events = reader.ReadValues<int>(),
        };
        return kinds.First(kind => kind.Number == number).Read(job, reader);
    }

    private static void WriteHeading(BinaryWriter writer, Stage stage)
    {
        writer.Write(stage.Kind.Number);
        writer.Write(stage.Job.Seed);
        writer.Write(stage.Job.Stream);
        writer.WriteValues<int>(stage.Job.Events);
    }

    private static void WriteModel(BinaryWriter writer, CompiledModel model)
    {
        Graph graph = model.Graph;
        writer.Write(graph.Dimension);
        writer.Write(graph.Count - graph.Dimension);
        for (int id = graph.Dimension; id < graph.Count; id++)
        {
            (Op op, int a, int b, int c, int index, double value) = graph[id];
            writer.Write((int)op);
            writer.Write(a);
            writer.Write(b);
            writer.Write(c);
            writer.Write(index);
            writer.Write(value);
        }

        writer.WriteArray(graph.Tables, table =>
        {
            writer.Write(table.FirstRow);
            writer.WriteValues(table.Coefficients);
        });
        writer.WriteValues<int>(model.Variables);
        writer.WriteValues<int>(model.Modes);
        writer.Write(model.System);
        writer.Write((int)model.Undefined);
    }

    private static CompiledModel ReadModel(BinaryReader reader)
    {
        var graph = new Graph(
            reader.ReadInt32(),
            reader.ReadArray(() => new Operation(
                (Op)reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32(),
                reader.ReadDouble())),
            reader.ReadArray(() => new PolynomialTable(reader.ReadInt32(), reader.ReadValues<double>())));
        return new CompiledModel(
            graph, reader.ReadValues<int>(), reader.ReadValues<int>(), reader.ReadInt32(),
            (UndefinedSamples)reader.ReadInt32());
    }
}
