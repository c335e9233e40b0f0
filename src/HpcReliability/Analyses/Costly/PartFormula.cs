using HpcReliability.Compilation;
using HpcReliability.Jobs;

namespace HpcReliability.Analyses.Costly;

/// <summary>One part of a system, as the model's own formula of the variables and of uncertain outputs.</summary>
internal sealed class PartFormula
{
    // No margin is larger, so that its square is finite.
    private const double Certain = 1e12;

    // Where no output matters, the margin is this multiple of g: beyond doubt, yet in order of nearness to failure.
    private const double MarginOfFormula = 1e6;

    // In standard deviations, the largest and the smallest shift of an output that is tried across a switch.
    private const double WidestShift = 4, NarrowestShift = 0.2;

    // More outputs than this are shifted all together, as their errors mostly are.
    private const int MostShiftedApart = 8;

    private readonly Tape tape;
    private readonly double[] inputs, gradient;

    // The tape's inputs are the coordinates, and then these outputs.
    private readonly int[] outputs;
    private readonly int coordinates;

    // The places among the outputs of those that are shifted together; none if no switch depends on an output.
    private readonly int[][] shifted;
    private readonly double signOfUndefined;

    public PartFormula(TrueModel truth, int node)
    {
        Graph graph = truth.Model.Graph;
        tape = new Tape(graph, [node], truth.Outputs.ToHashSet());
        (inputs, gradient) = (new double[tape.Inputs.Length], new double[tape.Inputs.Length]);
        coordinates = tape.Inputs.Count(input => input < truth.Dimension);
        outputs = Array.ConvertAll(tape.Inputs[coordinates..], input => Array.IndexOf(truth.Outputs, input));
        bool switches = truth.NodesFrom(node, id => truth.NeedsCall(id) && !truth.Outputs.Contains(id))
            .Except(truth.Outputs).Any(id => truth.NeedsCall(id)
                && graph[id].Op is Op.Min or Op.Max or Op.Abs or Op.Less or Op.LessOrEqual or Op.Either or Op.Both);
        shifted = [.. Enumerable.Range(0, switches ? outputs.Length : 0)
            .Chunk(outputs.Length > MostShiftedApart ? outputs.Length : 1)];
        signOfUndefined = truth.Model.Fails(double.NaN) ? -1 : 1;
    }

    /// <summary>For each output that matters at a call, the value at which this part would just fail there.</summary>
    public List<(int Output, double Value)> CriticalValues(Observation call)
    {
        for (int k = 0; k < inputs.Length; k++)
        {
            inputs[k] = k < coordinates ? call.U[tape.Inputs[k]] : call.Outputs[outputs[k - coordinates]];
        }

        double g = Linearise();
        return [.. outputs.Select((output, k) => (output, Value: CriticalValue(k, g)))
            .Where(each => double.IsFinite(each.Value))];
    }

    /// <inheritdoc cref="Surrogate.Margins(PointSet)"/>
    public double[] Margins(PointSet points, Forecast[] all)
    {
        Forecast[] forecasts = Array.ConvertAll(outputs, output => all[output]);
        var margins = new double[points.Count];
        for (int p = 0; p < margins.Length; p++)
        {
            double margin = MarginAt(points, p, forecasts);
            margin = double.IsNaN(margin) ? signOfUndefined * Certain : margin;
            foreach (Forecast forecast in forecasts)
            {
                margin = forecast.Defined?[p] is not { } isDefined || double.IsNaN(isDefined) ? margin
                    : signOfUndefined < 0 ? Math.Min(margin, isDefined)
                    : Math.Max(margin, -isDefined);
            }

            margins[p] = Math.Clamp(margin, -Certain, Certain);
        }

        return margins;
    }

    // The reliability index of the part's sign, with the outputs' errors as the variables. It is exact for a g that
    // is linear in one output.
    private double MarginAt(PointSet points, int p, Forecast[] forecasts)
    {
        for (int k = 0; k < inputs.Length; k++)
        {
            inputs[k] = k < coordinates
                ? points.Values[tape.Inputs[k] * points.Count + p]
                : forecasts[k - coordinates].ValueAt(p, 0);
        }

        double g = Linearise(), squares = 0;
        for (int k = 0; k < forecasts.Length; k++)
        {
            double score = forecasts[k].ScoreOf(p, CriticalValue(k, g));
            squares += double.IsNaN(score) ? 0 : 1 / (score * score);
        }

        double size = squares > 0 ? 1 / Math.Sqrt(squares) : MarginOfFormula * (1 + Math.Abs(g));
        foreach (int[] group in shifted)
        {
            size = Math.Min(size, Math.Min(ShiftThatTurns(group, 1), ShiftThatTurns(group, -1)));
        }

        return g > 0 ? Math.Max(size, double.Epsilon) : g <= 0 ? -size : double.NaN;

        // A slope says nothing of what lies beyond a switch.
        double ShiftThatTurns(int[] group, int side)
        {
            double least = double.PositiveInfinity;
            for (double shift = WidestShift; shift > NarrowestShift; (least, shift) = (0.75 * shift, shift / 2))
            {
                Shift(group, side * shift);
                tape.Evaluate(inputs);
                if (tape.Output(0) > 0 == g > 0)
                {
                    break;
                }
            }

            Shift(group, 0);
            return least;
        }

        void Shift(int[] group, double score)
        {
            foreach (int k in group)
            {
                inputs[coordinates + k] = forecasts[k].ValueAt(p, score);
            }
        }
    }

    private double Linearise()
    {
        tape.Evaluate(inputs);
        if (outputs.Length > 0)
        {
            tape.Gradient(0, gradient);
        }

        return tape.Output(0);
    }

    private double CriticalValue(int k, double g) => inputs[coordinates + k] - g / gradient[coordinates + k];
}
