using HpcReliability.Compilation;

namespace HpcReliability.Modeling.Formulas;

internal sealed partial class Binder
{
    private long termsOfPairs;

    /// <summary>
    /// A formula of i and j, which have the numbers of two members of families; null after an error. It is computed at
    /// once and not kept, so its terms have a limit of their own.
    /// </summary>
    public BoundFormula? BindPair(Expression expression, int? i, int? j, int line)
    {
        Start(null);
        foreach ((string name, int? index) in (ReadOnlySpan<(string, int?)>)[("i", i), ("j", j)])
        {
            if (index is { } value)
            {
                EnterIndex(new IndexRange(name, expression, expression, line), value);
            }
        }

        (var formula, int before) = (new BoundFormula(), terms);
        Emit(expression, formula, Values);
        (termsOfPairs, terms) = (termsOfPairs + terms - before, before);
        return termsOfPairs > ModelLimits.TermsOfFields
            ? throw new FormulaException(
                line, $"written out for all pairs, rho exceeds the limit of {ModelLimits.TermsOfFields:N0} terms")
            : failed ? null : formula;
    }
}
