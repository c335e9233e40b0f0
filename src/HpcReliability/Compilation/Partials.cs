namespace HpcReliability.Compilation;

/// <summary>The first and second derivatives of one operation by its operands a and b.</summary>
internal readonly record struct Partials(double A, double AA = 0, double B = 0, double AB = 0, double BB = 0)
{
    /// <summary>The derivatives of an operation that passes on its first operand, or else its second.</summary>
    public static Partials Choosing(bool first) => first ? new(1) : new(0, B: 1);

    /// <summary>The derivatives of y = op(a, b). At a kink they are those of one side.</summary>
    public static Partials Of(Op op, double a, double b, double y) => op switch
    {
        Op.Add => new(1, B: 1),
        Op.Subtract => new(1, B: -1),
        Op.Multiply => new(b, B: a, AB: 1),
        Op.Divide => new(1 / b, B: -y / b, AB: -1 / (b * b), BB: 2 * y / (b * b)),
        Op.Negate => new(-1),
        Op.Abs => new(a < 0 ? -1 : 1),
        Op.Sqrt => new(0.5 / y, -0.25 / (a * y)),
        Op.Exp => new(y, y),
        Op.Log => new(1 / a, -1 / (a * a)),
        Op.Sin => new(Math.Cos(a), -y),
        Op.Cos => new(-Math.Sin(a), -y),
        Op.Tan => new(1 + y * y, 2 * y * (1 + y * y)),
        Op.Asin => OfArcSine(a, 1),
        Op.Acos => OfArcSine(a, -1),
        Op.Atan => OfArcTangent(a),
        Op.Atan2 => OfAngle(a, b),
        Op.Sinh => new(Math.Cosh(a), y),
        Op.Cosh => new(Math.Sinh(a), y),
        Op.Tanh => OfTanh(a, y),
        Op.Gamma => OfGamma(a, y),
        Op.Pow => OfPower(a, b, y),
        Op.Min or Op.Max or Op.Either or Op.Both => Choosing(y == a),
        Op.Less or Op.LessOrEqual => default,
        _ => Primitive.Of(op)?.PartialsAt(a, b, y)
            ?? throw new ArgumentOutOfRangeException(nameof(op), op, "Not a function of two operands alone."),
    };

    private static Partials OfArcSine(double x, double sign)
    {
        double rest = (1 - x) * (1 + x), slope = sign / Math.Sqrt(rest);
        return new(slope, slope * x / rest);
    }

    private static Partials OfArcTangent(double x)
    {
        double slope = 1 / (1 + x * x);
        return new(slope, -2 * x * slope * slope);
    }

    private static Partials OfAngle(double y, double x)
    {
        double squared = x * x + y * y, byY = x / squared, byX = -y / squared;
        return new(byY, 2 * byX * byY, byX, byX * byX - byY * byY, -2 * byX * byY);
    }

    private static Partials OfTanh(double x, double tanh)
    {
        double cosh = Math.Cosh(x), slope = 1 / (cosh * cosh);
        return new(slope, -2 * tanh * slope);
    }

    private static Partials OfPower(double x, double exponent, double power)
    {
        if (x == 0)
        {
            double slope = Tape.Times(exponent, Math.Pow(0, exponent - 1));
            return new(slope, Tape.Times(exponent * (exponent - 1), Math.Pow(0, exponent - 2)));
        }

        double log = Math.Log(x), lower = power / x;
        return new(
            A: exponent * lower,
            AA: exponent * (exponent - 1) * lower / x,
            B: power * log,
            AB: lower * (1 + exponent * log),
            BB: power * log * log);
    }

    private static Partials OfGamma(double x, double gamma)
    {
        (double digamma, double trigamma) = Polygamma(x);
        return new(gamma * digamma, gamma * (digamma * digamma + trigamma));
    }

    // Reflection below zero, recurrence up to 16, then the asymptotic series: good to about 1e-15.
    private static (double Digamma, double Trigamma) Polygamma(double x)
    {
        if (x < 0)
        {
            (double mirrored, double mirroredSlope) = Polygamma(1 - x);
            double ratio = Math.PI / double.SinPi(x);
            return (mirrored - ratio * double.CosPi(x), ratio * ratio - mirroredSlope);
        }

        double digamma = 0, trigamma = 0;
        for (; x < 16; x++)
        {
            digamma -= 1 / x;
            trigamma += 1 / (x * x);
        }

        double s = 1 / (x * x);
        digamma += Math.Log(x) - 0.5 / x
            - s * (1.0 / 12 - s * (1.0 / 120 - s * (1.0 / 252 - s * (1.0 / 240 - s / 132))));
        trigamma += 0.5 * s + (1 + s * (1.0 / 6 - s * (1.0 / 30 - s * (1.0 / 42 - s * (1.0 / 30 - s * 5 / 66))))) / x;
        return (digamma, trigamma);
    }
}
