using HpcReliability.Analyses.Updating;
using HpcReliability.Approximations;
using HpcReliability.Execution;
using HpcReliability.Modeling;
using HpcReliability.Modeling.Distributions;
using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Sensitivities;

/// <summary>
/// Derivatives of FORM's beta at the nearest design point. To first order the point does not slide along the surface,
/// so beta changes by the change of g there over the length of its gradient. At a corner, or given evidence, FORM is
/// run again instead.
/// </summary>
internal sealed class BetaDerivatives
{
    // Relative steps. Tables, searches and delegates are noisy at far smaller ones.
    private const double SmoothStep = 1e-5, RoughStep = 1e-3;

    // What a step should add to beta, and how much of that may be rounding.
    private const double LeastRise = 1e-9, MostRise = 1e-2, Rounding = 1e-12;

    // A step that does otherwise is changed by this factor. Shrunk any further, it would be lost in the value.
    private const double Rescaling = 100;
    private const int MostGrowths = 8, MostShrinkings = 4;

    private readonly RunContext context;
    private readonly Model model;
    private readonly FormResult form;
    private readonly DesignPoint point;
    private readonly double steepness, step;
    private readonly bool isSmooth, isPrecise;

    public BetaDerivatives(RunContext context, Model model, FormResult form)
    {
        (this.context, this.model, this.form, point) = (context, model, form, form.DesignPoints[0]);
        steepness = Vectors.Norm(new ModelEvaluator(context.Budget, model.Compiled).Gradient(point.U));

        // A change may give a singular matrix other pivots, and so give the coordinates another meaning.
        isSmooth = !point.IsCorner && double.IsNormal(steepness) && !model.Copula.IsSingular && !model.HasEvidence;
        isPrecise = isSmooth && !model.Compiled.IsBlackBox;
        step = isPrecise ? SmoothStep : RoughStep;
    }

    public double? ByParameter(string name, double value) =>
        Derivative(step * SizeOf(value), change => [new Override(name, value + change)], mayGrow: isPrecise);

    /// <summary>
    /// The keys of a truncated variable or a maximum are those of its parent, as in the model file. Null if no key
    /// moves the mean alone.
    /// </summary>
    public double? ByMean(int variable)
    {
        var (mean, sd) = MomentsOf(variable);
        if (!double.IsFinite(mean))
        {
            return null;
        }

        double scale = sd is > 0 and < double.PositiveInfinity ? Math.Max(sd, 1e-5 * Math.Abs(mean)) : SizeOf(mean);
        return Derivative(step * scale, change => Moments(variable, change, 0), mayGrow: isPrecise && sd == 0);
    }

    /// <summary>Null for a constant, and for a family whose mean decides its standard deviation.</summary>
    public double? BySd(int variable) => MomentsOf(variable).Sd is > 0 and var sd && !HasOneKey(variable)
        ? Derivative(step * sd, change => Moments(variable, 0, change), mayGrow: false)
        : null;

    private static double SizeOf(double value) => value == 0 ? 1 : Math.Abs(value);

    private bool HasOneKey(int variable) =>
        model.Marginals[variable].ValueOf("sd") is null && !MovesAsAWhole(model.Marginals[variable]);

    private static bool MovesAsAWhole(Marginal keys) =>
        keys.Family is "triangular" or "student" or "gev" or "gpd" or "discrete" or "table";

    private (double Mean, double Sd) MomentsOf(int variable) => model.Marginals[variable] is { IsDependent: false } keys
        ? (keys.ValueOf("mean") ?? keys.Parent.Mean, keys.ValueOf("sd") ?? keys.Parent.StandardDeviation)
        : (double.NaN, double.NaN);

    private Override[] Moments(int variable, double meanChange, double sdChange)
    {
        string name = model.Variables[variable].Name;
        Marginal keys = model.Marginals[variable];
        var (mean, sd) = MomentsOf(variable);
        if (MovesAsAWhole(keys))
        {
            // It has no such keys, so it is shifted and stretched.
            return [.. keys.Keys.Keys
                .Where(key => KeyLists.Stem(key) is "lower" or "mode" or "upper" or "location" or "scale" or "values")
                .Select(Moved)];
        }

        var newMean = new Override($"{name}.{(keys.Family == "bernoulli" ? "p" : "mean")}", mean + meanChange);
        return HasOneKey(variable) ? [newMean] : [new Override($"{name}.sd", sd + sdChange), newMean];

        Override Moved(string key)
        {
            double value = keys.ValueOf(key)!.Value;
            double stretch = sdChange == 0 ? 0 : (key == "scale" ? value : value - mean) * sdChange / sd;
            return new Override($"{name}.{key}", value + (key == "scale" ? 0 : meanChange) + stretch);
        }
    }

    /// <summary>
    /// A value says little about the scale on which it acts, and 0 says nothing. So the first step is changed if it
    /// moves beta too far for a tangent, or so little that rounding may have swallowed it.
    /// </summary>
    private double? Derivative(double size, Func<double, Override[]> changes, bool mayGrow)
    {
        double? rise = Rise(size, changes);
        for (int round = 0; round < MostShrinkings && IsSteep(rise); round++)
        {
            rise = Rise(size /= Rescaling, changes);
        }

        (double? last, double longer) = (rise, size);
        for (int round = 0; mayGrow && round < MostGrowths && last is > -LeastRise and < LeastRise; round++)
        {
            // A longer step counts only if it agrees with the shorter one, as it does not across a kink.
            double? next = Rise(longer *= Rescaling, changes);
            last = next / Rescaling - last is > -Rounding and < Rounding ? next : null;
            (rise, size) = last is null or (> -LeastRise and < LeastRise) ? (rise, size) : (last, longer);
        }

        // Adding zero turns -0 into 0.
        return IsSteep(rise) ? null : rise / size + 0;

        static bool IsSteep(double? rise) => rise is < -MostRise or > MostRise;
    }

    /// <summary>What one step adds to beta: central, or one-sided at the edge of the values that are allowed.</summary>
    private double? Rise(double size, Func<double, Override[]> changes)
    {
        if (context.MustStop || !double.IsFinite(size))
        {
            return null;
        }

        double? ahead = Shift(changes(size)), behind = Shift(changes(-size));
        return ahead is null && behind is null ? null
            : ahead is null ? Shift([]) - behind
            : behind is null ? ahead - Shift([])
            : (ahead - behind) / 2;
    }

    /// <summary>The beta of a changed model, to first order and apart from a constant; null if there is none.</summary>
    private double? Shift(Override[] changes)
    {
        try
        {
            Model other = model.With(changes);
            var changed = other.Compiled;
            double? shift = changed.Dimension != point.U.Count ? null
                : other.HasEvidence ? ConditionalForm.Follow(context.Budget, other, form).Beta
                : isSmooth ? new ModelEvaluator(context.Budget, changed).G(point.U) / steepness
                : Form.Follow(context.Budget, changed, new FormResult { DesignPoints = [point] }).DesignPoints
                    .MinBy(moved => Vectors.Distance([.. moved.U], [.. point.U]))?.Beta;
            return double.IsFinite(shift ?? double.NaN) ? shift : null;
        }
        catch (ModelException)
        {
            return null;
        }
    }
}
