namespace HpcReliability.LimitStates;

/// <summary>The values of a ratio for which a formula was derived or fitted. A lower end of zero is excluded.</summary>
internal sealed record ValidityRange(string Subject, string Ratio, double Lower, double Upper)
{
    // A ratio that is meant to sit on an end, such as 0.3 / 0.375, may round to just outside it.
    private const double Rounding = 1e-12;

    /// <summary>The warning for a value outside the range; null for one inside.</summary>
    public string? Breach(double value) =>
        value > 0 && value >= Lower * (1 - Rounding) && value <= Upper * (1 + Rounding)
            ? null
            : FormattableString.Invariant($"The formula for {Subject} holds for {this}, but {Ratio} is {value:G4}.");

    /// <summary>Reports the ratio to whoever is collecting. Samples outside the range are extrapolated.</summary>
    public void Note<T>(T value) where T : struct, IReal<T> => RangeNotes<T>.Current?.Add((this, value));

    public override string ToString() => double.IsPositiveInfinity(Upper)
        ? FormattableString.Invariant($"{Ratio} >= {Lower}")
        : FormattableString.Invariant($"{Lower} {(Lower == 0 ? "<" : "<=")} {Ratio} <= {Upper}");
}
