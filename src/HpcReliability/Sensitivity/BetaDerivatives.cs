using HpcReliability.Approximations;
using HpcReliability.LinearAlgebra;
using HpcReliability.Models;

namespace HpcReliability.Sensitivities;

/// <summary>
/// Derivatives of FORM's beta at the nearest design point. To first order the point does not slide along the surface,
/// so beta changes by the change of g there over the length of its gradient. At a corner FORM is run again instead.
/// </summary>
internal sealed class BetaDerivatives
{
    // Relative steps. Tables, searches and delegates are noisy at far smaller ones.
    private const double SmoothStep = 1e-5, RoughStep = 1e-3;

    private readonly RunContext context;
    private readonly Model model;
    private readonly DesignPoint point;
    private readonly double steepness, step;
    private readonly bool isSmooth;

    public BetaDerivatives(RunContext context, Model model, DesignPoint point)
    {
        (this.context, this.model, this.point) = (context, model, point);
        steepness = Vectors.Norm(new ModelEvaluator(context, model.Compiled).Gradient(model.Compiled.System, point.U));
        isSmooth = !point.IsCorner && double.IsNormal(steepness);
        step = isSmooth && !model.Compiled.IsBlackBox ? SmoothStep : RoughStep;
    }

    public double? ByParameter(string name, double value) =>
        Derivative(step * (value == 0 ? 1 : Math.Abs(value)), change => [new Override(name, value + change)]);

    /// <summary>The keys of a truncated variable are those of its parent, as in the model file.</summary>
    public double? ByMean(int variable)
    {
        var (mean, sd) = MomentsOf(variable);
        double scale = sd > 0 ? Math.Max(sd, 1e-5 * Math.Abs(mean)) : mean == 0 ? 1 : Math.Abs(mean);
        return Derivative(step * scale, change => Moments(variable, change, 0));
    }

    /// <summary>Null for a constant, and for a family whose mean decides its standard deviation.</summary>
    public double? BySd(int variable) => MomentsOf(variable).Sd is > 0 and var sd && !HasOneKey(variable)
        ? Derivative(step * sd, change => Moments(variable, 0, change))
        : null;

    private bool HasOneKey(int variable) =>
        model.Marginals[variable].ValueOf("sd") is null && model.Marginals[variable].ValueOf("mode") is null;

    private (double Mean, double Sd) MomentsOf(int variable)
    {
        Distribution given = model.Variables[variable].Distribution;
        Marginal keys = model.Marginals[variable];
        Distribution parent = given is Distributions.TruncatedDistribution truncated ? truncated.Parent : given;
        return (keys.ValueOf("mean") ?? parent.Mean, keys.ValueOf("sd") ?? parent.StandardDeviation);
    }

    private Override[] Moments(int variable, double meanChange, double sdChange)
    {
        string name = model.Variables[variable].Name;
        Marginal keys = model.Marginals[variable];
        var (mean, sd) = MomentsOf(variable);
        if (keys.ValueOf("mode") is not null)
        {
            // A triangle has no such keys, so it is shifted and stretched as a whole.
            return [Moved("lower"), Moved("mode"), Moved("upper")];
        }

        var newMean = new Override($"{name}.mean", mean + meanChange);
        return HasOneKey(variable) ? [newMean] : [new Override($"{name}.sd", sd + sdChange), newMean];

        Override Moved(string key)
        {
            double value = keys.ValueOf(key)!.Value;
            return new Override(
                $"{name}.{key}", value + meanChange + (sdChange == 0 ? 0 : (value - mean) * sdChange / sd));
        }
    }

    /// <summary>A central difference, or a one-sided one at the edge of the values that the model allows.</summary>
    private double? Derivative(double size, Func<double, Override[]> changes)
    {
        if (context.MustStop || !double.IsFinite(size))
        {
            return null;
        }

        double? ahead = Shift(changes(size)), behind = Shift(changes(-size));
        return ahead is null && behind is null ? null
            : ahead is null || behind is null ? (ahead - Shift([]) ?? Shift([]) - behind) / size + 0
            : (ahead - behind) / (2 * size) + 0;
    }

    /// <summary>The beta of a changed model, to first order and apart from a constant; null if there is none.</summary>
    private double? Shift(Override[] changes)
    {
        try
        {
            var changed = model.With(changes).Compiled;
            double? shift = changed.Dimension != point.U.Count ? null
                : isSmooth ? new ModelEvaluator(context, changed).G(point.U) / steepness
                : Form.Follow(context, changed, new FormResult { DesignPoints = [point] }).DesignPoints
                    .MinBy(moved => Vectors.Distance([.. moved.U], [.. point.U]))?.Beta;
            return double.IsFinite(shift ?? double.NaN) ? shift : null;
        }
        catch (ModelException)
        {
            return null;
        }
    }
}
