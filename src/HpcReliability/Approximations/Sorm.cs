using System.Numerics;
using HpcReliability.Approximations.HalfSpaces;
using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Approximations;

/// <summary>
/// The second-order reliability method: the probability beyond the paraboloid that fits a design point.
/// </summary>
internal static class Sorm
{
    // A factor 1 - beta * curvature this near zero is zero within the tolerance of the design point.
    private const double SmallestFactor = 1e-5;

    // The eigenvalues take the cube of this in operations: some seconds.
    private const int MostCurvatures = 2000;

    // Operations that the points beyond the nearest may take together: some tens of milliseconds.
    private const double WorkOfOtherPoints = 3e7;

    // A point without a second-order value may count with its first-order one, up to this share of the nearest's.
    private const double MinorShare = 0.01;

    /// <summary>The three formulas at the nearest design point, and Breitung's over all.</summary>
    public static SormResult Of(Budget budget, CompiledModel model, FormResult form)
    {
        if (form.DesignPoints is not [{ IsCorner: false } nearest, ..] || budget.MustStop)
        {
            return new SormResult();
        }

        using Budget.Scope phase = budget.Begin("finding the curvatures");
        SormResult sorm = At(budget, SurfaceAt(budget, model, nearest), nearest, model.Dimension);
        return form is { PfAllPoints: not null, Unlisted: null } && sorm.Breitung is { } pf && !model.IsBlackBox
            ? sorm with { PfAllPoints = OfAllPoints(budget, model, form, pf) }
            : sorm;
    }

    /// <summary>
    /// The three formulas for curvatures that are positive where the surface bends towards the origin.
    /// </summary>
    public static SormResult From(double beta, double[] curvatures) =>
        From(beta, z => Correction(z, curvatures)) with { Curvatures = curvatures };

    /// <summary>
    /// Each design point's plane is moved until it has the point's second-order probability, and the planes are united
    /// as in FORM (Der Kiureghian and Dakessian, 1998).
    /// </summary>
    private static double? OfAllPoints(Budget budget, CompiledModel model, FormResult form, double ofNearest)
    {
        var planes = new HalfSpace[form.DesignPoints.Count];
        double work = 0, least = MinorShare * StandardNormal.Cdf(-Math.Abs(form.Beta!.Value));
        bool isMoved = false;
        for (int k = 0; k < planes.Length; k++)
        {
            DesignPoint point = form.DesignPoints[k];
            double? pf = k == 0 ? ofNearest : null;
            if (k > 0 && !point.IsCorner && work < WorkOfOtherPoints && !budget.MustStop)
            {
                Evaluator surface = SurfaceAt(budget, model, point);
                double inputs = surface.Inputs.Length;
                work += surface.Tape.IsAffine ? 0 : inputs * (surface.Tape.Length + inputs * inputs);
                pf = work < WorkOfOtherPoints ? At(budget, surface, point, surface.Inputs.Length).Breitung : null;
            }

            if (pf is null && StandardNormal.Cdf(-Math.Abs(point.Beta)) > least)
            {
                return null;
            }

            double beta = pf is > 0 and < 1 ? -StandardNormal.Quantile(pf.Value) : point.Beta;
            planes[k] = new HalfSpace(beta, point.Alpha);
            isMoved |= Math.Abs(beta - point.Beta) > 1e-9;
        }

        return isMoved ? Form.PfOfAll(budget, planes, form.Beta < 0 ? -1 : 1) : form.PfAllPoints;
    }

    // The limit state that a point lies on has fewer variables than the system, and is often a plane.
    private static Evaluator SurfaceAt(Budget budget, CompiledModel model, DesignPoint point)
    {
        int mode = point.LimitStates is [var name] && model.Modes.Length > 1
            ? model.Names.Modes.TakeWhile(other => other != name).Count()
            : model.Modes.Length;
        return new Evaluator(budget, model.Graph, mode < model.Modes.Length ? model.Modes[mode] : model.System);
    }

    // None where g has no second derivatives. The list has one curvature for each of so many coordinates but one.
    private static SormResult At(Budget budget, Evaluator surface, DesignPoint point, int dimension)
    {
        double[] normal = new double[surface.Inputs.Length];
        surface.MoveTo(surface.Restrict(point.U));
        surface.Gradient(0, normal);
        double slope = Vectors.Normalize(normal);
        if (!double.IsNormal(slope))
        {
            return new SormResult();
        }

        var curvatures = new double[dimension - 1];
        if (surface.Tape.IsAffine)
        {
            return From(point.Beta, curvatures);
        }

        // The sign that makes a bend towards the origin positive, whichever side of this surface fails.
        double scale = (Vectors.Dot(normal, surface.Restrict(point.Alpha)) > 0 == point.Beta < 0 ? -1 : 1) / slope;
        if (normal.Length > MostCurvatures)
        {
            return !surface.Tape.HasCalls && DiagonalHessian.At(surface, scale, normal) is { } diagonal
                ? From(point.Beta, diagonal.Correction)
                : new SormResult();
        }

        if (surface.Hessian([scale], lowerTriangle: true) is not { } hessian)
        {
            return new SormResult();
        }

        // The reflection that takes the normal to the last axis leaves the tangent plane in the others.
        SymmetricEigen.ToMirror(normal);
        SymmetricEigen.Reflect(hessian, normal);
        if (SymmetricEigen.Values(hessian[..^1], () => budget.MustStop) is not { } values)
        {
            return new SormResult();
        }

        values.CopyTo(curvatures, 0);
        Array.Sort(curvatures);
        Array.Reverse(curvatures);
        return From(point.Beta, curvatures);
    }

    private static SormResult From(double beta, Func<Complex, Complex> correction)
    {
        // The formulas give the side away from the origin, which is the safe one if beta is negative.
        double distance = Math.Abs(beta), tail = StandardNormal.Cdf(-distance);
        double hazard = Math.Exp(-distance * distance / 2 - StandardNormal.LogCdf(-distance)) / Math.Sqrt(2 * Math.PI);
        double breitung = correction(distance).Real;
        double second = breitung - correction(distance + 1).Real;
        double third = (distance + 1) * (breitung - correction(new Complex(distance, 1)).Real);
        return new SormResult
        {
            Breitung = Probability(breitung),
            Hohenbichler = Probability(correction(hazard).Real),
            Tvedt = Probability(breitung + (distance - hazard) * (second + third)),
        };

        double? Probability(double factor) =>
            factor > 0 && factor * tail < 1 ? (beta < 0 ? 1 - factor * tail : factor * tail) : null;
    }

    // The product of (1 - z * curvature)^(-1/2); NaN if a factor is not positive.
    private static Complex Correction(Complex z, double[] curvatures)
    {
        Complex logarithm = 0;
        foreach (double curvature in curvatures)
        {
            Complex factor = 1 - z * curvature;
            logarithm += factor.Real > SmallestFactor ? Complex.Log(factor) : Complex.NaN;
        }

        return Complex.Exp(-logarithm / 2);
    }
}
