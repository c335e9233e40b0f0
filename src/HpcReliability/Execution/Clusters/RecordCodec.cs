using System.Collections;
using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using HpcReliability.Jobs;

namespace HpcReliability.Execution.Clusters;

/// <summary>
/// Plain data as bytes, exact to the last bit, between processes of one build. It walks all fields, so one that is
/// added to a result travels with it. What it cannot carry is an error, never a silent loss.
/// </summary>
internal static class RecordCodec
{
    private static readonly ConcurrentDictionary<Type, Shape> Shapes = [];

    public static byte[] BytesOf<T>(T value) => Binary.BytesOf(writer => Write(writer, typeof(T), value));

    public static T Read<T>(byte[] bytes) => (T)Read(Binary.Reader(bytes), typeof(T))!;

    /// <summary>The types of a type's items or fields; none for a number or a string.</summary>
    /// <exception cref="NotSupportedException">Only a null of this type can be carried.</exception>
    public static IEnumerable<(string Name, Type Type)> PartsOf(Type type) => ShapeOf(type) is { Item: { } item }
        ? [("", item)]
        : ShapeOf(type).Fields.Select(field => (field.Name, field.FieldType));

    private static Shape ShapeOf(Type type) => Shapes.GetOrAdd(type, static declared =>
    {
        Type type = Nullable.GetUnderlyingType(declared) ?? declared;
        TypeCode code = Type.GetTypeCode(type);
        Type? item = ItemOf(type);
        bool isSimple = code is TypeCode.Boolean or (>= TypeCode.SByte and <= TypeCode.UInt64)
            or TypeCode.Double or TypeCode.String;
        return new Shape(type, code, item, isSimple || item is not null ? [] : FieldsOf(type));
    });

    /// <summary>Of an array, or of an interface that an array has.</summary>
    private static Type? ItemOf(Type type) =>
        type.IsSZArray ? type.GetElementType()
        : type is { IsInterface: true, GenericTypeArguments: [var item] } && type.IsAssignableFrom(item.MakeArrayType())
            ? item
            : null;

    /// <summary>Those of base classes too. The runtime's own classes may hold anything, such as handles.</summary>
    private static FieldInfo[] FieldsOf(Type type)
    {
        bool isOwn = type.Assembly == typeof(RecordCodec).Assembly && !type.IsSubclassOf(typeof(Delegate));
        bool isComposite = Type.GetTypeCode(type) == TypeCode.Object && !type.IsPrimitive;
        if (!isComposite || !(type.IsValueType || (isOwn && type.IsSealed)))
        {
            throw new NotSupportedException($"A {type.Name} cannot be sent to another rank.");
        }

        const BindingFlags Declared =
            BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
        List<FieldInfo> fields = [];
        for (Type? level = type; level is not null; level = level.BaseType)
        {
            fields.AddRange(level.GetFields(Declared).OrderBy(field => field.MetadataToken));
        }

        return [.. fields];
    }

    private static void Write(BinaryWriter writer, Type declared, object? value)
    {
        writer.Write(value is not null);
        switch (value is null ? null : ShapeOf(declared))
        {
            case { Code: TypeCode.Double }:
                writer.Write((double)value!);
                break;
            case { Code: TypeCode.UInt64 }:
                writer.Write(Convert.ToUInt64(value, null));
                break;
            case { Code: TypeCode.String }:
                writer.WriteValues<char>((string)value!);
                break;
            case { Code: not TypeCode.Object }:
                writer.Write(Convert.ToInt64(value, null));
                break;
            case { Item: { } item } when item == typeof(double):
                writer.WriteValues<double>(value as double[] ?? [.. (IEnumerable<double>)value!]);
                break;
            case { Item: { } item }:
                WriteItems(writer, item, (IEnumerable)value!);
                break;
            case { } shape:
                foreach (FieldInfo field in shape.Fields)
                {
                    Write(writer, field.FieldType, field.GetValue(value));
                }

                break;
        }
    }

    private static void WriteItems(BinaryWriter writer, Type item, IEnumerable items) =>
        writer.WriteArray([.. items.Cast<object?>()], each => Write(writer, item, each));

    private static object? Read(BinaryReader reader, Type declared) =>
        !reader.ReadBoolean() ? null : ShapeOf(declared) switch
        {
            { Code: TypeCode.Double } => reader.ReadDouble(),
            { Code: TypeCode.String } => new string(reader.ReadValues<char>()),
            { Type: { IsEnum: true } type } => Enum.ToObject(type, reader.ReadInt64()),
            { Code: TypeCode.UInt64 } => reader.ReadUInt64(),
            { Code: not TypeCode.Object and var code } => Convert.ChangeType(reader.ReadInt64(), code, null),
            { Item: { } item } => item == typeof(double) ? reader.ReadValues<double>() : ReadItems(reader, item),
            var shape => ReadFields(reader, shape),
        };

    private static Array ReadItems(BinaryReader reader, Type item)
    {
        object?[] read = reader.ReadArray(() => Read(reader, item));
        var items = Array.CreateInstance(item, read.Length);
        read.CopyTo(items, 0);
        return items;
    }

    private static object ReadFields(BinaryReader reader, Shape shape)
    {
        object record = RuntimeHelpers.GetUninitializedObject(shape.Type);
        foreach (FieldInfo field in shape.Fields)
        {
            field.SetValue(record, Read(reader, field.FieldType));
        }

        return record;
    }

    /// <summary>What reflection says of a type. Asking again for each value would be most of the work.</summary>
    private sealed record Shape(Type Type, TypeCode Code, Type? Item, FieldInfo[] Fields);
}
