namespace HpcReliability.Compilation;

/// <summary>
/// Interval arithmetic: finite numbers between which a value lies as the kernels compute it, rounding included.
/// Where the value could be NaN or infinite, or no rule is known, the bounds are <see cref="Unknown"/>.
/// </summary>
internal readonly struct Bounds
{
    // Far more than any kernel function errs within the ranges that are accepted here.
    private const double Rounding = 1e-11, Underflow = 1e-300;
    private const double LargestExponent = 1000, LargestAngle = 1e6, LargestValue = 1e300;

    // The gamma function falls until 1.4616, and rises from there.
    private const double GammaFallsUntil = 1.46, GammaRisesFrom = 1.47, AlmostHalfPi = 1.57;

    /// <summary>The bounds of two values, in either order.</summary>
    public Bounds(double a, double b)
    {
        (Low, High) = a < b ? (a, b) : (b, a);
        if (!(Math.Abs(a) < LargestValue && Math.Abs(b) < LargestValue))
        {
            Low = High = double.NaN;
        }
    }

    public static Bounds Unknown => new(double.NaN, double.NaN);

    public double Low { get; }

    public double High { get; }

    public bool IsKnown => Low <= High;

    /// <summary>The bounds of the absolute value.</summary>
    private Bounds Size => Low > 0 ? this : new(High < 0 ? -High : 0, Math.Max(-Low, High));

    /// <summary>The bounds of an operation. It takes the operands as independent, except in a square.</summary>
    public static Bounds Of(in Operation operation, Bounds a, Bounds b, Bounds c) => operation.Op switch
    {
        _ when !a.IsKnown => Unknown,
        Op.If => a.Low == 1 ? b : a.High == 0 ? c : Hull(b, c),
        >= Op.Add when !b.IsKnown => Unknown,

        // Rounding is monotone, so the ends of exactly rounded operations need no margin.
        Op.Add => new(a.Low + b.Low, a.High + b.High),
        Op.Subtract => new(a.Low - b.High, a.High - b.Low),
        Op.Multiply when operation.A == operation.B => new(a.Size.Low * a.Size.Low, a.Size.High * a.Size.High),
        Op.Multiply => Hull(new(a.Low * b.Low, a.Low * b.High), new(a.High * b.Low, a.High * b.High)),
        Op.Divide when b.Size.Low > 0 => Hull(new(a.Low / b.Low, a.Low / b.High), new(a.High / b.Low, a.High / b.High)),
        Op.Negate => new(-a.High, -a.Low),
        Op.Abs => a.Size,
        Op.Min or Op.Either => new(Math.Min(a.Low, b.Low), Math.Min(a.High, b.High)),
        Op.Max or Op.Both => new(Math.Max(a.Low, b.Low), Math.Max(a.High, b.High)),
        Op.Less => new(a.High < b.Low ? 1 : 0, a.Low < b.High ? 1 : 0),
        Op.LessOrEqual => new(a.High <= b.Low ? 1 : 0, a.Low <= b.High ? 1 : 0),
        Op.Sqrt or Op.Exp or Op.Log or Op.Asin or Op.Acos or Op.Atan or Op.Sinh or Op.Tanh => Monotone(operation.Op, a),
        Op.Cosh => Monotone(Op.Cosh, a.Size),
        Op.Tan when a.Size.High < AlmostHalfPi => Monotone(Op.Tan, a),
        Op.Gamma when a.Low > GammaRisesFrom || (a.Low > 0 && a.High < GammaFallsUntil) => Monotone(Op.Gamma, a),
        Op.Sin or Op.Cos when a.Size.High < LargestAngle => Wave(operation.Op, a),
        Op.Pow when a.Low > 0 && b.Size.High < LargestExponent => AtCorners(Op.Pow, a, b),
        Op.Atan2 when b.Low > 0 => AtCorners(Op.Atan2, a, b),
        _ => Unknown,
    };

    /// <summary>Within each row, the polynomial lies no further from its middle value than its slope allows.</summary>
    public static Bounds Of(PolynomialTable table, Bounds position)
    {
        if (!position.IsKnown)
        {
            return Unknown;
        }

        // The kernels stop just short of the table's ends.
        double first = table.FirstRow - 0.5, last = table.LastRow + 0.5, low = double.MaxValue, high = double.MinValue;
        double from = Math.Clamp(position.Low, first, last - 1e-6), to = Math.Clamp(position.High, first + 1e-6, last);
        for (int row = Math.Max((int)Math.Ceiling(from - 0.5), table.FirstRow); row <= Math.Min(to + 0.5, last); row++)
        {
            ReadOnlySpan<double> terms = table.Coefficients[((row - table.FirstRow) * PolynomialTable.Terms)..];
            double start = Math.Max(from - row, -0.5), end = Math.Min(to - row, 0.5);
            double value = 0, size = 0, slope = 0;
            for (int power = PolynomialTable.Terms - 1; power >= 0; power--)
            {
                value = value * (start + end) / 2 + terms[power];
                slope = slope / 2 + size;
                size = size / 2 + Math.Abs(terms[power]);
            }

            double reach = slope * (end - start) / 2 + Rounding * size + Underflow;
            (low, high) = (Math.Min(low, value - reach), Math.Max(high, value + reach));
        }

        return new(low, high);
    }

    private static Bounds Hull(Bounds a, Bounds b) => new(Math.Min(a.Low, b.Low), Math.Max(a.High, b.High));

    private static Bounds Widened(double a, double b)
    {
        (double low, double high) = a < b ? (a, b) : (b, a);
        return new(low - Rounding * Math.Abs(low) - Underflow, high + Rounding * Math.Abs(high) + Underflow);
    }

    private static Bounds Monotone(Op op, Bounds a) => op switch
    {
        Op.Sqrt => new(Math.Sqrt(a.Low), Math.Sqrt(a.High)),
        _ => Widened(Operation.Apply(op, a.Low, 0, 0), Operation.Apply(op, a.High, 0, 0)),
    };

    /// <summary>For a function that is monotone in each operand while the other is held.</summary>
    private static Bounds AtCorners(Op op, Bounds a, Bounds b) => Hull(
        Widened(Operation.Apply(op, a.Low, b.Low, 0), Operation.Apply(op, a.Low, b.High, 0)),
        Widened(Operation.Apply(op, a.High, b.Low, 0), Operation.Apply(op, a.High, b.High, 0)));

    /// <summary>The slope of a sine or cosine is at most 1.</summary>
    private static Bounds Wave(Op op, Bounds a)
    {
        double middle = Operation.Apply(op, (a.Low + a.High) / 2, 0, 0);
        double reach = (a.High - a.Low) / 2 + Rounding * (1 + a.Size.High);
        return new(Math.Max(middle - reach, -1 - Rounding), Math.Min(middle + reach, 1 + Rounding));
    }
}
