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
    private static readonly ConcurrentDictionary<Type, FieldInfo[]> Fields = [];

    public static byte[] BytesOf<T>(T value) => Binary.BytesOf(writer => Write(writer, typeof(T), value));

    public static T Read<T>(byte[] bytes) => (T)Read(Binary.Reader(bytes), typeof(T))!;

    /// <summary>The types of a type's items or fields; none for a number or a string.</summary>
    /// <exception cref="NotSupportedException">Only a null of this type can be carried.</exception>
    public static IEnumerable<(string Name, Type Type)> PartsOf(Type type) =>
        IsSimple(type) ? []
        : (Nullable.GetUnderlyingType(type) ?? ItemOf(type)) is { } inner ? [("", inner)]
        : FieldsOf(type).Select(field => (field.Name, field.FieldType));

    private static bool IsSimple(Type type) => Type.GetTypeCode(type) is TypeCode.Boolean or TypeCode.Byte
        or TypeCode.Int32 or TypeCode.Int64 or TypeCode.UInt64 or TypeCode.Double or TypeCode.String;

    /// <summary>Of an array, or of an interface that an array has.</summary>
    private static Type? ItemOf(Type type) =>
        type.IsSZArray ? type.GetElementType()
        : type is { IsInterface: true, GenericTypeArguments: [var item] } && type.IsAssignableFrom(item.MakeArrayType())
            ? item
            : null;

    /// <summary>Those of base classes too. The runtime's own classes may hold anything, such as handles.</summary>
    private static FieldInfo[] FieldsOf(Type type) => Fields.GetOrAdd(type, static type =>
    {
        bool isOwn = type.Assembly == typeof(RecordCodec).Assembly && !type.IsSubclassOf(typeof(Delegate));
        if (type.IsPrimitive || type.IsEnum || !(type.IsValueType || (isOwn && type.IsSealed)))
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
    });

    private static void Write(BinaryWriter writer, Type declared, object? value)
    {
        Type type = Nullable.GetUnderlyingType(declared) ?? declared;
        writer.Write(value is not null);
        switch (value)
        {
            case null:
                break;
            case double number when type == typeof(double):
                writer.Write(number);
                break;
            case ulong number when type == typeof(ulong):
                writer.Write(number);
                break;
            case string text when type == typeof(string):
                writer.WriteValues<char>(text);
                break;
            case IConvertible whole when IsSimple(type):
                writer.Write(whole.ToInt64(null));
                break;
            case IEnumerable<double> numbers when ItemOf(type) is not null:
                writer.WriteValues<double>([.. numbers]);
                break;
            case IEnumerable items when ItemOf(type) is { } item:
                writer.WriteArray([.. items.Cast<object?>()], each => Write(writer, item, each));
                break;
            default:
                Array.ForEach(FieldsOf(type), field => Write(writer, field.FieldType, field.GetValue(value)));
                break;
        }
    }

    private static object? Read(BinaryReader reader, Type declared)
    {
        Type type = Nullable.GetUnderlyingType(declared) ?? declared;
        if (!reader.ReadBoolean())
        {
            return null;
        }

        if (IsSimple(type))
        {
            return type == typeof(double) ? reader.ReadDouble()
                : type == typeof(ulong) ? reader.ReadUInt64()
                : type == typeof(string) ? new string(reader.ReadValues<char>())
                : type.IsEnum ? Enum.ToObject(type, reader.ReadInt64())
                : Convert.ChangeType(reader.ReadInt64(), type, null);
        }

        if (ItemOf(type) is { } item)
        {
            Array read = item == typeof(double)
                ? reader.ReadValues<double>()
                : reader.ReadArray(() => Read(reader, item));
            var typed = Array.CreateInstance(item, read.Length);
            read.CopyTo(typed, 0);
            return typed;
        }

        object record = RuntimeHelpers.GetUninitializedObject(type);
        Array.ForEach(FieldsOf(type), field => field.SetValue(record, Read(reader, field.FieldType)));
        return record;
    }
}
