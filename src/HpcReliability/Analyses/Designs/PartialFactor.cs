namespace HpcReliability;

/// <summary>
/// A variable's design value, and the factors that lead to it from the mean and the characteristic value.
/// </summary>
/// <remarks>Factors multiply, so a strength's is below 1. Codes that divide by it quote the reciprocal.</remarks>
public sealed record PartialFactor
{
    private PartialFactor() { }

    /// <summary>The variable's name.</summary>
    public string Name { get; private init; } = "";

    /// <summary>The variable's mean.</summary>
    public double Mean { get; private init; }

    /// <summary>The characteristic value; the one asked for, else that of the model, else the mean.</summary>
    public double CharacteristicValue { get; private init; }

    /// <summary>The value to design with.</summary>
    public double DesignValue { get; private init; }

    /// <summary>The design value over the mean; null if the mean is zero or infinite.</summary>
    public double? OnMean { get; private init; }

    /// <summary>The design value over the characteristic value; null if that is zero or infinite.</summary>
    public double? OnCharacteristic { get; private init; }

    internal static PartialFactor[] Of(
        Model model, IReadOnlyList<double> designValues, IReadOnlyDictionary<string, Characteristic>? rules)
    {
        double[] characteristic = Characteristic.ValuesIn(model, rules);
        return [.. model.Variables.Select((variable, i) => new PartialFactor
        {
            Name = variable.Name,
            Mean = variable.Distribution.Mean,
            CharacteristicValue = characteristic[i],
            DesignValue = designValues[i],
            OnMean = Ratio(designValues[i], variable.Distribution.Mean),
            OnCharacteristic = Ratio(designValues[i], characteristic[i]),
        })];
    }

    // A mean that is zero but for rounding, as a symmetric truncation leaves it, gives no factor either.
    private static double? Ratio(double value, double reference) =>
        double.IsFinite(reference) && Math.Abs(reference) > 1e-12 * Math.Abs(value) ? value / reference : null;
}
