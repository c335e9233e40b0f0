using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Sampling.Fitting;

/// <summary>
/// Fits one normal component to weighted points. Every fitted number that is only noise multiplies the variance of
/// importance sampling, so it changes only what the points show beyond doubt. It errs on the wide side, since a
/// component that is too wide costs a little, and one that is too narrow gives heavy-tailed weights.
/// </summary>
internal sealed class GaussianFit
{
    /// <summary>Up to here a full covariance matrix is fitted, and above it mainly the diagonal.</summary>
    public const int FewDimensions = 12;

    // Eigenvectors cost the cube of the dimension, and every axis costs each sample two dot products.
    private const int CorrelationsUpTo = 200, MostAxes = 48;

    // In standard errors: chance passes it in one coordinate of 2000.
    private const double Significant = 3.5;

    // A variance within exp(0.25) of the right one costs under 5%, which does not pay for an axis.
    private const double SmallestLogVariance = 0.25;

    // The density along a coordinate is expanded in powers of u, which loses digits sooner than that along an axis.
    private const double SmallestScale = 0.002, SmallestFactor = 2e-7;

    // Across an axis that is narrower than this, as across a thin band, the points leave no doubt about the mean.
    private const double Narrow = 0.1;

    // A scatter that is too wide by a small share r costs at most a factor 1 + 2 r^2. Each of n factors gets this share
    // over sqrt(n), so together they cost at most 2.7. One that is above 1 already has safe tails, and gets less.
    private const double Room = 0.7, RoomOfWide = 0.25;

    // A coordinate with less variance than this may be cut off by the failure surface.
    private const double CutOffVariance = 0.9;

    // The log of a sample variance has variance 2 / n for normal points, and more for those that are cut off. Scatters
    // that differ by less than the least error gain too little to be told apart.
    private const double LogVarianceNoise = 3, LeastLogVarianceError = 0.03;

    // A median is a quarter noisier than a mean, here with a margin. Ignoring a common log variance c costs about
    // dimension * c^2 / 2: an eighth at the least effect.
    private const double MedianNoise = 1.5, LeastCommonEffect = 0.5;

    // By chance, n points give scatters within sqrt(dimension / n) of 1, here with a margin. With fewer than 4 points
    // a dimension that band reaches below 1/2, and hardly an axis could stand out.
    private const double ChanceMargin = 1.2, PointsPerDimension = 4, NarrowestByChance = 1e-3;

    // In effective points. A variance is drawn towards 1 as if by so many more.
    private const double FewestForMean = 5, FewestForShape = 30, PriorPoints = 10;

    private readonly List<double[]> points;
    private readonly double[] weights;
    private readonly int dimension;
    private readonly double effective;
    private readonly double[] mean;
    private readonly double[] variance;

    // The part of the variance that lies on the mean's far side from the origin.
    private readonly double[] outward;

    public GaussianFit(List<double[]> points, List<double> weights, double independence)
    {
        (this.points, this.weights, dimension) = (points, [.. weights], points[0].Length);
        double total = 0;
        weights.ForEach(weight => total += weight);
        Vectors.Scale(this.weights, 1 / total);
        effective = Math.Max(1, independence / Vectors.Dot(this.weights, this.weights));
        (mean, variance, outward) = (new double[dimension], new double[dimension], new double[dimension]);
        for (int p = 0; p < points.Count; p++)
        {
            Vectors.AddScaled(mean, this.weights[p], points[p]);
        }

        for (int p = 0; p < points.Count; p++)
        {
            double[] point = points[p];
            for (int i = 0; i < dimension; i++)
            {
                double offset = point[i] - mean[i], square = this.weights[p] * offset * offset;
                variance[i] += square;
                outward[i] += offset * mean[i] > 0 ? square : 0;
            }
        }
    }

    /// <summary>The mean, drawn towards an earlier one as far as the points leave it in doubt.</summary>
    public double[] Mean(double[] earlier)
    {
        double[] change = Vectors.Along(mean, -1, earlier);
        double prior = PriorPoints / effective;
        double[] errors = Array.ConvertAll(variance, v => Math.Sqrt((v + prior) / (1 + prior) / effective));
        return Vectors.Along(earlier, 1, Denoised(change, errors));
    }

