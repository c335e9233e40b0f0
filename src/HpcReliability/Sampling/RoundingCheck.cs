using HpcReliability.Approximations;
using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;

namespace HpcReliability.Sampling;

/// <summary>
/// Finds failures that exist only in double precision. Far in its tail a variable rounds to its bound or underflows to
/// 0, so g = bound - x, which can never fail, gives exactly 0 with a probability that sampling measures precisely.
/// So does a formula that only approaches 0, such as 1 - tanh(x).
/// </summary>
internal static class RoundingCheck
{
    private const int PointsTried = 16;

    // About 64 units in the last place, and where the maps begin to underflow.
    private const double RelativeResolution = 1e-14, Underflow = 1e-300;

    public static void Report(Findings findings, RunContext context, CompiledModel model, WeightedParticles failures)
    {
        if (failures.Count > 0 && !context.MustStop && DecidesFailures(context, model, failures))
        {
            findings.Doubt(
                WarningCodes.RoundingDecides,
                "Samples fail only because a variable or a formula rounds to its limit in double precision. "
                + "Pf is too high, and may be 0: check that g <= 0 can be reached, or rescale the variable.");
        }
    }

    /// <summary>Whether some of the failures are safe once all that is stuck moves by a rounding error.</summary>
    private static bool DecidesFailures(RunContext context, CompiledModel model, WeightedParticles failures)
    {
        var evaluator = new ModelEvaluator(context.Budget, model);
        var formulas = new GivenVariables(model, new List<int> { model.System });
        double passed = 0.5 / PointsTried;
        for (int i = 0; i < failures.Count; i++)
        {
            // Systematic resampling, so that points without weight are passed over.
            passed += failures.Weights[i];
            if (passed >= 1.0 / PointsTried)
            {
                passed %= 1.0 / PointsTried;
                double[] x = UnstuckVariables(evaluator, failures.Points[i], model.Maps?.Stepped ?? []);

                // A branch may hold more than the failures, as where a ramp stands for the steps of a floor.
                if (formulas.Evaluate(x, Unstuck)[model.System] > 0
                    && !(context.Host.Evaluate(model, PointSet.Of(model.Dimension, [failures.Points[i]]))[0] > 0))
                {
                    return true;
                }
            }
        }

        return false;
    }

    // A result that has reached a limit, or swallowed an operand, takes a small step to the side of the exact one.
    private static double Unstuck(Op op, double a, double b, double result) => op switch
    {
        _ when !double.IsFinite(a) || !double.IsFinite(b) => result,
        Op.Exp or Op.Pow when result == 0 && a != 0 => Math.CopySign(Underflow, result),
        Op.Multiply or Op.Divide when result == 0 && a != 0 && b != 0 => Math.CopySign(Underflow, result),
        Op.Exp or Op.Cosh when double.IsInfinity(result) => 1 / Underflow,
        Op.Tanh or Op.Sin or Op.Cos when Math.Abs(result) == 1 && a != 0 => Step(result, -result),
        Op.Atan when Math.Abs(result) == Math.PI / 2 => Step(result, -result),
        >= Primitive.First when Primitive.Of(op) is { IsEven: false, Range: var (from, to) }
            && (result == from || result == to) => result == 0 ? Underflow : Step(result, result == from ? 1 : -1),
        Op.Add or Op.Subtract when result == a && b != 0 => Step(result, op == Op.Add ? b : -b),
        Op.Add or Op.Subtract when result == (op == Op.Add ? b : -b) && a != 0 => Step(result, a),
        _ => result,
    };

    private static double Step(double value, double direction) =>
        direction > 0 ? Math.BitIncrement(value) : Math.BitDecrement(value);

    // A variable that no longer follows u moves towards the middle of its distribution, unless it is meant to stand.
    private static double[] UnstuckVariables(ModelEvaluator evaluator, double[] u, int[] stepped)
    {
        double[] x = evaluator.X(u), nearby = evaluator.X(Shifted(u, 0.01));
        double[]? low = null, high = null;
        for (int i = 0; i < x.Length; i++)
        {
            double resolution = RelativeResolution * Math.Abs(x[i]) + Underflow;
            if (Math.Abs(nearby[i] - x[i]) <= resolution && !stepped.Contains(i))
            {
                low ??= evaluator.X(Shifted(new double[u.Length], -5));
                high ??= evaluator.X(Shifted(new double[u.Length], 5));
                if (low[i] != high[i])
                {
                    x[i] += Math.CopySign(resolution, low[i] / 2 + high[i] / 2 - x[i]);
                }
            }
        }

        return x;
    }

    private static double[] Shifted(double[] u, double step)
    {
        double[] shifted = new double[u.Length];
        for (int i = 0; i < u.Length; i++)
        {
            shifted[i] = u[i] + step;
        }

        return shifted;
    }
}
