namespace HpcReliability;

/// <summary>A closed range of values.</summary>
/// <param name="Lower">The lower end.</param>
/// <param name="Upper">The upper end.</param>
public readonly record struct Interval(double Lower, double Upper)
{
    /// <summary>Whether the value lies in the range.</summary>
    public bool Contains(double value) => Lower <= value && value <= Upper;
}
