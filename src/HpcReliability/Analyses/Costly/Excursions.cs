using HpcReliability.Compilation;
using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Costly;

/// <summary>
/// A rare condition in the model's formulas, such as an accident, may give the solver an input that no call has had.
/// No slope leads there, so the formula is searched for such points, which needs no call.
/// </summary>
internal sealed class Excursions(TrueModel truth, Surrogate surrogate, Survey survey)
{
    // An input is new if it lies this share of the range so far beyond either end. Each gets so many calls.
    private const double Beyond = 0.25;
    private const int CallsOfEach = 3;

    // One that is rarer than this share of Pf cannot show in the result, even if it always fails.
    private const double Negligible = 0.01;

    public List<double[]> Find(double pf) => [.. surrogate.SwitchingInputs.TakeWhile(_ => !truth.IsStopped)
        .SelectMany(input => Of(input, Negligible * pf))];

    private double[][] Of(int input, double probability)
    {
        var tape = new Tape(truth.Model.Graph, [input]);
        double[] values = [.. surrogate.Known.Select(call =>
        {
            tape.Evaluate(Vectors.Gather(call.U, tape.Inputs));
            return tape.Output(0);
        }).Where(double.IsFinite).DefaultIfEmpty()];
        (double least, double most) = (values.Min(), values.Max());
        double gap = Math.Max(Beyond * (most - least), 1e-9 * Math.Abs(most) + 1e-100);
        Node x = truth.Model.Graph.Copy().NodeAt(input);
        return [.. ((Node[])[most + gap - x, x - (least - gap)])
            .SelectMany(side => survey.PointsBelowZero(truth.Model, side, probability, CallsOfEach))];
    }
}
