using HpcReliability.Compilation;
using HpcReliability.LimitStates;

namespace HpcReliability.Models;

/// <summary>
/// Judges the ratios that built-in limit states noted during tracing, with every variable at its mean.
/// </summary>
internal static class ValidityCheck
{
    private const int MostShown = 10;

    public static void Warn(
        List<(ValidityRange Range, Node Value)> notes, CompiledModel model, Marginal[] marginals,
        List<Warning> warnings)
    {
        double[] values =
            ValuesAtMeans(model, marginals, notes.Where(n => !n.Value.IsConstant).Select(n => n.Value.Id));
        IEnumerable<string?> breaches = notes.Select(note =>
            note.Range.Breach(note.Value.IsConstant ? note.Value.Value : values[note.Value.Id]));
        warnings.AddRange(breaches.OfType<string>().Distinct().Take(MostShown).Select(breach =>
            new Warning("outside-validity-range", $"{breach} The result rests on an extrapolation.")));
    }

    private static double[] ValuesAtMeans(CompiledModel model, Marginal[] marginals, IEnumerable<int> wanted)
    {
        double[] values = new double[model.Graph.Count];
        var means = new Dictionary<int, double>();
        for (int i = 0; i < marginals.Length; i++)
        {
            means[model.Variables[i]] = marginals[i].Distribution.Mean;
        }

        foreach (int id in model.Graph.Needed(wanted))
        {
            Operation step = model.Graph[id];
            values[id] = means.TryGetValue(id, out double mean) ? mean : step.Op switch
            {
                Op.Constant => step.Value,

                // These lie inside the marginal maps, whose results the means replace.
                Op.Input or Op.Lookup or Op.Call => double.NaN,
                _ => Operation.Apply(step.Op, Operand(step.A), Operand(step.B), Operand(step.C)),
            };
        }

        return values;

        double Operand(int id) => id < 0 ? 0 : values[id];
    }
}
