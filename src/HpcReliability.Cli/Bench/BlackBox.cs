using System.Globalization;
using HpcReliability.Compilation;
using HpcReliability.Modeling;
using HpcReliability.Modeling.Formulas;
using HpcReliability.Text;

namespace HpcReliability.Cli.Bench;

/// <summary>Hides a problem's formulas, as a solver would that prints the system's g to five digits.</summary>
internal static class BlackBox
{
    public static Model Of(Model model)
    {
        CompiledModel compiled = model.Compiled;
        var tape = new Tape(compiled.Graph, [compiled.System], compiled.Variables.ToHashSet());
        int[] places = Array.ConvertAll(tape.Inputs, node => Array.IndexOf(compiled.Variables, node));
        var callee = new Callee("g", [], ["g"])
        {
            Function = x =>
            {
                tape.Evaluate(Array.ConvertAll(places, place => x[place]));
                CultureInfo culture = CultureInfo.InvariantCulture;
                return double.Parse(tape.Output(0).ToString("E4", culture), culture);
            },
        };
        var whole = new FormulaEntry(new Declaration("g", null, 0), "(black box)", null)
        {
            Code = (graph, x) => graph.Call(callee, 0, x),
        };
        return ModelCompiler.Compile(
            model.Definition with { LimitStates = [whole], System = null }, new ErrorLog(model.Source?.Name), model);
    }
}
