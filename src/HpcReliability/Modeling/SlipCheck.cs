using HpcReliability.Compilation;
using HpcReliability.Modeling.Distributions;
using HpcReliability.Modeling.Formulas;
using HpcReliability.Text;

namespace HpcReliability.Modeling;

/// <summary>Warns of lists and formulas that are valid, but probably not what their author meant.</summary>
internal static class SlipCheck
{
    /// <param name="definition">What the author wrote.</param>
    /// <param name="scope">Its symbols, traced.</param>
    /// <param name="formulas">The definitions and limit states, each after those that it uses.</param>
    /// <param name="model">Their graph.</param>
    /// <param name="warnings">Receives the warnings.</param>
    public static void Warn(
        ModelDefinition definition, ModelScope scope, List<Symbol> formulas, CompiledModel model,
        List<Warning> warnings)
    {
        if (definition.Parameters.Exists(entry => entry.HasDoubtfulCommas)
            || definition.Variables.Exists(entry => entry.DoubtfulLists.Count > 0))
        {
            WarnOfCommas(definition, warnings);
        }

        foreach (Override change in definition.Overrides)
        {
            // A family that is declared with one value for all is rightly set as a whole.
            int members = definition.Parameters.FindAll(entry => entry.Declaration.Name == change.Name).Count;
            if (members > 1 && scope.Binder.Values.Family(change.Name) is { } list)
            {
                string name = change.Name;
                warnings.Add(new Warning(
                    WarningCodes.WholeListSet,
                    $"{Spelling.Quote(name)} is a list, and all its {list.Count} members get the same value. For one "
                    + $"member write {name}[{list.Keys.Min()}]; to scale them all, multiply by a new parameter."));
            }
        }

        if (formulas.Exists(symbol => symbol.Formula!.Calls(AngleCheck.TakesRadians)))
        {
            new AngleCheck(model.Graph).Warn(formulas, warnings);
        }
    }

    private static void WarnOfCommas(ModelDefinition definition, List<Warning> warnings) => warnings.AddRange(
        definition.Parameters.Where(entry => entry.HasDoubtfulCommas).CountBy(entry => entry.Declaration.Name)
            .Concat(definition.Variables.SelectMany(entry => entry.DoubtfulLists.Select(key => KeyValuePair.Create(
                $"{entry.Declaration.Name}.{key}", entry.Keys.Count(each => KeyLists.Stem(each.Key) == key)))))
            .Select(list => new Warning(
                WarningCodes.DecimalComma,
                $"The list {Spelling.Quote(list.Key)} is read as {list.Value} numbers, since every comma separates "
                + "two. Write a decimal comma as a point (1.5) and leave out thousands separators, or else put a "
                + "space after every comma.")));
}
