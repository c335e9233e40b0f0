using HpcReliability.Numerics;

namespace HpcReliability.Approximations.Search;

/// <summary>
/// The step d that minimises u'd + d'Bd/2 while every gap + normal'd stays at most zero. It is found in the dual, by
/// Lawson and Hanson's active-set method, which adds the most violated constraint until none is left.
/// </summary>
/// <param name="Step">The step; the least-squares compromise if the constraints contradict each other.</param>
/// <param name="Multipliers">Each constraint's Lagrange multiplier.</param>
internal sealed record QpSubproblem(double[] Step, double[] Multipliers)
{
    // Keeps the dual definite when normals are parallel, or more numerous than the coordinates.
    private const double Ridge = 1e-11;

    /// <summary>Whether no step meets all the constraints. Only the ridge then keeps the multipliers finite.</summary>
    public bool IsContradictory => Array.Exists(Multipliers, multiplier => multiplier > 1e-3 / Ridge);

    public static QpSubproblem Solve(double[] u, double[] gaps, double[][] normals, IHessian? curvature = null)
    {
        double[] free = Vectors.Scaled(curvature?.InverseTimes(u) ?? u, -1), step = free;
        var multipliers = new double[gaps.Length];
        var pulls = new double[gaps.Length][];
        List<int> active = [];
        var factor = new Cholesky();
        for (int round = 0; round < 3 * gaps.Length && active.Count <= u.Length; round++)
        {
            if (MostViolated(step) is not (>= 0 and int next))
            {
                break;
            }

            pulls[next] ??= curvature?.InverseTimes(normals[next]) ?? normals[next];
            active.Add(next);
            do
            {
                if (!Refactor())
                {
                    return new QpSubproblem(step, multipliers);
                }
            }
            while (!Advance());

            step = [.. free];
            foreach (int i in active)
            {
                Vectors.AddScaled(step, -multipliers[i], pulls[i]);
            }
        }

        return new QpSubproblem(step, multipliers);

        int MostViolated(double[] d)
        {
            int worst = -1;
            double largest = active.Count == 0 ? 0 : 1e-9 * (1 + Vectors.Norm(u) + Vectors.Norm(d));
            for (int i = 0; i < gaps.Length; i++)
            {
                double violation = multipliers[i] > 0 ? 0 : gaps[i] + Vectors.Dot(normals[i], d);
                (worst, largest) = violation > largest ? (i, violation) : (worst, largest);
            }

            return worst;
        }

        bool Refactor()
        {
            while (factor.Size < active.Count)
            {
                var row = new double[factor.Size + 1];
                for (int j = 0; j < row.Length; j++)
                {
                    row[j] = Vectors.Dot(normals[active[factor.Size]], pulls[active[j]]);
                }

                row[^1] *= factor.Size == 0 ? 1 : 1 + Ridge;
                if (!factor.Append(row))
                {
                    return false;
                }
            }

            return true;
        }

        // Moves the multipliers towards the solution for the active set; false if one reached zero and was dropped.
        bool Advance()
        {
            var goal = new double[active.Count];
            for (int j = 0; j < goal.Length; j++)
            {
                goal[j] = gaps[active[j]] + Vectors.Dot(normals[active[j]], free);
            }

            factor.Solve(goal);
            (double share, int blocking) = (1, -1);
            for (int j = 0; j < goal.Length; j++)
            {
                double now = multipliers[active[j]], allowed = now / (now - goal[j]);
                (share, blocking) = goal[j] < 0 && allowed <= share ? (allowed, j) : (share, blocking);
            }

            for (int j = 0; j < goal.Length; j++)
            {
                multipliers[active[j]] += share * (goal[j] - multipliers[active[j]]);
            }

            if (blocking >= 0)
            {
                multipliers[active[blocking]] = 0;
                active.RemoveAt(blocking);
                factor.Truncate(blocking);
            }

            return blocking < 0;
        }
    }
}
