using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HpcReliability.Jobs;

/// <summary>Arrays in checkpoints and messages: a 32-bit count, then the items, all little-endian.</summary>
internal static class Binary
{
    public static byte[] BytesOf(Action<BinaryWriter> write)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        write(writer);
        return stream.ToArray();
    }

    public static BinaryReader Reader(byte[] bytes) => new(new MemoryStream(bytes, writable: false));

    public static void WriteValues<T>(this BinaryWriter writer, ReadOnlySpan<T> values) where T : unmanaged
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values));
    }

    public static T[] ReadValues<T>(this BinaryReader reader) where T : unmanaged
    {
        var values = new T[ReadCount(reader, Unsafe.SizeOf<T>())];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    public static void WriteArray<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<T> write)
    {
        writer.Write(items.Count);
        foreach (T item in items)
        {
            write(item);
        }
    }

    public static T[] ReadArray<T>(this BinaryReader reader, Func<T> read) =>
        Array.ConvertAll(new T[ReadCount(reader, 1)], _ => read());

    public static void WriteSums(this BinaryWriter writer, Sums sums)
    {
        writer.Write(sums.Samples);
        writer.WriteValues<double>(sums.Values);
    }

    public static Sums ReadSums(this BinaryReader reader) => new(reader.ReadInt64(), reader.ReadValues<double>());

    private static int ReadCount(BinaryReader reader, long itemBytes) =>
        reader.ReadInt32() is >= 0 and var count
        && count * itemBytes <= reader.BaseStream.Length - reader.BaseStream.Position
            ? count
            : throw new EndOfStreamException();
}
