using HpcReliability.Approximations;
using HpcReliability.Compilation;
using HpcReliability.Sampling;

namespace HpcReliability.Models;

/// <summary>
/// Finds failures that exist only in double precision. Far in its tail a variable rounds to its bound or underflows to
/// 0, so g = bound - x, which can never fail, gives exactly 0 with a probability that sampling measures precisely.
/// </summary>
internal static class RoundingCheck
{
    private const int PointsTried = 16;

    // About 64 units in the last place, and where the maps begin to underflow.
    private const double RelativeResolution = 1e-14, Underflow = 1e-300;

    /// <summary>Whether some of the failures are safe once their stuck variables move by a rounding error.</summary>
    public static bool DecidesFailures(RunContext context, CompiledModel model, Cloud failures)
    {
        var evaluator = new ModelEvaluator(context, model);
        double passed = 0.5 / PointsTried;
        for (int i = 0; i < failures.Count; i++)
        {
            // Systematic resampling, so that points without weight are passed over.
            passed += failures.Weights[i];
            if (passed >= 1.0 / PointsTried)
            {
                passed %= 1.0 / PointsTried;
                if (IsSafeWhenMoved(evaluator, model, failures.Points[i]))
                {
                    return true;
                }
            }
        }

        return false;
    }

    private static bool IsSafeWhenMoved(ModelEvaluator evaluator, CompiledModel model, double[] u)
    {
        double[] x = evaluator.X(u), nearby = evaluator.X(Shifted(u, 0.01));
        double[]? low = null, high = null;
        bool hasMoved = false;
        for (int i = 0; i < x.Length; i++)
        {
            double resolution = RelativeResolution * Math.Abs(x[i]) + Underflow;
            if (Math.Abs(nearby[i] - x[i]) <= resolution)
            {
                low ??= evaluator.X(Shifted(new double[u.Length], -5));
                high ??= evaluator.X(Shifted(new double[u.Length], 5));
                if (low[i] != high[i])
                {
                    x[i] += Math.CopySign(resolution, low[i] / 2 + high[i] / 2 - x[i]);
                    hasMoved = true;
                }
            }
        }

        return hasMoved && GivenVariables.Evaluate(model, x, new[] { model.System })[model.System] > 0;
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
