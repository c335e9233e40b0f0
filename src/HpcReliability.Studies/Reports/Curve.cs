namespace HpcReliability.Studies.Reports;

/// <summary>A quantity against x: a line by the paper's method, and markers where it was sampled.</summary>
internal sealed record Curve(string Name, IReadOnlyList<(double X, double Y)> Line)
{
    public IReadOnlyList<(double X, Measured Y)> Sampled { get; init; } = [];

    /// <summary>Draws it black and dashed, as what the other curves are compared with.</summary>
    public bool IsReference { get; init; }

    public bool Dashed { get; init; }

    public static Curve Of(string name, IEnumerable<double> xs, Func<double, double> y) =>
        new(name, [.. xs.Select(x => (x, y(x)))]);

    public Curve SampledAt(IEnumerable<double> xs, Func<double, Measured> y) =>
        this with { Sampled = [.. xs.Select(x => (x, y(x)))] };
}

/// <summary>
/// Single points that were not sampled, such as values that the paper prints. They are solid.
/// </summary>
internal sealed record Mark(string Name, IReadOnlyList<(double X, double Y)> Points)
{
    /// <summary>The name of the curve whose colour they take; null for a colour of their own.</summary>
    public string? Of { get; init; }
}
