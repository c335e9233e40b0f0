using HpcReliability.Compilation;
using HpcReliability.Modeling.Formulas;
using HpcReliability.Text;

namespace HpcReliability.Modeling;

/// <summary>
/// Finds angles in degrees where radians are needed. A phase such as omega * t may rightly be large, so for sin and cos
/// only a name counts that reaches the function unconverted: alone, in a sum, or halved or doubled.
/// </summary>
internal sealed class AngleCheck(Graph graph)
{
    // One and a half turns in radians, and two turns in degrees.
    private const double Least = 10, Most = 720;

    // A factor within this ratio of 1, as in phi / 2, converts no unit.
    private const double LargestFactor = 3;

    private const int MostShown = 4;

    private readonly double[] medians = NodeValues.At(graph, []);
    private readonly Dictionary<Symbol, Term> terms = [];
    private readonly List<string> found = [];
    private double[][]? scattered;

    public static bool TakesRadians(Function function) => function.Name is "sin" or "cos" or "tan" or "cot";

    /// <param name="formulas">Each after those that it uses.</param>
    /// <param name="warnings">Receives the warning.</param>
    public void Warn(List<Symbol> formulas, List<Warning> warnings)
    {
        foreach (Symbol symbol in formulas)
        {
            Term term = symbol.Formula!.Fold(number => new Term(number, 0, null, IsLiteral: true), Of, Apply);
            terms[symbol] = term with { Median = ValueOf(symbol, medians) };
        }

        if (found.Count > 0)
        {
            warnings.Add(new Warning(
                WarningCodes.AngleInDegrees,
                $"Angles are in radians, but {Spelling.Listed(found, MostShown)}. If that is in degrees, use sind, "
                + "cosd and tand, or radians(...)."));
        }
    }

    private static double ValueOf(Symbol symbol, double[] values) =>
        symbol.Value.IsConstant ? symbol.Value.Value : values[symbol.Value.Id];

    private static Term Larger(Term a, Term b) => b.Plain > a.Plain ? b : a;

    // A variable whose median is near 0 shows its unit by its scatter.
    private Term Of(Symbol symbol)
    {
        if (terms.TryGetValue(symbol, out Term known))
        {
            return known;
        }

        scattered ??= [AtEach(-1), AtEach(1)];
        double size = Math.Max(Math.Abs(ValueOf(symbol, scattered[0])), Math.Abs(ValueOf(symbol, scattered[1])));
        double median = ValueOf(symbol, medians);
        return new Term(median, Math.Abs(median) < Least && size >= Least ? size : Math.Abs(median), symbol.Name);

        double[] AtEach(double u) => NodeValues.At(graph, [.. Enumerable.Repeat(u, graph.Dimension)]);
    }

    private Term Apply(Function function, Term[] x)
    {
        if (TakesRadians(function))
        {
            Judge(function.Name, x[0]);
        }

        // Other functions may be the user's own code, which is not run again.
        bool isOperator = function == Operators.Add || function == Operators.Subtract || function == Operators.Negate
            || function == Operators.Multiply || function == Operators.Divide;
        if (!isOperator)
        {
            Term passed = function.Name is "abs" or "min" or "max" && x.Length > 0 ? x.Aggregate(Larger)
                : function.Name is "if" or "if holds" ? Larger(x[^2], x[^1])
                : default;
            return new Term(double.NaN, passed.Plain, passed.Name);
        }

        double value = function.Apply(Array.ConvertAll(x, term => (Node)term.Median)).Value;
        bool isLiteral = Array.TrueForAll(x, term => term.IsLiteral);
        if (function != Operators.Multiply && function != Operators.Divide)
        {
            return x.Aggregate(Larger) with { Median = value, IsLiteral = isLiteral };
        }

        (Term scaled, double factor) = x[1].IsLiteral
            ? (x[0], Math.Abs(function == Operators.Divide ? 1 / x[1].Median : x[1].Median))
            : (x[1], x[0].IsLiteral && function == Operators.Multiply ? Math.Abs(x[0].Median) : 0);
        bool keepsUnit = factor is >= 1 / LargestFactor and <= LargestFactor;
        return new Term(value, keepsUnit ? scaled.Plain * factor : 0, keepsUnit ? scaled.Name : null, isLiteral);
    }

    // No phase goes into a tangent, and a large number written out is no phase either.
    private void Judge(string function, Term angle)
    {
        double size = Math.Abs(angle.Median);
        string? finding = angle.Plain is >= Least and <= Most
            ? $"{function} is given {Spelling.Quote(angle.Name!)} at about {angle.Plain:G3}"
            : size is >= Least and <= Most && (angle.IsLiteral || function is "tan" or "cot")
                ? $"{function} is given about {size:G3}"
            : null;
        if (finding is not null && found.Count <= MostShown && !found.Contains(finding))
        {
            found.Add(finding);
        }
    }

    /// <param name="Median">Its value at the medians; NaN if that is not known.</param>
    /// <param name="Plain">The size of its largest part that is an unconverted name.</param>
    /// <param name="Name">That name.</param>
    /// <param name="IsLiteral">Whether it holds only numbers.</param>
    private readonly record struct Term(double Median, double Plain, string? Name, bool IsLiteral = false);
}
