using HpcReliability.Approximations;
using HpcReliability.Approximations.HalfSpaces;
using HpcReliability.Jobs;
using HpcReliability.Modeling;
using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Updating;

/// <summary>
/// An event with the evidence, to first order: each limit state and measurement is linearised where the two are
/// likeliest together. The probability of that linear model is exact.
/// </summary>
internal sealed class LinearRegion
{
    // Steps in standard normal space. A delegate's gradients are dear and rough, so its iterations end sooner.
    private const double LongestStep = 2, Settled = 1e-8, SettledForDelegate = 1e-3;
    private const int MostSteps = 60, MostStepsForDelegate = 8;

    private readonly Budget budget;
    private readonly Model model;
    private readonly ModelEvaluator evaluator;
    private readonly Observation[] observations;
    private readonly Dictionary<string, int> modeOfName;
    private readonly FormResult form;
    private readonly Dictionary<int, Tangent?> planes = [];
    private readonly Dictionary<DesignPoint, double[]> places = new(ReferenceEqualityComparer.Instance);

    private LinearRegion(Budget budget, Model model, FormResult form)
    {
        (this.budget, this.model, this.form) = (budget, model, form);
        evaluator = new ModelEvaluator(budget, model.Compiled);
        observations = model.Evidence?.Observations ?? [];
        modeOfName = model.LimitStateNames.Index().DistinctBy(mode => mode.Item)
            .ToDictionary(mode => mode.Item, mode => mode.Index);
        Centre = form.Beta > 0 ? Likeliest(form.DesignPoints[0]) : Likeliest(new double[model.Variables.Count], []);
        Posterior = Measured(Centre)!;
    }

    /// <summary>The likeliest point of the region.</summary>
    public double[] Centre { get; }

    /// <summary>Standard normal space given the measurements alone, as they are linearised there.</summary>
    public LinearPosterior Posterior { get; }

    private (int Steps, double Tolerance) Patience =>
        model.Compiled.IsBlackBox ? (MostStepsForDelegate, SettledForDelegate) : (MostSteps, Settled);

    /// <summary>Null if a measurement has no tangent.</summary>
    /// <param name="budget">The run's.</param>
    /// <param name="model">The model, with its evidence.</param>
    /// <param name="form">The design points of a <see cref="Conditioning.Region(FailureLogic)"/>.</param>
    public static LinearRegion? Of(Budget budget, Model model, FormResult form) =>
        new LinearRegion(budget, model, form) is { Posterior: not null } region ? region : null;

    public int[] ModesAt(DesignPoint point) => [.. point.LimitStates.Select(name => modeOfName[name])];

    public double[] X(double[] u) => evaluator.X(u);

    /// <summary>Minus twice the log of the posterior density, but for a constant.</summary>
    public double SquaredDistance(double[] u) =>
        Vectors.Dot(u, u) + observations.Sum(each => Math.Pow(evaluator.Value(each.Residual, u), 2));

    /// <summary>
    /// A design point lies on an edge of the measurements' band. This is the likeliest point beside it.
    /// </summary>
    public double[] Likeliest(DesignPoint point)
    {
        if (!places.TryGetValue(point, out double[]? place))
        {
            double[] u = [.. point.U.Take(model.Variables.Count)];
            places[point] = place = observations.Length == 0 ? u : Likeliest(u, ModesAt(point));
        }

        return place;
    }

    /// <summary>
    /// The likeliest point on some limit states, by Gauss and Newton; the start if that does not settle.
    /// </summary>
    public double[] Likeliest(double[] start, int[] modes)
    {
        (double[] u, double share, double last) = (start, 1, double.PositiveInfinity);
        for (int step = 0; step < Patience.Steps && !budget.MustStop && Measured(u) is { } posterior; step++)
        {
            foreach (Tangent surface in modes.Select(mode => At(model.Compiled.Modes[mode], u)).OfType<Tangent>())
            {
                posterior.Fix(surface);
            }

            double[] move = Vectors.Along(posterior.Mean, -1, u);
            double length = Vectors.Norm(move);
            if (length < Patience.Tolerance)
            {
                return posterior.Mean;
            }

            // Curvature can make whole steps swing to and fro.
            (share, last) = (length > 0.9 * last && length < LongestStep ? Math.Max(share / 2, 0.1) : share, length);
            u = Vectors.Along(u, Math.Min(share, LongestStep / length), move);
        }

        return last < 10 * SettledForDelegate ? u : start;
    }

    /// <summary>At the nearest design point that lies on it, or else where it comes near the centre.</summary>
    public Tangent? PlaneOf(int mode)
    {
        if (!planes.TryGetValue(mode, out Tangent? plane))
        {
            string name = model.LimitStateNames[mode];
            DesignPoint? own = form.DesignPoints.FirstOrDefault(point => point.LimitStates.Contains(name));
            planes[mode] = plane = OnSurface(model.Compiled.Modes[mode], own is null ? Centre : Likeliest(own));
        }

        return plane;
    }

    /// <summary>The log of the probability of an event with the measurements, and its relative error.</summary>
    /// <param name="logic">The event, with the given one.</param>
    /// <param name="planeOf">Gives each of its modes a plane.</param>
    /// <param name="tolerance">Of the multinormal integral.</param>
    public (double Log, double Error)? Probability(FailureLogic logic, Func<int, Tangent?> planeOf, double tolerance)
    {
        int[] modes = [.. logic.Modes().Distinct().Order()];
        if (modes.Length == 0)
        {
            return (logic.IsAlways ? Posterior.LogLikelihood : double.NegativeInfinity, 0);
        }

        Tangent?[] tangents = Array.ConvertAll(modes, mode => budget.MustStop ? null : planeOf(mode));
        FailureLogic renumbered = logic.Replace(mode => FailureLogic.Of(Array.BinarySearch(modes, mode)));
        return !tangents.Contains(null) && Multinormal.Of(
            budget, renumbered, Array.ConvertAll(tangents, plane => Posterior.FailureOf(plane!)), tolerance)
                is { } found
            ? (Posterior.LogLikelihood + Math.Log(found.Value), found.RelativeError)
            : null;
    }

    private LinearPosterior? Measured(double[] u)
    {
        var posterior = new LinearPosterior(u.Length, observations.Length);
        foreach (Observation observation in observations)
        {
            if (At(observation.Residual, u) is not { } residual)
            {
                return null;
            }

            posterior.Measure(residual);
        }

        return posterior;
    }

    /// <summary>Newton's steps along the gradient. Where they find no surface, the last tangent must do.</summary>
    private Tangent? OnSurface(int node, double[] u)
    {
        Tangent? last = null;
        for (int step = 0; step < Patience.Steps && At(node, u) is { } plane; step++)
        {
            double steepness = Vectors.Norm(plane.Slope);
            double distance = (plane.Offset + Vectors.Dot(plane.Slope, u)) / steepness;
            last = plane;
            if (!(Math.Abs(distance) > Patience.Tolerance) || steepness == 0)
            {
                break;
            }

            u = Vectors.Along(u, -Math.Clamp(distance, -LongestStep, LongestStep) / steepness, plane.Slope);
        }

        return last;
    }

    private Tangent? At(int node, double[] u)
    {
        double[] slope = evaluator.Gradient(node, u);
        double offset = evaluator.Value(node, u) - Vectors.Dot(slope, u);
        return double.IsFinite(offset) ? new Tangent(offset, slope) : null;
    }
}
