using HpcReliability.Text;

namespace HpcReliability;

/// <summary>The rule for the value of a variable that a design code applies its partial factor to.</summary>
public sealed class Characteristic
{
    private Characteristic(Rule kind, double number) => (Kind, Number) = (kind, number);

    internal enum Rule
    {
        Fractile,
        Deviations,
        Fixed,
    }

    internal Rule Kind { get; }

    /// <summary>The probability, the number of deviations or the value.</summary>
    internal double Number { get; }

    /// <summary>The value that is not exceeded with a probability: often 0.05 for a strength.</summary>
    public static Characteristic Fractile(double probability) => probability is > 0 and < 1
        ? new(Rule.Fractile, probability)
        : throw new ArgumentOutOfRangeException(nameof(probability), "A fractile must lie between 0 and 1.");

    /// <summary>The mean plus some standard deviations: a negative number of them for a strength.</summary>
    public static Characteristic Deviations(double count) => double.IsFinite(count)
        ? new(Rule.Deviations, count)
        : throw new ArgumentOutOfRangeException(nameof(count), "The number of deviations must be finite.");

    /// <summary>A given value, such as a nominal one.</summary>
    public static Characteristic Fixed(double value) => double.IsFinite(value)
        ? new(Rule.Fixed, value)
        : throw new ArgumentOutOfRangeException(nameof(value), "A characteristic value must be finite.");

    /// <summary>Each variable's characteristic value. A member's own rule goes before its family's.</summary>
    /// <exception cref="ModelException">A rule names no variable.</exception>
    internal static double[] ValuesIn(Model model, IReadOnlyDictionary<string, Characteristic>? rules)
    {
        HashSet<string> unused = [.. rules?.Keys ?? []];
        var values = new double[model.Variables.Count];
        for (int i = 0; i < values.Length; i++)
        {
            Variable variable = model.Variables[i];
            string family = variable.Name.Split('[')[0];
            Characteristic? chosen = rules?.GetValueOrDefault(variable.Name) ?? rules?.GetValueOrDefault(family);
            values[i] = chosen?.ValueOf(variable.Distribution)
                ?? variable.CharacteristicValue ?? variable.Distribution.Mean;
            unused.ExceptWith([variable.Name, family]);
        }

        if (unused.Count > 0)
        {
            string[] names = [.. model.Variables.Select(variable => variable.Name)];
            throw new ModelException([.. unused.Select(name => new ModelError(model.Source?.Name, null,
                $"a characteristic value is given for {Spelling.Quote(name)}, which is no variable" +
                Spelling.SuggestOrList(name, names)))]);
        }

        return values;
    }

    private double ValueOf(Distribution distribution) => Kind switch
    {
        Rule.Fractile => distribution.Quantile(Number),
        Rule.Deviations => distribution.Mean + Number * distribution.StandardDeviation,
        _ => Number,
    };
}
