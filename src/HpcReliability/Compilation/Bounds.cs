using HpcReliability.Kernels;

namespace HpcReliability.Compilation;

/// <summary>
/// Interval arithmetic: the numbers between which a value lies as the kernels compute it, rounding and overflow
/// included, and whether it may be NaN instead. Every proof rests on these rules alone.
/// </summary>
internal readonly struct Bounds
{
    // Far more than any kernel function errs within the ranges that are accepted here.
    private const double Rounding = 1e-11, Underflow = 1e-300, Overflow = 1e308;
    private const double LargestExponent = 1000, LargestAngle = 1e6;

    // The gamma function falls until 1.4616, where it is 0.8856, and rises from there.
    private const double GammaFallsUntil = 1.46, GammaRisesFrom = 1.47, LeastGamma = 0.885;

    private const double Infinity = double.PositiveInfinity;

    /// <summary>The bounds of two values, in either order.</summary>
    public Bounds(double a, double b) =>
        this = a <= b ? new(a, b, false) : b < a ? new(b, a, false) : Unknown;

    private Bounds(double low, double high, bool mayBeNaN) => (Low, High, MayBeNaN) = (low, high, mayBeNaN);

    public static Bounds Unknown => new(-Infinity, Infinity, true);

    /// <summary>Of the values that are numbers. Above <see cref="High"/> if all are NaN.</summary>
    public double Low { get; }

    public double High { get; }

    public bool MayBeNaN { get; }

    /// <summary>Whether every value is a number above 0.</summary>
    public bool IsPositive => Low > 0 && !MayBeNaN;

    public double Width => Low < High ? High - Low : 0;

    /// <summary>The largest absolute value.</summary>
    public double Reach => -Low > High ? -Low : High;

    private static Bounds Nothing => new(Infinity, -Infinity, false);

    private static Bounds AnyNumber => new(-Infinity, Infinity, false);

    private bool HasNumbers => Low <= High;

    private bool HasZero => Low <= 0 && High >= 0;

    private Bounds Size => new(Low > 0 ? Low : High < 0 ? -High : 0, Reach, false);

    public static Bounds Of(double value) => double.IsNaN(value) ? Nothing.OrNaN(true) : new(value, value, false);

    /// <summary>The bounds of an operation. It takes the operands as independent, unless they are one node.</summary>
    public static Bounds Of(in Operation operation, in Bounds a, in Bounds b, in Bounds c) => operation.Op switch
    {
        Op.If => Hull(a.High >= 1 ? b : Nothing, a.Low < 1 ? c : Nothing).OrNaN(a.MayBeNaN),
        Op.Either => Either(a, b),
        Op.Both => Both(a, b),
        _ when operation.B < 0 => (a.HasNumbers ? Unary(operation.Op, a) : Nothing).OrNaN(a.MayBeNaN),
        _ => (a.HasNumbers && b.HasNumbers ? Binary(operation.Op, a, b, operation.A == operation.B) : Nothing)
            .OrNaN(a.MayBeNaN || b.MayBeNaN),
    };

    public static Bounds Of(PolynomialTable table, in Bounds position)
    {
        // What a table makes of NaN differs between the host and the kernels.
        if (position.MayBeNaN)
        {
            return Unknown;
        }

        // The kernels stop just short of the table's ends.
        double first = table.FirstRow - 0.5, last = table.LastRow + 0.5;
        double from = Math.Clamp(position.Low, first, last - 1e-6), to = Math.Clamp(position.High, first + 1e-6, last);
        int firstRow = Math.Max((int)Math.Ceiling(from - 0.5), table.FirstRow);
        int lastRow = Math.Min((int)Math.Floor(to + 0.5), table.LastRow);
        Bounds bounds = Hull(OfRow(table, firstRow, from, to), OfRow(table, lastRow, from, to));
        for (int row = firstRow + 1; row < lastRow; row++)
        {
            bounds = Hull(bounds, table.RowBounds[row - table.FirstRow]);
        }

        return bounds;
    }

    /// <summary>A row's polynomial between two positions: at the ends, if its slope cannot change sign.</summary>
    public static Bounds OfRow(PolynomialTable table, int row, double from, double to)
    {
        ReadOnlySpan<double> terms = table.Coefficients[((row - table.FirstRow) * PolynomialTable.Terms)..];
        double start = Math.Max(from - row, -0.5), end = Math.Min(to - row, 0.5);
        double atStart = 0, atEnd = 0, size = 0, steepest = 0;
        for (int power = PolynomialTable.Terms - 1; power >= 0; power--)
        {
            (atStart, atEnd) = (atStart * start + terms[power], atEnd * end + terms[power]);
            steepest = steepest / 2 + size;
            size = size / 2 + Math.Abs(terms[power]);
        }

        bool isMonotone = steepest < 1.99 * Math.Abs(terms[1]);
        double margin = (isMonotone ? 0 : steepest * (end - start) / 2) + Rounding * size + Underflow;
        return new(Math.Min(atStart, atEnd) - margin, Math.Max(atStart, atEnd) + margin);
    }

    private static Bounds Hull(in Bounds a, in Bounds b) =>
        new(a.Low < b.Low ? a.Low : b.Low, a.High > b.High ? a.High : b.High, a.MayBeNaN || b.MayBeNaN);

    // Rounding is monotone, so the ends of exactly rounded operations need no margin.
    private static Bounds Binary(Op op, in Bounds a, in Bounds b, bool areOne) => op switch
    {
        Op.Add => Sum(a, b.Low, b.High),
        Op.Subtract => Sum(a, -b.High, -b.Low),
        Op.Multiply when areOne => new(a.Size.Low * a.Size.Low, a.Reach * a.Reach, false),
        Op.Multiply => Corners(a.Low * b.Low, a.Low * b.High, a.High * b.Low, a.High * b.High)
            .OrNaN((a.Reach == Infinity && b.HasZero) || (b.Reach == Infinity && a.HasZero)),
        Op.Divide => (b.HasZero ? AnyNumber : Corners(a.Low / b.Low, a.Low / b.High, a.High / b.Low, a.High / b.High))
            .OrNaN((a.HasZero && b.HasZero) || (a.Reach == Infinity && b.Reach == Infinity)),
        Op.Min => new(Math.Min(a.Low, b.Low), Math.Min(a.High, b.High), false),
        Op.Max => new(Math.Max(a.Low, b.Low), Math.Max(a.High, b.High), false),
        Op.Less => areOne ? Of(0) : new(a.High < b.Low ? 1 : 0, a.Low < b.High ? 1 : 0, false),
        Op.LessOrEqual => areOne ? Of(1) : new(a.High <= b.Low ? 1 : 0, a.Low <= b.High ? 1 : 0, false),
        Op.Pow when b.Reach < LargestExponent => Power(a, b),
        Op.Atan2 => b.Low > 0 || !a.HasZero ? AtCorners(op, a, b) : Widened(-Math.PI, Math.PI),
        >= Primitive.First => Of(Primitive.Of(op)!, a, b),
        _ => Unknown,
    };

    private static Bounds Unary(Op op, in Bounds a) => op switch
    {
        Op.Negate => new(-a.High, -a.Low, false),
        Op.Abs => a.Size,
        Op.Sqrt or Op.Log => Within(op, a, 0, Infinity),
        Op.Asin or Op.Acos => Within(op, a, -1, 1),
        Op.Exp => Monotone(op, a).Cut(0, Infinity),
        Op.Atan or Op.Sinh or Op.Tanh => Monotone(op, a),
        Op.Cosh => Monotone(op, a.Size),
        Op.Sin or Op.Cos or Op.Tan => Periodic(op, a),
        Op.Gamma when a.Low > 0 => a.Low > GammaRisesFrom || a.High < GammaFallsUntil
            ? Monotone(op, a)
            : Hull(Monotone(op, a), Of(LeastGamma)),
        >= Primitive.First => Of(Primitive.Of(op)!, a, Of(0)),
        _ => Unknown,
    };

    private static Bounds Of(Primitive function, in Bounds a, in Bounds b)
    {
        Bounds all = function.IsEven ? a.Size : a, inside = all.Cut(function.Domain.From, function.Domain.To);
        Bounds values = !inside.HasNumbers ? Nothing
            : function.IsStepped ? new(function.Apply(inside.Low, 0), function.Apply(inside.High, 0))
            : AtCorners(function.Op, inside, function.IsEven ? b.Size : b);
        return values.Cut(function.Range.From, function.Range.To)
            .OrNaN(values.MayBeNaN || all.Low < function.Domain.From || all.High > function.Domain.To);
    }

    private static Bounds Sum(in Bounds a, double low, double high) =>
        (a.High == Infinity && low == -Infinity) || (a.Low == -Infinity && high == Infinity)
            ? Unknown
            : new(a.Low + low, a.High + high, false);

    // A corner that is NaN, such as 0 * inf, has the neighbours 0 and those of the other corners.
    private static Bounds Corners(double a, double b, double c, double d)
    {
        return Hull(new(Number(a), Number(b)), new(Number(c), Number(d)));

        static double Number(double value) => double.IsNaN(value) ? 0 : value;
    }

    private static Bounds Either(in Bounds a, in Bounds b)
    {
        Bounds least = a.HasNumbers && b.HasNumbers ? Binary(Op.Min, a, b, false) : Nothing;
        return Hull(least, Hull(Alone(a, b), Alone(b, a)));

        // Beside NaN, a value that fails is the result, and any other gives NaN.
        static Bounds Alone(in Bounds own, in Bounds other) =>
            other.MayBeNaN ? own.Cut(-Infinity, 0).OrNaN(own.MayBeNaN || own.High > 0) : Nothing;
    }

    private static Bounds Both(in Bounds a, in Bounds b)
    {
        Bounds greatest = a.HasNumbers && b.HasNumbers ? Binary(Op.Max, a, b, false) : Nothing;
        return Hull(greatest, Hull(Alone(a, b), Alone(b, a)));

        static Bounds Alone(in Bounds own, in Bounds other) =>
            other.MayBeNaN ? own.Cut(double.Epsilon, Infinity).OrNaN(own.MayBeNaN || own.Low <= 0) : Nothing;
    }

    private static Bounds Power(in Bounds a, in Bounds b)
    {
        if (a.Low > 0 || (a.Low == 0 && b.Low > 0))
        {
            return AtCorners(Op.Pow, a, b).Cut(0, Infinity);
        }

        if (b.Low != b.High || a.Low == -Infinity || (b.Low < 0 && a.HasZero))
        {
            return Unknown;
        }

        return double.IsOddInteger(b.Low) ? AtCorners(Op.Pow, a, b)
            : double.IsInteger(b.Low) ? AtCorners(Op.Pow, a.Size, b).Cut(0, Infinity)
            : (a.High < 0 ? Nothing : Power(a.Cut(0, Infinity), b)).OrNaN(true);
    }

    private static Bounds Periodic(Op op, in Bounds a)
    {
        Bounds all = op == Op.Tan ? AnyNumber : Widened(-1, 1);
        if (a.Reach >= LargestAngle)
        {
            return all.OrNaN(a.Reach >= Trigonometry.LargestAngle);
        }

        // Counted in half turns from a peak, or from a pole, and a little generously.
        double offset = op == Op.Cos ? 0 : 0.5, slack = Rounding * (1 + a.Reach);
        double first = Math.Ceiling(a.Low / Math.PI - offset - slack);
        double last = Math.Floor(a.High / Math.PI - offset + slack);
        if (last > first || (last == first && op == Op.Tan))
        {
            return all;
        }

        Bounds ends = Hull(Monotone(op, a), last < first ? Nothing : Of(double.IsEvenInteger(first) ? 1 : -1));
        return new(ends.Low - slack, ends.High + slack);
    }

    /// <summary>For a monotone function that is NaN outside a range.</summary>
    private static Bounds Within(Op op, in Bounds a, double from, double to)
    {
        Bounds inside = a.Cut(from, to);
        Bounds values = !inside.HasNumbers ? Nothing
            : op == Op.Sqrt ? new(Math.Sqrt(inside.Low), Math.Sqrt(inside.High))
            : Monotone(op, inside);
        return values.OrNaN(a.Low < from || a.High > to);
    }

    private static Bounds Monotone(Op op, in Bounds a) =>
        Widened(Operation.Apply(op, a.Low, 0, 0), Operation.Apply(op, a.High, 0, 0));

    /// <summary>For a function that is monotone in each operand while the other is held.</summary>
    private static Bounds AtCorners(Op op, in Bounds a, in Bounds b) => Hull(
        Widened(Operation.Apply(op, a.Low, b.Low, 0), Operation.Apply(op, a.High, b.Low, 0)),
        b.Low == b.High
            ? Nothing
            : Widened(Operation.Apply(op, a.Low, b.High, 0), Operation.Apply(op, a.High, b.High, 0)));

    private static Bounds Widened(double a, double b)
    {
        var ends = new Bounds(a, b);
        double low = Math.Min(ends.Low, Overflow), high = Math.Max(ends.High, -Overflow);
        return new(
            low - Rounding * Math.Abs(low) - Underflow, high + Rounding * Math.Abs(high) + Underflow, ends.MayBeNaN);
    }

    /// <summary>The numbers that also lie in a range.</summary>
    private Bounds Cut(double from, double to) =>
        Low <= to && High >= from && HasNumbers ? new(Math.Max(Low, from), Math.Min(High, to), false) : Nothing;

    private Bounds OrNaN(bool mayBe) => new(Low, High, MayBeNaN || mayBe);
}
