using HpcReliability.Compilation;
using HpcReliability.Distributions;
using HpcReliability.LinearAlgebra;

namespace HpcReliability.Sampling.Fitting;

/// <summary>Builds the densities that are sampled.</summary>
internal static class Densities
{
    // Beyond this many numbers, wider copies of all components would double the cost of a sample.
    private const int MostInWideCopies = 1500;
    private const int MostCurved = 8;

    // The parts of a defended density, before they are scaled to add up to 1.
    private const double FittedShare = 0.7, WideShare = 0.15, DesignPointShare = 0.1, OriginShare = 0.08;

    /// <summary>A component of unit variance on each design point that faces away from a safe origin.</summary>
    public static List<Bell> OnDesignPoints(FormResult form)
    {
        var bells = new List<Bell>();
        double total = 0;
        foreach (DesignPoint point in form.DesignPoints)
        {
            if (point.Beta > 0)
            {
                double logRatio = StandardNormal.LogCdf(-point.Beta) - StandardNormal.LogCdf(-form.Beta!.Value);
                bells.Add(Bell.At(point.U, Math.Exp(logRatio)));
                total += bells[^1].Mass;
            }
        }

        return bells.ConvertAll(bell => (bell with { Mass = bell.Mass / total }).Rounded());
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
    /// weight, so the variance is finite whatever the failure region is.
    /// </summary>
    public static Mixture Defended(List<Bell> bells, List<Bell> designPoints, int dimension, double logProbability)
    {
        List<Component> components = MixtureFit.Components(bells, FittedShare);
        if (bells.Count * dimension <= MostInWideCopies)
        {
            components.AddRange(MixtureFit.Components(bells.ConvertAll(Widened), WideShare));
        }

        List<Bell> left = designPoints.FindAll(point => !bells.Exists(bell => bell.IsShiftOnly && IsNear(bell, point)));
        double shareOfLeft = DesignPointShare * left.Count / Math.Max(designPoints.Count, 1);
        components.AddRange(MixtureFit.Components(left, shareOfLeft));
        components.Add(AroundOrigin(dimension, logProbability).ToComponent(OriginShare));
        return new Mixture(components, Math.Round(logProbability));
    }

    /// <summary>Wide enough to reach the beta of a probability in every direction.</summary>
    public static Bell AroundOrigin(int dimension, double logProbability)
    {
        double beta = Math.Max(0, -StandardNormal.QuantileOfLog(Math.Min(logProbability, -0.5)));
        double[] scale = new double[dimension];
        Array.Fill(scale, Bell.Rounded(Math.Sqrt(1 + beta * beta / dimension)));
        return new Bell(1, new double[dimension], scale, []);
    }

    /// <summary>
    /// A <see cref="CurvedBell"/> on each design point; none if none is curved. Many points may be samples of a ring,
    /// which the quadratic at any one of them describes whole.
    /// </summary>
    public static List<Bell> OnCurvedDesignPoints(RunContext context, CompiledModel model, FormResult form)
    {
        if (model.IsBlackBox)
        {
            return [];
        }

        // Until the end, each mass is a logarithm.
        var bells = new List<Bell>();
        double largest = double.NegativeInfinity, total = 0;
        int count = form.DesignPoints.Count <= MostCurved ? form.DesignPoints.Count : 1;
        for (int k = 0; k < count; k++)
        {
            DesignPoint point = form.DesignPoints[k];
            bells.Add(CurvedBell.At(context, model, point) ?? Bell.At(point.U, -point.Beta * point.Beta / 2));
            largest = Math.Max(largest, bells[^1].Mass);
        }

        bells.ForEach(bell => total += Math.Exp(bell.Mass - largest));
        return bells.TrueForAll(bell => bell.IsShiftOnly)
            ? []
            : bells.ConvertAll(bell => (bell with { Mass = Math.Exp(bell.Mass - largest) / total }).Rounded());
    }

    private static bool IsNear(Bell a, Bell b) => Vectors.Distance(a.Mean, b.Mean) < 0.7;

    private static Bell Widened(Bell bell)
    {
        double factor = 1 + 0.8 / Math.Sqrt(bell.Mean.Length);
        double[] scale = new double[bell.Mean.Length];
        for (int i = 0; i < scale.Length; i++)
        {
            scale[i] = (bell.Scale?[i] ?? 1) * factor;
        }

        // A few narrow directions are opened up. Many are the region's shape: at full width no sample would fail.
        bool keepsNarrow = bell.Stretches.Length > 6;
        Stretch[] stretches = Array.FindAll(bell.Stretches, stretch => stretch.Factor > 1 || keepsNarrow);
        return bell with { Scale = scale, Stretches = stretches };
    }
}