    public Gaussian Improve(Gaussian earlier, double mass)
    {
        if (effective < FewestForShape)
        {
            return earlier with { Mass = mass, Mean = effective < FewestForMean ? earlier.Mean : Mean(earlier.Mean) };
        }

        double[]? scale = dimension <= FewDimensions ? null : Scales();
        List<PrincipalAxis> axes = dimension <= CorrelationsUpTo && effective > PointsPerDimension * dimension
            ? Axes(scale)
            : [];

        int factors = axes.Count + (scale is null ? 0 : Array.FindAll(scale, s => s != 1).Length);
        double room = Room / Math.Sqrt(Math.Max(factors, 1));
        double WithRoom(double factor, double smallest) =>
            factor > 1 ? factor * (1 + room * RoomOfWide) : Math.Clamp(factor * (1 + room), smallest, 1);

        scale = scale is null ? null : Array.ConvertAll(scale, s => WithRoom(s, SmallestScale));
        double[] centre = Mean(earlier.Mean);
        foreach ((double[] direction, _) in axes.FindAll(axis => axis.Factor < Narrow))
        {
            Vectors.AddScaled(centre, Vectors.Dot(mean, direction) - Vectors.Dot(centre, direction), direction);
        }

        return new Gaussian(
            mass,
            centre,
            scale is null || Array.TrueForAll(scale, s => s == 1) ? null : scale,
            [.. axes.ConvertAll(
                s => s with { Factor = WithRoom(s.Factor, SmallestFactor) }).FindAll(s => s.Factor != 1)]);
    }

    /// <summary>Keeps the values that stand out, and shrinks the rest together by the James-Stein factor.</summary>
    private static double[] Denoised(double[] values, double[] errors)
    {
        double squares = 0, count = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double z = values[i] / errors[i];
            (squares, count) = Math.Abs(z) < Significant ? (squares + z * z, count + 1) : (squares, count);
        }

        // Noise alone gives a chi-square sum, of mean count and variance 2 * count.
        double factor = squares > count + 2 * Math.Sqrt(2 * count) ? 1 - count / squares : 0;
        double[] kept = new double[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            kept[i] = Math.Abs(values[i]) < Significant * errors[i] ? factor * values[i] : values[i];
        }

        return kept;
    }

    /// <summary>Each coordinate's standard deviation: a level common to all, and what stands out from it.</summary>
    private double[] Scales()
    {
        double[] logs = new double[dimension];
        for (int i = 0; i < dimension; i++)
        {
            // A coordinate that is cut off on one side keeps its long tail on the other, and that must be covered.
            double covering = Math.Max(variance[i], variance[i] < CutOffVariance ? 2 * outward[i] : 0);
            logs[i] = Math.Log(Math.Max(covering, SmallestScale * SmallestScale));
        }

        double[] sorted = [.. logs];
        Array.Sort(sorted);
        double error = Math.Sqrt(LogVarianceNoise / effective), common = sorted[dimension / 2];
        double threshold = Math.Max(MedianNoise * Significant * error, LeastCommonEffect);
        common = Math.Abs(common) * Math.Sqrt(dimension) > threshold ? common : 0;
        double[] errors = new double[dimension];
        Array.Fill(errors, Math.Max(error, LeastLogVarianceError));
        double[] deviations = Denoised(Array.ConvertAll(logs, log => log - common), errors);
        return Array.ConvertAll(deviations, own => Math.Exp((common + own) / 2));
    }

    /// <summary>The principal axes whose variance lies beyond what chance gives (Marchenko and Pastur).</summary>
    private List<PrincipalAxis> Axes(double[]? scale)
    {
        double[][] covariance = Vectors.Matrix(dimension, dimension);
        double[] y = new double[dimension];
        for (int p = 0; p < points.Count; p++)
        {
            for (int i = 0; i < dimension; i++)
            {
                y[i] = (points[p][i] - mean[i]) / (scale?[i] ?? 1);
                Vectors.AddScaled(covariance[i].AsSpan(0, i + 1), weights[p] * y[i], y.AsSpan(0, i + 1));
            }
        }

        (double[] values, double[][] vectors) = SymmetricEigen.Decompose(covariance);
        double noise = (ChanceMargin * Math.Sqrt(dimension) + 1) / Math.Sqrt(effective);
        double above = Math.Max(2 * Math.Log(1 + noise), SmallestLogVariance);
        double below = Math.Min(2 * Math.Log(Math.Max(1 - noise, NarrowestByChance)), -SmallestLogVariance);
        var axes = new List<PrincipalAxis>();
        for (int k = 0; k < dimension; k++)
        {
            double value = Math.Max(values[k], SmallestFactor * SmallestFactor);
            if (Math.Log(value) > above || Math.Log(value) < below)
            {
                axes.Add(new PrincipalAxis(vectors[k], Math.Sqrt(value)));
            }
        }

        return [.. PrincipalAxis.Strongest(axes, MostAxes)];
    }
}
