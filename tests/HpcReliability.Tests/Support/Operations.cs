using HpcReliability.Compilation;

namespace HpcReliability.Tests.Support;

/// <summary>The operations that are functions of their operands alone, with every primitive among them.</summary>
internal static class Operations
{
    public static Op[] All { get; } =
    [
        .. Enum.GetValues<Op>().Except([Op.Input, Op.Constant, Op.Lookup, Op.Call]),
        .. PrimitiveTable.All.Select(primitive => primitive.Op),
    ];

    public static bool HasSecondOperand(this Op op) =>
        Primitive.Of(op) is { } known ? known.Operands > 1 : op >= Op.Add;

    public static string Name(this Op op) => Primitive.Of(op)?.Name ?? op.ToString();

    public static Op Named(string name) => All.Single(op => op.Name() == name);
}
