using HpcReliability.Modeling.Formulas;

namespace HpcReliability.Modeling;

// A join of no parts is a constant: any of nothing never fails, and all of nothing always does.
internal sealed partial record FailureLogic
{
    public static FailureLogic Never { get; } = new(-1, NeedsAll: false, []);

    public static FailureLogic Always { get; } = new(-1, NeedsAll: true, []);

    public bool IsNever => Mode < 0 && Parts.Length == 0 && !NeedsAll;

    public bool IsAlways => Mode < 0 && Parts.Length == 0 && NeedsAll;

    /// <summary>Whether it fails when any of its modes does.</summary>
    public bool IsSeries => !NeedsAll && Array.TrueForAll(Parts, part => part.Mode >= 0);

    public static FailureLogic Of(BoundFormula system) => system.Fold(
        _ => throw new InvalidOperationException("A system holds no numbers."),
        mode => Of(mode.Position),
        (join, parts) => Join(join == Operators.All, parts));

    /// <summary>Its modes, with repeats.</summary>
    public IEnumerable<int> Modes() => Mode >= 0 ? [Mode] : Parts.SelectMany(part => part.Modes());

    public FailureLogic And(FailureLogic other) => Reduced(needsAll: true, [this, other]);

    /// <summary>With something else in the place of each mode, and any constants worked in.</summary>
    public FailureLogic Replace(Func<int, FailureLogic> ofMode) =>
        Mode >= 0 ? ofMode(Mode) : Reduced(NeedsAll, Array.ConvertAll(Parts, part => part.Replace(ofMode)));

    private static FailureLogic Reduced(bool needsAll, FailureLogic[] parts) =>
        Array.Find(parts, part => needsAll ? part.IsNever : part.IsAlways) ?? Join(needsAll, parts);
}
