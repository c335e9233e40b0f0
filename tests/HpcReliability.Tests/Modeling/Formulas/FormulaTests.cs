using HpcReliability.Text;

namespace HpcReliability.Tests.Modeling.Formulas;

public class FormulaTests
{
    [Theory]
    [InlineData("1 + 2 * x - 8 / 4 / 2", 4)]
    [InlineData("-x^2", -4)]
    [InlineData("x^3^2", 512)]
    [InlineData("x**-2", 0.25)]
    [InlineData("2^-x^2", 0.0625)]
    [InlineData("3 - -x + +1", 6)]
    [InlineData(".5e1 * x + 1. + 1_000", 1011)]
    [InlineData("sqrt(8 * x) + abs(-x) + exp(log(x)) + log10(50 * x) + gamma(x + 3)", 34)]
    [InlineData("sin(pi / x) + cos(pi * x) + tan(pi / 2 / x)", 3)]
    [InlineData("(asin(1 / x) + acos(1 / x) + atan(x / 2) + atan2(x, -x)) / pi", 1.5)]
    [InlineData("cosh(x)^2 - sinh(x)^2 + tanh(x) * cosh(x) / sinh(x)", 2)]
    [InlineData("min(5, x, 3) + max(x) + max(x-1,0) + sum(1, x) + product(x, x, x)", 16)]
    [InlineData("if(x < 2, 1, 0) + if(x <= 2, 10, 0) + if(x > 1, 100, 0) + if(x >= 3, 1000, 0)", 110)]
    [InlineData("if(x<0,1,2)", 2)]
    [InlineData("if(x > 0, 1, sqrt(-x))", 1)]
    [InlineData("SQRT(2 * x) + Max(x, 1)", 4)]
    [InlineData("3 × x − 8 ÷ 4 – 1 · x + 1e−1", 2.1)]
    [InlineData("x² + x⁻¹ + √(2 * x) + π - pi + if(x ≥ 2, 1, 0)", 7.5)]
    [InlineData("（ｘ＋１）\u00A0*\u200B50%", 1.5)]
    [InlineData("sum(k = 1..4, k * x) + product(k = 1 .. 3, k)", 26)]
    [InlineData("sum(k = 1..3, sum(j = 1..k - 1, j * x))", 8)]
    public void AFormulaHasItsTextbookValueAtTwo(string formula, double expected) =>
        Assert.Equal(expected, ModelProbe.OfFormula(formula).G(2), 1e-13);

    [Theory]
    [InlineData("min(1, sqrt(-x))")]
    [InlineData("max(sqrt(-x), 1)")]
    [InlineData("if(sqrt(-x) < 1, 1, 2)")]
    public void NaNPassesThroughExtremesAndConditions(string formula) =>
        Assert.True(double.IsNaN(ModelProbe.OfFormula(formula).G(2)));

    [Theory]
    [InlineData("1,5 * x", "decimal comma")]
    [InlineData("sqrt(1,5)", "decimal comma")]
    [InlineData("max(x, 1,5)", "decimal comma")]
    [InlineData("if(x < 1,5, 1, 2)", "decimal comma")]
    [InlineData("2 x", "operator missing")]
    [InlineData("2 * (x + 1", "expected ')'")]
    [InlineData("x +", "the text ends")]
    [InlineData("x <= 3", "g <= 0")]
    [InlineData("if(x == 1, 1, 2)", "< <= > >=")]
    [InlineData("sqr(x)", "did you mean 'sqrt'")]
    [InlineData("atan2(x)", "takes 2 arguments (y, x), not 1")]
    [InlineData("X", "did you mean 'x'")]
    [InlineData("x[1]", "not a family")]
    [InlineData("g + 1", "is a limit state")]
    [InlineData("1e999 * x", "too large")]
    [InlineData("sum(k = 1..x, k)", "only on parameters")]
    [InlineData("sum(k = 1..2.5, k)", "whole number")]
    [InlineData("sum(x = 1..2, x)", "hides")]
    [InlineData("min(k = 1..0, x)", "empty")]
    public void ABadFormulaGivesItsCause(string formula, string cause)
    {
        ModelError error = Assert.Single(Assert.Throws<ModelException>(() => ModelProbe.OfFormula(formula)).Errors);

        Assert.Equal(4, error.Line);
        Assert.Contains(cause, error.Message);
    }

    [Fact]
    public void AnErrorInAFormulaOfSeveralLinesNamesItsOwnLine() =>
        Assert.Equal(7, Assert.Throws<ModelException>(() => ModelProbe.OfFormula("\nx\n+ 1\n+ y")).Errors[0].Line);

    [Theory]
    [InlineData("7%", 0.07)]
    [InlineData(" 12,5 % ", 0.125)]
    [InlineData("−1.5E+3", -1500.0)]
    [InlineData("0,125", 0.125)]
    [InlineData("1,5e-3", 0.0015)]
    [InlineData("1.500", 1.5)]
    [InlineData("1,500.25", 1500.25)]
    [InlineData("1.500,25", 1500.25)]
    [InlineData("1,500,000", 1.5e6)]
    [InlineData("1\u202F500", 1500.0)]
    [InlineData("-Infinity", double.NegativeInfinity)]
    [InlineData("1,500", null)]
    [InlineData("1.2.3", null)]
    [InlineData("1 2", null)]
    [InlineData("nan", null)]
    [InlineData("", null)]
    public void ANumberIsReadAsWrittenUnlessItIsAmbiguous(string text, double? expected) =>
        Assert.Equal(expected, NumberText.Parse(text));
}
