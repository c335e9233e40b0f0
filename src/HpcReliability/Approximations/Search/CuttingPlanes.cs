using HpcReliability.Compilation.Branches;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Approximations.Search;

/// <summary>
/// Finishes a search that is stuck on a ridge of g: a kink, many kinks or the tip of a cone. It keeps the tangent
/// planes of earlier points and steps to the nearest point behind all of them, so it needs no formula for the ridge.
/// </summary>
internal static class CuttingPlanes
{
    // Planes whose unit normals are this near count as one side of the ridge.
    private const double SameSide = 1e-2;

    /// <summary>The point and the normals of the planes that hold it; null if the steps do not settle.</summary>
    public static (double[] U, List<double[]> Normals)? Settle(
        Budget budget, Evaluator evaluator, Constraint[] constraints, double[] start)
    {
        bool isCostly = evaluator.Tape.HasCalls;
        double size = Math.Max(1, Vectors.Norm(start)), tolerance = (isCostly ? 1e-3 : 1e-7) * size;
        List<Plane> planes = [];
        double[] u = start;
        for (int left = isCostly ? 20 : Math.Min(60 + 15 * u.Length, 400); left > 0 && !budget.MustStop; left--)
        {
            if (Linearization.At(evaluator, constraints, u) is not { } here || Vectors.Distance(u, start) > 2 * size)
            {
                return null;
            }

            for (int i = 0; i < constraints.Length; i++)
            {
                planes.Add(new Plane(here, i));
            }

            double[] gaps = [.. planes.ConvertAll(plane => plane.GapAt(here))];
            QpSubproblem step = QpSubproblem.Solve(u, gaps, [.. planes.ConvertAll(plane => plane.Normal)]);
            if (step.IsContradictory)
            {
                return null;
            }

            u = Vectors.Along(u, 1, step.Step);
            List<double[]> holding = [];
            for (int j = 0; j < planes.Count; j++)
            {
                planes[j].Idle = step.Multipliers[j] > 0 ? 0 : planes[j].Idle + 1;
                if (planes[j].Idle == 0 && !Vectors.AnyNear(holding, planes[j].Normal, SameSide))
                {
                    holding.Add(planes[j].Normal);
                }
            }

            if (Math.Max(Vectors.Norm(step.Step), here.Violation) <= tolerance)
            {
                return holding.Count > 1 ? (u, holding) : null;
            }

            planes.RemoveAll(plane => plane.Idle > 4 + 2 * u.Length);
        }

        return null;
    }

    private sealed class Plane(Linearization source, int constraint)
    {
        public double[] Normal => source.Normals[constraint];

        /// <summary>For how many steps it has not mattered.</summary>
        public int Idle { get; set; }

        // Where the region is not convex, an old plane cuts into it. So it is moved back by twice as much as it errs,
        // and always a little if it was made far away, so that only planes from nearby can hold the final point.
        public double GapAt(Linearization here)
        {
            double own = source.Gaps[constraint] + Vectors.Dot(Normal, here.U) - Vectors.Dot(Normal, source.U);
            double actual = here.Gaps[constraint] * source.Scales[constraint] / here.Scales[constraint];
            double distance = Vectors.Distance(source.U, here.U);
            return double.IsFinite(actual) ? actual - Math.Max(Math.Abs(own - actual), 0.02 * distance * distance) : -1;
        }
    }
}
