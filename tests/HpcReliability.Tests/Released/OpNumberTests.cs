using HpcReliability.Compilation;

namespace HpcReliability.Tests.Released;

public sealed class OpNumberTests
{
    private static readonly string[] Released =
    [
        "Input", "Constant", "Negate", "Abs", "Sqrt", "Exp", "Log", "Sin", "Cos", "Tan", "Asin", "Acos", "Atan", "Sinh",
        "Cosh", "Tanh", "Gamma", "Lookup", "Add", "Subtract", "Multiply", "Divide", "Pow", "Atan2", "Min", "Max",
        "Less", "LessOrEqual", "Either", "Both", "If", "Call",
    ];

    /// <summary>They enter the hashes in checkpoints.</summary>
    [Fact]
    public void EachOperationKeepsItsNumberToItself()
    {
        Assert.Equal(Enumerable.Range(0, Released.Length), Released.Select(name => (int)Enum.Parse<Op>(name)));
        Assert.Distinct(Enum.GetValues<Op>());
    }

    [Fact]
    public void SoDoesEachPrimitive()
    {
        string[] names =
        [
            "erf", "erfc", "erfinv", "normcdf", "norminv", "log1p", "expm1", "log2", "cbrt", "hypot", "asinh", "acosh",
            "atanh", "floor",
        ];

        Assert.Equal(names, names.Select((_, i) => Primitive.Of((Op)(64 + i))!.Name));
        Assert.All(PrimitiveTable.All, primitive => Assert.Same(primitive, Primitive.Of(primitive.Op)));
        Assert.True(Enum.GetValues<Op>().Max() < Primitive.First);
    }
}
