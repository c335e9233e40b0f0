using HpcReliability.Compilation;
using HpcReliability.LimitStates;

namespace HpcReliability.Modeling;

/// <summary>
/// Judges the ratios that built-in limit states noted during tracing, with every variable at its mean.
/// </summary>
internal static class ValidityCheck
{
    private const int MostShown = 10;

    public static void Warn(
        List<(ValidityRange Range, Node Value)> notes, CompiledModel model, List<Variable> variables,
        List<Warning> warnings)
    {
        double[] means = [.. variables.Select(variable => variable.Distribution.Mean)];
        IEnumerable<int> ratios = notes.Where(note => !note.Value.IsConstant).Select(note => note.Value.Id);
        double[] values = new GivenVariables(model, ratios).Evaluate(means);
        IEnumerable<string?> breaches = notes.Select(note =>
            note.Range.Breach(note.Value.IsConstant ? note.Value.Value : values[note.Value.Id]));
        warnings.AddRange(breaches.OfType<string>().Distinct().Take(MostShown).Select(breach =>
            new Warning(WarningCodes.OutsideValidityRange, $"{breach} The result rests on an extrapolation.")));
    }
}
