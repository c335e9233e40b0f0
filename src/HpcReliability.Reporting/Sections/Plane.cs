using HpcReliability.Approximations;
using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Numerics;

namespace HpcReliability.Reporting.Sections;

/// <summary>A plane in standard normal space, with orthonormal axes.</summary>
internal sealed record Plane(double[] Origin, double[] First, double[] Second)
{
    private const int PowerSteps = 60;

    /// <summary>Along two coordinates, with all the others as at a point.</summary>
    public static Plane OfCoordinates(int first, int second, IReadOnlyList<double> through) => new(
        [.. through.Select((u, i) => i == first || i == second ? 0 : u)], Unit(first, through.Count),
        Unit(second, through.Count));

    /// <summary>
    /// The plane through the origin and the nearest design point that shows best where FORM goes wrong: it also holds
    /// the next design point or, if there is none, the direction of the strongest curvature.
    /// </summary>
    /// <param name="context">Counts the calls of g.</param>
    /// <param name="model">It has at least two variables.</param>
    /// <param name="points">At least one.</param>
    /// <param name="leading">The two or more variables that matter most.</param>
    /// <param name="nameOf">What to call a design point.</param>
    public static (Plane Plane, string SecondAxis) ThatMatters(
        RunContext context, CompiledModel model, IReadOnlyList<DesignPoint> points, IEnumerable<int> leading,
        Func<DesignPoint, string> nameOf)
    {
        double[] first = [.. points[0].Alpha], origin = new double[first.Length];
        foreach (DesignPoint other in points.Skip(1))
        {
            if (Across(first, [.. other.Alpha]) is { } towards)
            {
                return (new Plane(origin, first, towards), $"towards {nameOf(other)}");
            }
        }

        if (StrongestCurvature(context, model, points[0], first) is { } bent)
        {
            return (new Plane(origin, first, bent), "across, along the strongest curvature");
        }

        // A corner has no curvature. It shows best where g changes most along FORM's plane.
        var evaluator = new ModelEvaluator(context.Budget, model);
        double[] point = [.. points[0].U];
        double[] sharpest = leading.Select(i => Across(first, Unit(i, first.Length))).OfType<double[]>().MaxBy(side =>
            Math.Abs(evaluator.G(Vectors.Along(point, 1, side))) +
                Math.Abs(evaluator.G(Vectors.Along(point, -1, side))))!;
        return (new Plane(origin, first, sharpest), "across");
    }

    public double[] At(double a, double b) => Vectors.Along(Vectors.Along(Origin, a, First), b, Second);

    public (double X, double Y) Project(IReadOnlyList<double> u)
    {
        double[] point = [.. u];
        return (Vectors.Dot(point, First), Vectors.Dot(point, Second));
    }

    /// <summary>Whether a point lies in the plane, as nearly as a plot can show.</summary>
    public bool Holds(IReadOnlyList<double> u)
    {
        (double a, double b) = Project(u);
        return Vectors.Distance(At(a, b), [.. u]) < 0.05;
    }

    private static double[] Unit(int coordinate, int dimension)
    {
        double[] unit = new double[dimension];
        unit[coordinate] = 1;
        return unit;
    }

    // The unit vector along what is new in a direction; null if next to nothing is.
    private static double[]? Across(double[] axis, double[] direction)
    {
        Vectors.Normalize(direction);
        Vectors.Orthogonalize(direction, [axis]);
        return Vectors.Normalize(direction) is > 1e-3 and < 2 ? direction : null;
    }

    // Power iteration on the Hessian within the tangent plane. A plot needs no more than a rough direction.
    private static double[]? StrongestCurvature(
        RunContext context, CompiledModel model, DesignPoint point, double[] normal)
    {
        var evaluator = new Evaluator(context.Budget, model.Graph, model.System);
        evaluator.MoveTo(evaluator.Restrict(point.U));
        double[] product = new double[evaluator.Inputs.Length];
        double[]? direction = point.IsCorner
            ? null
            : Across(normal, [.. normal.Select((_, i) => Math.Cos(1 + 2.4 * i))]);
        for (int step = 0; step < PowerSteps && direction is not null; step++)
        {
            evaluator.HessianTimes([1], evaluator.Restrict(direction), product);
            direction = Across(normal, evaluator.Expand(product, normal.Length));
        }

        return direction;
    }
}
