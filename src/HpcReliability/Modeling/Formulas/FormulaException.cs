namespace HpcReliability.Modeling.Formulas;

/// <summary>
/// A formula cannot be read or expanded. It never leaves the library: it becomes a <see cref="ModelError"/>.
/// </summary>
internal sealed class FormulaException(int line, string cause) : Exception(cause)
{
    public int Line => line;
}
