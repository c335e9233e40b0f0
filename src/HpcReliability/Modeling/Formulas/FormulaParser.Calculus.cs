namespace HpcReliability.Modeling.Formulas;

// interp and integral, each from after its opening parenthesis.
internal sealed partial class FormulaParser
{
    private TableLookup Interpolation(int line)
    {
        var lookup = new TableLookup(Sum(), List(), List(), line);
        Require(")");
        return lookup;
    }

    private List<Expression> List()
    {
        if (!words.Take(","))
        {
            throw words.Expected("',' as in interp(x, xs, ys)");
        }

        if (!words.Take("["))
        {
            return [Sum()];
        }

        List<Expression> members = [Sum()];
        bool spacedComma = false, commaBetweenDigits = false;
        while (words.At(","))
        {
            spacedComma |= words.SpaceFollows;
            commaBetweenDigits |= words.AtCommaBetweenDigits();
            words.Advance();
            members.Add(Sum());
        }

        Require("]");
        return spacedComma && commaBetweenDigits ? throw DecimalComma(words.Current.Line) : members;
    }

    private DefiniteIntegral Integration()
    {
        IndexRange range = AtRange()
            ? Range(mayBeOneIndex: false)
            : throw words.Expected("a variable and its ends, as in integral(a = 0..1, a^2),");
        Require(",");
        Expression body = Sum();
        if (words.AtCommaBetweenDigits())
        {
            throw DecimalComma(words.Current.Line);
        }

        var integral = new DefiniteIntegral(range, body, words.Take(",") ? Sum() : null);
        Require(")");
        return integral;
    }
}
