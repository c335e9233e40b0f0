using HpcReliability.Approximations;
using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Sampling.Fitting;

/// <summary>
/// Laplace's approximation of the posterior at a design point. Several sharp measurements leave a region that is thin
/// in as many directions, which no chain or pilot finds by itself; but their gradients say which those are.
/// </summary>
/// <param name="budget">The run's.</param>
/// <param name="model">With <see cref="CompiledModel.Residuals"/>.</param>
/// <param name="inputs">The coordinates of the branch that is to be sampled.</param>
internal sealed class MeasuredGaussian(Budget budget, CompiledModel model, int[] inputs)
{
    // Of Gauss and Newton. They start on the edge of the region, where the residuals are already small.
    private const int Steps = 3;

    // The bound is drawn apart from the residuals, so it must be wider than they are for the variance to be small.
    private const double WiderBound = 1.25;

    // An axis with less precision than this beside the prior's is not worth its cost in every sample.
    private const double LeastPrecision = 0.05;

    private const double Dependent = 1e-8;
    private const int MostPoints = 8;

    private readonly ModelEvaluator evaluator = new(budget, model);
    private readonly int bound = Array.IndexOf(inputs, model.Dimension - 1);

    /// <summary>Null without several measurements: the band of a single one is found like any other.</summary>
    public static MeasuredGaussian? For(Budget budget, CompiledModel model, int[] inputs) =>
        model.Residuals.Length > 1 && inputs.Contains(model.Dimension - 1) ? new(budget, model, inputs) : null;

    /// <summary>In place of the components of unit variance on the design points.</summary>
    public List<Gaussian> On(List<Gaussian> points) =>
        [.. points.Take(MostPoints).TakeWhile(_ => !budget.MustStop).Select(At).OfType<Gaussian>()];

    private static double BoundAt(double squaredRadius) => -StandardNormal.QuantileOfLog(-squaredRadius / 2);

    private Gaussian? At(Gaussian point)
    {
        // A design point lies on the edge of the band. The likeliest residuals are this share of those there.
        double[] start = point.Mean, u = start;
        double edge = Math.Max(start[bound], 0);
        double share = edge * Math.Exp(StandardNormal.LogCdf(-edge) - StandardNormal.LogDensity(edge));
        double[] aim = Vectors.Scaled(Residuals(start), share);
        List<(double[] Direction, double Precision)> axes = [];
        double[][] slopes = [];
        for (int step = 0; step < Steps; step++)
        {
            double[] whole = Vectors.Scatter(u, inputs, model.Dimension), back = Vectors.Along(start, -1, u);
            slopes = Array.ConvertAll(model.Residuals, z => Vectors.Gather(evaluator.Gradient(z, whole), inputs));
            double[] misses = [.. Residuals(u).Select((z, j) => z + Vectors.Dot(slopes[j], back) - aim[j])];
            if (!double.IsNormal(slopes.Sum(slope => Vectors.Dot(slope, slope))) || !misses.All(double.IsFinite))
            {
                return null;
            }

            (axes, u) = (AxesOf(slopes), [.. start]);
            axes.ForEach(axis =>
                Vectors.AddScaled(u, -Pull(slopes, misses, axis.Direction) / (1 + axis.Precision), axis.Direction));
        }

        // The square of the bound is that of the residuals, a non-central chi-square, plus an exponential of mean 2.
        double[] residuals = Residuals(u), scale = [.. u.Select(_ => 1.0)];
        double freedom = axes.Sum(axis => axis.Precision / (1 + axis.Precision));
        double offCentre =
            axes.Sum(axis => Math.Pow(Pull(slopes, residuals, axis.Direction), 2) / (1 + axis.Precision));
        double squared = Vectors.Dot(residuals, residuals) + freedom + 1;
        u[bound] = BoundAt(squared);
        scale[bound] = WiderBound * (BoundAt(squared + Math.Sqrt(2 * freedom + 4 * offCentre + 4)) - u[bound]);
        PrincipalAxis[] narrow = [.. axes.Where(axis => axis.Precision > LeastPrecision)
            .Select(axis => new PrincipalAxis(axis.Direction, 1 / Math.Sqrt(1 + axis.Precision)))];
        return double.IsFinite(u[bound]) && scale[bound] > 0
            ? new Gaussian(point.Mass, u, scale, narrow).Rounded()
            : null;
    }

    /// <summary>The slope of half the sum of some residuals' squares, along a direction.</summary>
    private static double Pull(double[][] slopes, double[] residuals, double[] direction) =>
        slopes.Select((slope, j) => residuals[j] * Vectors.Dot(slope, direction)).Sum();

    /// <summary>The eigenvectors of JᵀJ, found within the span of the slopes, since that is usually small.</summary>
    private List<(double[] Direction, double Precision)> AxesOf(double[][] slopes)
    {
        List<double[]> basis = [];
        foreach (double[] slope in slopes.Where(slope => Vectors.Norm(slope) > 0))
        {
            Vectors.Extend(basis, Vectors.Scaled(slope, 1 / Vectors.Norm(slope)), Dependent);
        }

        double[][] columns = [.. basis.Select(unit => Array.ConvertAll(slopes, slope => Vectors.Dot(slope, unit)))];
        (double[] values, double[][] vectors) =
            SymmetricEigen.Decompose(Array.ConvertAll(columns, a => Array.ConvertAll(columns, b => Vectors.Dot(a, b))));
        return [.. values.Zip(vectors, (value, parts) =>
        {
            var direction = new double[inputs.Length];
            for (int k = 0; k < parts.Length; k++)
            {
                Vectors.AddScaled(direction, parts[k], basis[k]);
            }

            return (direction, Math.Max(value, 0));
        })];
    }

    private double[] Residuals(double[] u)
    {
        double[] whole = Vectors.Scatter(u, inputs, model.Dimension);
        return Array.ConvertAll(model.Residuals, z => evaluator.Value(z, whole));
    }
}
