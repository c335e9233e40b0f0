using HpcReliability.Compilation;
using HpcReliability.Execution;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Sampling.Fitting;

/// <summary>Builds the densities that are sampled.</summary>
internal static class Densities
{
    // Beyond this many numbers, wider copies of all components would double the cost of a sample.
    private const int MostInWideCopies = 1500;

    // Each costs a Hessian and its eigenvectors. More design points than this are taken for samples of a ring.
    private const int MostCurved = 8;

    // A unit normal that is off by d multiplies the second moment by about exp(d^2): 1.6 at this distance.
    private const double NearDistance = 0.7;

    // A wide copy is wider by this over sqrt(dimension): about one standard deviation of a sample's radius, 0.71.
    private const double Widening = 0.8;

    // Opening an axis to full width loses a share of the failures, and the losses multiply.
    private const int MostAxesOpened = 6;

    // Beta is 0 from Pf = 1/2 on. This log lies just above that, and keeps the quantile finite.
    private const double LargestLogProbability = -0.5;

    // The parts of a defended density, before they are scaled to add up to 1.
    private const double FittedShare = 0.7, WideShare = 0.15, DesignPointShare = 0.1, OriginShare = 0.08;

    /// <summary>A component of unit variance on each design point that faces away from a safe origin.</summary>
    public static List<Gaussian> OnDesignPoints(FormResult form)
    {
        var gaussians = new List<Gaussian>();
        double total = 0;
        foreach (DesignPoint point in form.DesignPoints)
        {
            if (point.Beta > 0)
            {
                double logRatio = StandardNormal.LogCdf(-point.Beta) - StandardNormal.LogCdf(-form.Beta!.Value);
                gaussians.Add(Gaussian.At(point.U, Math.Exp(logRatio)));
                total += gaussians[^1].Mass;
            }
        }

        return gaussians.ConvertAll(gaussian => (gaussian with { Mass = gaussian.Mass / total }).Rounded());
    }

    /// <summary>
    /// Textbook importance sampling. If the origin fails, no shift helps, and this is crude sampling.
    /// </summary>
    public static Mixture AroundDesignPoints(FormResult form) => form.Beta is > 0 and var beta
        ? new Mixture(MixtureFit.Components(OnDesignPoints(form), 1), -beta * beta / 2)
        : Mixture.Standard;

    /// <summary>
    /// The fitted components, with defences against what the fit has missed (Hesterberg, 1995): a wider copy of each,
    /// the design points as they are, and a normal density <see cref="AroundOrigin"/>. That last one bounds every
    /// weight, so the variance is finite whatever the failure region is. A lean density is one of many, which
    /// share that last defence and do without the first.
    /// </summary>
    public static Mixture Defended(
        List<Gaussian> gaussians, List<Gaussian> designPoints, int dimension, double logProbability, bool isLean =
            false)
    {
        List<Component> components = MixtureFit.Components(gaussians, FittedShare);
        if (!isLean && gaussians.Count * dimension <= MostInWideCopies)
        {
            components.AddRange(MixtureFit.Components(gaussians.ConvertAll(Widened), WideShare));
        }

        List<Gaussian> left = designPoints.FindAll(
            point => !gaussians.Exists(gaussian => gaussian.IsShiftOnly && IsNear(gaussian, point)));
        double shareOfLeft = DesignPointShare * left.Count / Math.Max(designPoints.Count, 1);
        components.AddRange(MixtureFit.Components(left, shareOfLeft));
        components.AddRange(isLean ? [] : [AroundOrigin(dimension, logProbability).ToComponent(OriginShare)]);
        return new Mixture(components, Math.Round(logProbability));
    }

    /// <summary>The same for products of marginals, which have wide tails of their own.</summary>
    public static Mixture Defended(
        HostComponent products, List<Gaussian> designPoints, int dimension, double logProbability)
    {
        List<Component> components = MixtureFit.Components(designPoints, DesignPointShare);
        components.Add(AroundOrigin(dimension, logProbability).ToComponent(OriginShare));
        return new Mixture(components, Math.Round(logProbability)) { Others = [(1 - DesignPointShare, products)] };
    }

    /// <summary>Wide enough to reach the beta of a probability in every direction.</summary>
    public static Gaussian AroundOrigin(int dimension, double logProbability)
    {
        double beta = Math.Max(0, -StandardNormal.QuantileOfLog(Math.Min(logProbability, LargestLogProbability)));
        double[] scale = new double[dimension];
        Array.Fill(scale, Gaussian.Rounded(Math.Sqrt(1 + beta * beta / dimension)));
        return new Gaussian(1, new double[dimension], scale, []);
    }

    /// <summary>
    /// A <see cref="TiltedGaussian"/> on each design point; none if none is curved. Many may be samples of a ring,
    /// which the quadratic at any one of them describes whole.
    /// </summary>
    public static List<Gaussian> OnCurvedDesignPoints(RunContext context, CompiledModel model, FormResult form)
    {
        if (model.IsBlackBox)
        {
            return [];
        }

        // Until the end, each mass is a logarithm.
        var gaussians = new List<Gaussian>();
        double largest = double.NegativeInfinity, total = 0;
        int count = form.DesignPoints.Count <= MostCurved ? form.DesignPoints.Count : 1;
        for (int k = 0; k < count; k++)
        {
            DesignPoint point = form.DesignPoints[k];
            gaussians.Add(
                TiltedGaussian.At(context, model, point) ?? Gaussian.At(point.U, -point.Beta * point.Beta / 2));
            largest = Math.Max(largest, gaussians[^1].Mass);
        }

        gaussians.ForEach(gaussian => total += Math.Exp(gaussian.Mass - largest));
        return gaussians.TrueForAll(gaussian => gaussian.IsShiftOnly)
            ? []
            : gaussians.ConvertAll(
                gaussian => (gaussian with { Mass = Math.Exp(gaussian.Mass - largest) / total }).Rounded());
    }

    private static bool IsNear(Gaussian a, Gaussian b) => Vectors.Distance(a.Mean, b.Mean) < NearDistance;

    private static Gaussian Widened(Gaussian gaussian)
    {
        double factor = 1 + Widening / Math.Sqrt(gaussian.Mean.Length);
        double[] scale = new double[gaussian.Mean.Length];
        for (int i = 0; i < scale.Length; i++)
        {
            scale[i] = (gaussian.Scale?[i] ?? 1) * factor;
        }

        // A few narrow directions are opened up. Many are the region's shape: at full width no sample would fail.
        bool keepsNarrow = gaussian.Axes.Length > MostAxesOpened;
        PrincipalAxis[] axes = Array.FindAll(gaussian.Axes, axis => axis.Factor > 1 || keepsNarrow);
        return gaussian with { Scale = scale, Axes = axes };
    }
}
