using HpcReliability.Compilation;
using HpcReliability.Modeling.Formulas;
using HpcReliability.Text;

namespace HpcReliability.Modeling;

/// <summary>Turns a table <c>[external.name]</c> into definitions, one for each output.</summary>
internal static class ExternalTable
{
    private const int MostOutputs = 10_000;

    /// <exception cref="FormulaException">The table is not valid.</exception>
    public static void Add(
        ModelDefinition model, string name, int line,
        IReadOnlyList<(string Text, int Line)> inputs, IReadOnlyList<(string Text, int Line)> outputs)
    {
        List<Declaration> declared =
            [.. outputs.SelectMany(output => Members(FormulaParser.ParseDeclaration(output.Text, output.Line)))];
        var callee = new Callee(name, [.. inputs.Select(input => input.Text.Trim())], [.. declared.Select(NameOf)])
        {
            Line = line,
        };
        bool isTaken = model.Definitions.Exists(entry => entry.Callee?.Name == name);

        // The outputs are declared even if the rest is wrong, so that its error has no echoes.
        int first = model.Definitions.Count;
        model.Definitions.AddRange(declared.Select(output => new FormulaEntry(output, $"(solver {name})", null)));
        string solver = $"the solver {Spelling.Quote(name)}";
        string? fault = name.Length == 0 || !name.All(sign => char.IsLetterOrDigit(sign) || sign is '_' or '-')
                ? $"the name of {solver} may hold only letters, digits, '_' and '-'"
            : isTaken ? $"{solver} is declared twice"
            : inputs.Count == 0 ? $"{solver} needs 'inputs', a list of variables, parameters or definitions"
            : outputs.Count == 0 ? $"{solver} needs 'outputs', a list of names for the numbers that it prints"
            : null;
        if (fault is not null)
        {
            throw new FormulaException(line, fault);
        }

        List<Expression> arguments = [.. inputs.Select(input => FormulaParser.ParseFormula(input.Text, input.Line))];
        for (int k = 0; k < declared.Count; k++)
        {
            int output = k;
            model.Definitions[first + k] = model.Definitions[first + k] with
            {
                Callee = callee,
                Code = (graph, x) => graph.Call(callee, output, x),
                Arguments = arguments,
            };
        }
    }

    private static string NameOf(Declaration output) =>
        output.Range is { First: Literal index } ? $"{output.Name}[{NumberText.Show(index.Value)}]" : output.Name;

    // What a program prints cannot depend on the model's parameters.
    private static IEnumerable<Declaration> Members(Declaration output) => output.Range switch
    {
        null => [output],
        { First: Literal { Value: var first }, Last: Literal { Value: var last } } range
            when last - first is >= 0 and < MostOutputs => Enumerable.Range(0, (int)(last - first) + 1)
                .Select(k => new Literal(first + k))
                .Select(index => output with { Range = new IndexRange("", index, index, range.Line) }),
        _ => throw new FormulaException(
            output.Line,
            $"the outputs {Spelling.Quote(output.Name)} need a range of plain numbers, such as [i = 1..8], "
            + $"with at most {MostOutputs:N0} members"),
    };
}
