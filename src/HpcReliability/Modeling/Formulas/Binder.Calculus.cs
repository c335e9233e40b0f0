using HpcReliability.Compilation;
using HpcReliability.Kernels;
using HpcReliability.Text;

namespace HpcReliability.Modeling.Formulas;

// interp and integral.
internal sealed partial class Binder
{
    private readonly List<Symbol> integrationVariables = [];

    /// <summary>Traces the integrals of these formulas, and keeps what their check needs.</summary>
    public Integrator Integrator => field ??= new Integrator();

    private Symbol? IntegrationVariable(string name) => integrationVariables.Find(each => each.Name == name);

    private void EmitLookup(TableLookup lookup, BoundFormula formula)
    {
        Emit(lookup.At, formula, Values);
        int knots = EmitList(lookup.Xs, formula, lookup.Line), values = EmitList(lookup.Ys, formula, lookup.Line);
        if (!failed && knots != values)
        {
            Fail(lookup.Line, $"the lists of interp must have the same length, not {knots} and {values}");
        }

        int count = 1 + knots + values;
        formula.Apply(new Function("interp", count, count, Interpolate), count);

        Node Interpolate(Node[] x)
        {
            try
            {
                return Interpolation.Linear<Node>(x[0], x.AsSpan(1, knots), x.AsSpan(1 + knots));
            }
            catch (ArgumentException error)
            {
                throw new FormulaException(lookup.Line, error.Message);
            }
        }
    }

    private int EmitList(List<Expression> list, BoundFormula formula, int line)
    {
        int count = list.Count;
        if (list is [Reference { Index: null } whole] && Values.Family(whole.Name) is { } family)
        {
            Count(count = family.Count);
            foreach (Symbol member in family.Values.OrderBy(member => member.Index))
            {
                formula.Push(member);
            }
        }
        else
        {
            list.ForEach(member => Emit(member, formula, Values));
        }

        if (!failed && count < 2)
        {
            Fail(line, "interp(x, xs, ys) needs two lists of at least two values, such as xs = [0, 1] in [parameters]");
        }

        return count;
    }

    private void EmitIntegral(DefiniteIntegral integral, BoundFormula formula)
    {
        IndexRange range = integral.Range;
        Emit(range.First, formula, Values);
        Emit(range.Last, formula, Values);
        int? points = integral.Points is null ? null : WholeNumber(integral.Points, range.Line);
        if (points is < Integrator.FewestPoints or > Integrator.MostPoints)
        {
            Fail(
                range.Line,
                $"an integral takes {Integrator.FewestPoints} to {Integrator.MostPoints} points, not {points}");
        }

        if (IsTaken(range.Index) || range.Index is "pi" or "π")
        {
            Fail(
                range.Line,
                $"the integration variable {Spelling.Quote(range.Index)} hides another use of that name; "
                + "choose another");
        }

        var variable = new Symbol(SymbolKind.IntegrationVariable, new Declaration(range.Index, null, range.Line), null)
        {
            Position = integrationVariables.Count,
        };
        var body = new BoundFormula();
        integrationVariables.Add(variable);
        Emit(integral.Body, body, Values);
        integrationVariables.Remove(variable);
        body.Uses.RemoveAll(used => used == variable);
        formula.Uses.AddRange(body.Uses);
        var function = new Function(
            points is null ? "integral" : $"integral of {points}", 2, 2,
            ends => Integrator.Trace(body, variable, ends[0], ends[1], points));
        formula.Apply(function with { Integrand = (body, variable) }, 2);
    }
}
