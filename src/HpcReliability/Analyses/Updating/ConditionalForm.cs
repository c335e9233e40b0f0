using HpcReliability.Approximations;
using HpcReliability.Jobs;
using HpcReliability.Modeling;
using HpcReliability.Numerics;

namespace HpcReliability.Analyses.Updating;

/// <summary>First-order probabilities given a model's evidence: ratios of two <see cref="LinearRegion"/>s.</summary>
internal sealed class ConditionalForm
{
    // Of the multinormal integrals. Designs and derivatives need beta to about five decimals.
    private const double Tolerance = 5e-5;

    private const int MostListed = 200;

    private readonly Budget budget;
    private readonly Conditioning conditioning;
    private readonly FormResult ofEvidence;
    private readonly LinearRegion? evidence;
    private readonly double? logEvidence;

    /// <param name="budget">The run's.</param>
    /// <param name="conditioning">The model.</param>
    /// <param name="ofEvidence">The design points of the evidence alone.</param>
    public ConditionalForm(Budget budget, Conditioning conditioning, FormResult ofEvidence)
    {
        (this.budget, this.conditioning, this.ofEvidence) = (budget, conditioning, ofEvidence);
        evidence = LinearRegion.Of(budget, conditioning.Model, ofEvidence);
        logEvidence = evidence?.Probability(conditioning.Given, evidence.PlaneOf, Tolerance)?.Log;
    }

    /// <summary>The sum of the squares of u and of the residuals, in the likeliest state; null without one.</summary>
    public double? Misfit => ofEvidence.Converged ? evidence?.SquaredDistance(evidence.Centre) : null;

    /// <summary>FORM for any model, given its evidence if it has some.</summary>
    /// <param name="budget">The run's.</param>
    /// <param name="model">The model.</param>
    /// <param name="previous">That of a model that differs a little, to start from.</param>
    public static FormResult Follow(Budget budget, Model model, FormResult? previous)
    {
        if (model.Evidence is null)
        {
            return Form.Follow(budget, model.Compiled, previous);
        }

        var conditioning = new Conditioning(model);
        return conditioning.Given.IsNever || conditioning.Fails.IsNever
            ? new FormResult()
            : new ConditionalForm(budget, conditioning, Search(FailureLogic.Always, previous?.OfEvidence))
                .Of(Search(conditioning.Fails, previous?.OfJoint));

        FormResult Search(FailureLogic fails, FormResult? before) =>
            Form.Follow(budget, conditioning.Region(fails), before);
    }

    /// <summary>
    /// The system's conditional FORM, from the design points of its failure together with the evidence.
    /// </summary>
    public FormResult Of(FormResult joint)
    {
        var parts = new FormResult { OfJoint = joint, OfEvidence = ofEvidence };
        if (!joint.Converged || LinearRegion.Of(budget, conditioning.Model, joint) is not { } region
            || PfOf(region, conditioning.Fails, region.PlaneOf, Tolerance) is not var (pf, _))
        {
            return parts;
        }

        // Far out, the integral underflows, and near 1 it has no digits left for beta.
        List<DesignPoint> points = DesignPoints(region, joint);
        double? beta =
            pf is > 0 and < 1 - 10 * Tolerance ? 0 - StandardNormal.Quantile(pf) : points.FirstOrDefault()?.Beta;
        return points.Count == 0
            ? parts
            : parts with { DesignPoints = points, UpdatedBeta = beta, Pf = StandardNormal.Cdf(-beta!.Value) };
    }

    /// <summary>The conditional probability of an event, and its relative error; null if there is none.</summary>
    public (double Pf, double Error)? PfOf(
        LinearRegion region, FailureLogic fails, Func<int, Tangent?> planeOf, double tolerance) =>
        logEvidence is { } below && double.IsFinite(below)
        && region.Probability(fails.And(conditioning.Given), planeOf, tolerance) is var (above, error)
            ? (Math.Min(Math.Exp(above - below), 1), error)
            : null;

    private List<DesignPoint> DesignPoints(LinearRegion region, FormResult joint)
    {
        HashSet<int> failures = [.. conditioning.Fails.Modes()];
        bool IsOnFailure(DesignPoint point) => region.ModesAt(point).Any(failures.Contains);
        if (joint.Beta > 0 && (IsOnFailure(joint.DesignPoints[0]) || joint.DesignPoints[0].LimitStates.Count == 0
            && region.SquaredDistance(region.Centre) > evidence!.SquaredDistance(evidence.Centre) + 1e-3))
        {
            // Both edges of a band lead to the same point.
            List<DesignPoint> points = [];
            foreach (DesignPoint point in joint.DesignPoints.Take(MostListed))
            {
                double[] u = region.Likeliest(point);
                if (!points.Exists(other => Vectors.Distance([.. other.U], u) < 1e-3))
                {
                    points.Add(Describe(region, u, region.ModesAt(point), sign: 1));
                }
            }

            return [.. points.OrderBy(point => point.Beta)];
        }

        // The likeliest state fails, so the design point is the likeliest one that only just does.
        int[] nearest = [.. failures.Where(mode => region.PlaneOf(mode) is not null)
            .OrderBy(mode => Math.Abs(region.Posterior.FailureOf(region.PlaneOf(mode)!).Beta)).Take(1)];
        return nearest is [] ? [] : [Describe(region, region.Likeliest(region.Centre, nearest), nearest, sign: -1)];
    }

    /// <summary>
    /// Beta and alpha measure the way from the likeliest state, in the scatter that the evidence leaves.
    /// </summary>
    private DesignPoint Describe(LinearRegion region, double[] u, int[] modes, int sign)
    {
        double[] alpha =
            [.. u.Select((value, i) => sign * (value - evidence!.Centre[i]) / evidence.Posterior.StandardDeviation(i))];
        double further = region.SquaredDistance(u) - evidence!.SquaredDistance(evidence.Centre);
        if (Vectors.Norm(alpha) < 1e-6 && modes is [var first, ..] && region.PlaneOf(first) is { } plane)
        {
            alpha = Vectors.Scaled(plane.Slope, -1);
        }

        return new DesignPoint
        {
            Beta = sign * Math.Sqrt(Math.Max(further, 0)) + 0,
            U = u,
            X = region.X(u),
            Alpha = Vectors.Norm(alpha) is > 0 and var length ? Vectors.Scaled(alpha, 1 / length) : alpha,
            IsCorner = modes.Length > 1,
            LimitStates = Array.ConvertAll(modes, mode => conditioning.Model.LimitStateNames[mode]),
        };
    }
}
