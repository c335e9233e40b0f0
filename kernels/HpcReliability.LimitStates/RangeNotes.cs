namespace HpcReliability.LimitStates;

/// <summary>
/// Collects the ratios that formulas note while a model is traced. It is ambient, so that a formula called from deep
/// inside a user's own C# limit state is checked as one called from a model file is.
/// </summary>
internal static class RangeNotes<T> where T : struct, IReal<T>
{
    [field: ThreadStatic]
    public static List<(ValidityRange Range, T Value)>? Current { get; private set; }

    public static List<(ValidityRange Range, T Value)> During(Action trace)
    {
        List<(ValidityRange, T)>? outer = Current;
        List<(ValidityRange, T)> notes = Current = [];
        try
        {
            trace();
            return notes;
        }
        finally
        {
            Current = outer;
        }
    }
}
