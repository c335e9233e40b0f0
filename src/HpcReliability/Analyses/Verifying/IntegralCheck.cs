using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Numerics;
using HpcReliability.Text;
using static HpcReliability.Execution.Findings;

namespace HpcReliability.Analyses.Verifying;

/// <summary>
/// Measures how far the failure surface moves when adaptive quadrature replaces the fixed rules of the integrals. A
/// move of d at the distance beta changes Pf by about (beta + 1) d of itself.
/// </summary>
internal sealed class IntegralCheck(Budget budget, CompiledModel model)
{
    // An error below this share of the standard error cannot move the result visibly. FORM and SORM have none.
    private const double HarmlessShareOfError = 0.25, UsualCov = 0.005;

    // Where g cannot be evaluated, since it calls a delegate: the relative error that an integral may have.
    private const double HarmlessForDelegate = 1e-6;

    // In operations, about half a second. At least one point is always tried.
    private const long MostWork = 50_000_000;

    private readonly HashSet<int> needed = [.. model.Graph.Needed(model.System)];
    private (double Error, Integral? Integral) worst;
    private bool isUnchecked;
    private long work;

    public void Report(Findings findings, List<double[]> failures, double? cov)
    {
        double harmless = HarmlessShareOfError * (cov > 0 ? cov.Value : UsualCov), sum = 0;
        int tried = 0;
        foreach (double[] point in failures.Count > 0 ? failures : [new double[model.Dimension]])
        {
            if (budget.MustStop || work > MostWork)
            {
                break;
            }

            (sum, tried) = (sum + ErrorOfPf(new Ray(model, point), harmless), tried + 1);
        }

        if (worst.Integral is { } integral && (model.IsBlackBox ? worst.Error > HarmlessForDelegate
            : sum > harmless * tried))
        {
            string place = integral.Line > 0 ? $" on line {integral.Line}" : "";
            string effect = model.IsBlackBox ? "may change Pf"
                : sum < tried / 2.0 ? $"changes Pf by up to {Percent(sum / tried)}"
                : "may change Pf altogether";
            findings.Doubt(
                WarningCodes.IntegralError,
                $"The integral over {Spelling.Quote(integral.Variable)}{place} is "
                + (worst.Error < 1 ? $"off by up to {Percent(worst.Error)}" : "far off or undefined")
                + $" with its {integral.Points} points, which {effect}. Look for a pole between its ends, split it at "
                + "any jump, kink or peak, or give it more points: integral(a = from..to, formula, points).");
        }
        else if (isUnchecked)
        {
            findings.Note(
                WarningCodes.IntegralError,
                "The error of an integral is not checked, since it depends on an outside solver. "
                + "Compare with a run that gives it more points: integral(a = from..to, formula, points).");
        }
    }

    /// <summary>The relative error of Pf that one ray shows, from above and to a factor of 2. At most 1.</summary>
    private double ErrorOfPf(Ray ray, double harmless)
    {
        if (model.IsBlackBox || ray.Crossing() is not var (distance, _))
        {
            return Agrees(ray, model.IsBlackBox ? ray.Length : 0) ? 0 : 1;
        }

        double error = harmless / 2;
        while (error < 1 && work <= 4 * MostWork
            && !(Agrees(ray, distance - error / (distance + 1)) && Agrees(ray, distance + error / (distance + 1))))
        {
            error *= 2;
        }

        return error < harmless ? 0 : Math.Min(error, 1);
    }

    /// <summary>Whether the rules and adaptive quadrature put a point on the same side of the surface.</summary>
    private bool Agrees(Ray ray, double distance)
    {
        double[] ruled = ray.At(distance), values = [.. ruled];
        Dictionary<int, double> corrections = [];
        foreach (Integral integral in model.Integrals.Where(integral => needed.Contains(integral.Node)))
        {
            (double value, double size, _) = UnitQuadrature.Adaptive(position =>
            {
                work += integral.Length;
                return integral.At(position, values);
            });
            if (double.IsNaN(ruled[integral.Node]))
            {
                isUnchecked |= model.IsBlackBox;
                continue;
            }

            double correction = corrections[integral.Node] = value - ruled[integral.Node];
            double error = correction == 0 ? 0 : double.IsFinite(correction) ? Math.Abs(correction) / size : 1;
            worst = error > worst.Error ? (error, integral) : worst;
        }

        // A correction is added, so that those of inner integrals reach the outer ones.
        for (int node = model.Dimension; node <= model.System; node++)
        {
            values[node] = NodeValues.Of(model.Graph, node, values) + corrections.GetValueOrDefault(node);
        }

        (double g, double exact) = (ruled[model.System], values[model.System]);
        return g <= 0 == exact <= 0 && double.IsNaN(g) == double.IsNaN(exact);
    }
}
