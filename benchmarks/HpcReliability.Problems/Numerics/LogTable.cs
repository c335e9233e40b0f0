using System.Runtime.InteropServices;

namespace HpcReliability.Problems.Numerics;

/// <summary>A positive function of t = centre exp(width sinh s), whose logarithm is tabulated over s.</summary>
internal sealed class LogTable
{
    /// <summary>The table ends where the function is negligible, or 16 widths below the centre.</summary>
    private const double Negligible = 1e-26, Lowest = -3.5;

    private const int Stencil = 8;

    private readonly List<double> logs = [];
    private readonly double centre, width, step;

    public LogTable(double centre, double width, Rule rule, Func<double, double> f)
    {
        (this.centre, this.width, step) = (centre, width, rule.Step / 4);
        while (First > Lowest && f(At(First - step)) is > Negligible and var value)
        {
            logs.Insert(0, Math.Log(value));
            First -= step;
        }

        while (f(At(Last + step)) is > Negligible and var value)
        {
            logs.Add(Math.Log(value));
        }
    }

    public double First { get; }

    public double Last => First + step * (logs.Count - 1);

    public double At(double s) => centre * Math.Exp(width * Math.Sinh(s));

    public double Position(double t) => t > 0 ? Math.Asinh(Math.Log(t / centre) / width) : double.NegativeInfinity;

    /// <summary>Newton's polynomial through the nearest points; 0 outside the table.</summary>
    public double Value(double s)
    {
        if (s < First || s > Last)
        {
            return 0;
        }

        double x = (s - First) / step;
        int start = Math.Clamp((int)x - Stencil / 2 + 1, 0, logs.Count - Stencil);
        Span<double> differences = stackalloc double[Stencil];
        CollectionsMarshal.AsSpan(logs).Slice(start, Stencil).CopyTo(differences);
        double sum = 0, binomial = 1;
        for (int order = 0; order < Stencil; order++)
        {
            sum += binomial * differences[0];
            binomial *= (x - start - order) / (order + 1);
            for (int i = 0; i < Stencil - order - 1; i++)
            {
                differences[i] = differences[i + 1] - differences[i];
            }
        }

        return Math.Exp(sum);
    }

    /// <summary>The integral over log t, between two values of t, of this function times f(t).</summary>
    public double Integral(double from, double to, Rule rule, Func<double, double> f) => rule.Integral(
        Math.Clamp(Position(from), First, Last), Math.Clamp(Position(to), First, Last), 0.5,
        s => Value(s) * width * Math.Cosh(s) * f(At(s)));
}
