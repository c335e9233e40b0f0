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

    private const int CorrelationsUpTo = 200, MostAxes = 48;
    private const double Significant = 3.5, SmallestScale = 0.002, SmallestLogVariance = 0.25;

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
        List<PrincipalAxis> axes = dimension <= CorrelationsUpTo && effective > 4 * dimension ? Axes(scale) : [];

        // The room for error is shared among all the factors, so that together they cost a fixed multiple.
        int factors = axes.Count + (scale is null ? 0 : Array.FindAll(scale, s => s != 1).Length);
        double room = 0.7 / Math.Sqrt(Math.Max(factors, 1));
        double WithRoom(double factor) =>
            factor > 1 ? factor * (1 + room / 4) : Math.Clamp(factor * (1 + room), SmallestScale, 1);

        scale = scale is null ? null : Array.ConvertAll(scale, WithRoom);
        return new Gaussian(
            mass,
            Mean(earlier.Mean),
            scale is null || Array.TrueForAll(scale, s => s == 1) ? null : scale,
            [.. axes.ConvertAll(s => s with { Factor = WithRoom(s.Factor) }).FindAll(s => s.Factor != 1)]);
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
            double covering = Math.Max(variance[i], variance[i] < 0.9 ? 2 * outward[i] : 0);
            logs[i] = Math.Log(Math.Max(covering, SmallestScale * SmallestScale));
        }

        double[] sorted = [.. logs];
        Array.Sort(sorted);
        double error = Math.Sqrt(3 / effective), common = sorted[dimension / 2];
        common = Math.Abs(common) * Math.Sqrt(dimension) > Math.Max(1.5 * Significant * error, 0.5) ? common : 0;
        double[] errors = new double[dimension];
        Array.Fill(errors, Math.Max(error, 0.03));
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
        double noise = (1.2 * Math.Sqrt(dimension) + 1) / Math.Sqrt(effective);
        double above = Math.Max(2 * Math.Log(1 + noise), SmallestLogVariance);
        double below = Math.Min(2 * Math.Log(Math.Max(1 - noise, 1e-3)), -SmallestLogVariance);
        var axes = new List<PrincipalAxis>();
        for (int k = 0; k < dimension; k++)
        {
            double value = Math.Max(values[k], SmallestScale * SmallestScale);
            if (Math.Log(value) > above || Math.Log(value) < below)
            {
                axes.Add(new PrincipalAxis(vectors[k], Math.Sqrt(value)));
            }
        }

        return [.. PrincipalAxis.Strongest(axes, MostAxes)];
    }
}
