using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Approximations.HalfSpaces;

/// <summary>
/// The probability of an intersection of half-spaces, by Genz's separation of variables: in a suitable basis each
/// coordinate is bounded by the earlier ones alone. Botev's tilt keeps the weights even far out in the tail.
/// </summary>
internal sealed class Polyhedron
{
    // A face with less variance than this left is a combination of the earlier ones.
    private const double Dependent = 1e-12;

    // In about nanoseconds: drawing one coordinate between its bounds, and one term of a face's product.
    private const double CostOfDraw = 200, CostOfTerm = 0.25;

    // The hazard is bound + 1 / bound out here, and a difference of logs that are 5e7 in size would be no closer.
    private const double FarBound = 1e4;

    // Any tilt gives the same mean, so a rough one will do. A sweep costs the square of the number of faces.
    private const double TiltTolerance = 1e-4, WorkOfTilt = 1e8;
    private const int MostSweeps = 200, NewtonSteps = 12;

    // The faces that bound each coordinate, scaled so that their last coefficient is 1 or -1.
    private readonly List<List<Face>> facesOf = [];
    private readonly Budget budget;
    private readonly double[] z;
    private readonly int faceCount;

    /// <param name="budget">Ends the work, with an exception, if it must stop.</param>
    /// <param name="betas">Each mode's beta.</param>
    /// <param name="correlations">The modes' correlations.</param>
    /// <param name="sides">1 for a mode that fails, -1 for one that holds, 0 for one that is left out.</param>
    public Polyhedron(Budget budget, double[] betas, double[][] correlations, int[] sides)
    {
        this.budget = budget;
        List<int> open = [];
        for (int i = 0; i < sides.Length; i++)
        {
            open.AddRange(sides[i] != 0 ? [i] : []);
        }

        faceCount = open.Count;
        z = new double[faceCount];
        var rows = new double[sides.Length][];
        var variances = new double[sides.Length];
        open.ForEach(i => (rows[i], variances[i]) = (new double[faceCount], 1));

        // Cholesky's method, taking next the face that is least likely if the earlier coordinates are at their means.
        for (int k = 0; open.Count > 0; k++)
        {
            budget.ThrowIfSpent();
            (int pivot, double bound) = (-1, double.NegativeInfinity);
            foreach (int i in open)
            {
                double own = (sides[i] * betas[i] - Vectors.Dot(z.AsSpan(0, k), rows[i])) / Math.Sqrt(variances[i]);
                (pivot, bound) = own > bound ? (i, own) : (pivot, bound);
            }

            z[k] = Hazard(bound);
            double spread = Math.Sqrt(variances[pivot]);
            facesOf.Add([]);
            foreach (int i in open.ToArray())
            {
                double covariance = sides[i] * sides[pivot] * correlations[i][pivot];
                double last = i == pivot
                    ? spread
                    : (covariance - Vectors.Dot(rows[i].AsSpan(0, k), rows[pivot])) / spread;
                rows[i][k] = last;
                variances[i] -= last * last;
                if (i == pivot || variances[i] < Dependent)
                {
                    double scale = 1 / Math.Abs(last);
                    facesOf[k].Add(
                        new Face(Vectors.Scaled(rows[i].AsSpan(0, k + 1), scale), sides[i] * betas[i] * scale));
                    open.Remove(i);
                }
            }
        }
    }

    private int Rank => facesOf.Count;

    /// <summary>The probability and its standard error.</summary>
    /// <param name="tolerance">The relative error to aim at.</param>
    /// <param name="beside">What the probability will be added to.</param>
    /// <param name="sharing">How many integrals share the work.</param>
    public (double Value, double Error) Probability(double tolerance, double beside, int sharing)
    {
        double[] tilt = Tilt(), none = new double[Rank];
        double cost = sharing * (CostOfDraw + Rank * (CostOfDraw + faceCount * CostOfTerm));
        int dimension = Math.Max(0, Rank - 1);

        // Any tilt gives the same mean. Where the faces nearly coincide, the best one is hard to find and none is
        // safer.
        var tilted = Lattice.Integrate(budget, w => Weight(w, tilt), dimension, cost, 1, beside);
        var plain = Lattice.Integrate(budget, w => Weight(w, none), dimension, cost, 1, beside);
        double[] better = plain.Error / plain.Mean < tilted.Error / tilted.Mean || !(tilted.Mean > 0) ? none : tilt;
        return Lattice.Integrate(budget, w => Weight(w, better), dimension, cost, tolerance, beside);
    }

    // The mean of a standard normal variable that exceeds a bound.
    private static double Hazard(double bound) => bound > FarBound
        ? bound
        : Math.Exp(StandardNormal.LogDensity(bound) - StandardNormal.LogCdf(-bound));

    private double Weight(double[] uniforms, double[] tilt)
    {
        double logWeight = 0;
        for (int k = 0; k < Rank && logWeight > double.NegativeInfinity; k++)
        {
            double lower = double.NegativeInfinity, upper = double.PositiveInfinity;
            foreach (Face face in facesOf[k])
            {
                double rest = face.Bound - Vectors.Dot(z.AsSpan(0, k), face.Row);
                (lower, upper) = face.Row[k] > 0 ? (Math.Max(lower, rest), upper) : (lower, Math.Min(upper, -rest));
            }

            (double drawn, double mass) =
                Multinormal.Between(lower - tilt[k], upper - tilt[k], k < Rank - 1 ? uniforms[k] : 0.5);
            z[k] = tilt[k] + drawn;
            logWeight += Math.Log(mass) + tilt[k] * (tilt[k] / 2 - z[k]);
        }

        return Math.Exp(logWeight);
    }

    // The saddle point of the log weight. With one push h for each face, the typical point is the sum of h times the
    // face's row, and each push is the mean excess that its face forces. The pushes are found one at a time.
    private double[] Tilt()
    {
        double[] typical = new double[Rank], tilt = new double[Rank], pushes = new double[faceCount];
        int sweeps = (int)Math.Clamp(WorkOfTilt / (faceCount * (double)faceCount + 1), 1, MostSweeps);
        for (double moved = 1; moved > TiltTolerance && sweeps > 0; sweeps--)
        {
            int index = 0;
            moved = 0;
            foreach (Face face in facesOf.SelectMany(faces => faces))
            {
                double squared = Vectors.Dot(face.Row, face.Row);
                double left = face.Bound - Vectors.Dot(face.Row, typical) + squared * pushes[index];
                double bound = left > 0 ? left / squared : left;
                for (int step = 0; step < NewtonSteps; step++)
                {
                    double hazard = Hazard(bound), slope = Math.Clamp(hazard * (hazard - bound), 0, 1);
                    bound -= (bound + (squared - 1) * hazard - left) / (1 + (squared - 1) * slope);
                }

                double change = Hazard(bound) - pushes[index];
                pushes[index++] += change;
                Vectors.AddScaled(typical.AsSpan(0, face.Row.Length), change, face.Row);
                Vectors.AddScaled(tilt.AsSpan(0, face.Row.Length - 1), change, face.Row);
                moved = Math.Max(moved, Math.Abs(change) * Math.Sqrt(squared));
            }
        }

        return tilt;
    }

    // The points z with Row . z of at least Bound.
    private sealed record Face(double[] Row, double Bound);
}
