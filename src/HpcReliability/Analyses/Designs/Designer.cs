using HpcReliability.Analyses.Costly;
using HpcReliability.Analyses.Updating;
using HpcReliability.Approximations;
using HpcReliability.Execution;
using HpcReliability.Modeling;

namespace HpcReliability.Analyses.Designs;

/// <summary>
/// Solves one design: it tries values by FORM or by sampling, and describes the one that meets the target.
/// </summary>
internal sealed class Designer
{
    private const int FormTrials = 400, SampledTrials = 24;

    // A trial that sees no failure draws every sample that it is allowed.
    private const int BlindSampledTrials = 5;

    // Each round adds the design points that sampling found and FORM had missed.
    private const int MaxRounds = 3;

    // How nearly FORM's beta must meet the target, and by how much a missed design point must be the nearer.
    private const double FormTolerance = 1e-9, DelegateTolerance = 1e-5, Nearer = 1e-3;

    // The same two for a solver, whose rounded answers leave some noise in beta.
    private const double SolverTolerance = 1e-3, NearerForSolver = 2e-2;

    // A search starts from this many of the last trial's design points.
    private const int FollowedPoints = 8;

    private readonly RunContext context;
    private readonly Model model;
    private readonly DesignGoal goal;
    private readonly Interval range;
    private readonly double start;
    private readonly List<double[]> missedPoints = [];

    // What is known at the latest values alone: a large model's results are too big to keep for every trial.
    private (double Value, Model Model, FormResult Form)? solved;
    private (double Value, Verification Result)? verified;
    private string? refusal;

    // Given evidence, a search starts from the latest one as a whole, since it has more than one set of points.
    private FormResult? lead;

    public Designer(RunContext context, Model model, DesignGoal goal)
    {
        (this.context, this.model) = (context, model);
        this.goal = goal with { Name = model.ChangeableName(goal.Name) };
        range = goal.Range ?? new Interval(double.NegativeInfinity, double.PositiveInfinity);
        start = model.ValueOf(this.goal.Name) is { } present && double.IsFinite(present) ? present : 1;

        // A misspelt name is refused now, not after the search.
        Characteristic.ValuesIn(model, goal.Characteristics);
    }

    public DesignResult Run()
    {
        (TargetSearch search, Trial? hit) = SearchByForm(goal.Beta, start);
        if (goal.Basis == DesignBasis.Sampled)
        {
            search =
                new TargetSearch(context, TryBySampling, range, SampledTrials) { MaxBlindTrials = BlindSampledTrials };
            hit = search.Run(hit?.Value ?? start, ShiftFormTarget);
        }

        for (int round = 1; goal.Basis == DesignBasis.Form && hit is not null && round < MaxRounds; round++)
        {
            FormResult widened = VerifiedAt(hit.Value).Form;
            if (!IsNearerThanTarget(widened) || context.MustStop)
            {
                break;
            }

            missedPoints.AddRange(widened.DesignPoints.Select(point => point.U.ToArray()));
            (solved, lead) = (null, widened);
            (search, hit) = SearchByForm(goal.Beta, hit.Value);
        }

        (double, double Beta)[] trials =
            [.. search.Trials.Where(trial => double.IsFinite(trial.Miss))
                .Select(trial => (trial.Value, trial.Miss + goal.Beta))];
        var result = new DesignResult
        {
            Name = goal.Name,
            Start = start,
            Trials = trials,
            BetaRange =
                trials.Length == 0 ? null : new(trials.Min(trial => trial.Beta), trials.Max(trial => trial.Beta)),
        };
        return hit is null
            ? result with
            {
                Status = Status.Doubtful,
                Warnings = [.. model.Warnings, DesignWarnings.NotReached(context, goal, search, result, refusal)],
            }
            : Describe(result, hit.Value);
    }

    private DesignResult Describe(DesignResult result, double value)
    {
        Verification? check = goal.Basis == DesignBasis.FormOnly ? null : VerifiedAt(value);
        (Model designed, FormResult form) = SolvedAt(value);
        form = check?.Form ?? form;
        if (goal.Basis == DesignBasis.Form && IsNearerThanTarget(form))
        {
            return result with { Status = Status.Doubtful, Warnings = [DesignWarnings.Overtaken(goal, value, form)] };
        }

        Warning? staircase = goal.Basis == DesignBasis.Sampled ? null : FormScope.Objection(designed);
        IEnumerable<Warning> remarks = DesignWarnings.About(goal, start, value, form, check);
        return result with
        {
            Value = value,
            Model = designed,
            Form = form,
            Verification = check is null ? null : ConditionalVerifier.Explained(context, designed, check),
            Factors = form.Converged ? PartialFactor.Of(designed, form.DesignPoints[0].X, goal.Characteristics) : [],
            Status = staircase is null ? check?.Status ?? Status.Ok : Status.Doubtful,
            Warnings = [.. designed.Warnings, .. check?.Warnings ?? (staircase is null ? [] : [staircase]), .. remarks],
        };
    }

    private bool IsNearerThanTarget(FormResult form) =>
        Math.Abs(form.Beta ?? goal.Beta) < Math.Abs(goal.Beta) - (model.Compiled.IsCostly ? NearerForSolver : Nearer);

    private (TargetSearch Search, Trial? Hit) SearchByForm(double target, double from)
    {
        var search = new TargetSearch(context, value => TryByForm(value, target), range, FormTrials);
        return (search, search.Run(from));
    }

    // FORM's error changes slowly with the design, so aiming FORM off by that error lands close to the target.
    private double? ShiftFormTarget(Trial first) =>
        double.IsFinite(first.Miss) && SolvedAt(first.Value).Form.Beta is { } beta
            ? SearchByForm(beta - first.Miss, first.Value).Hit?.Value
            : null;

    private Trial TryByForm(double value, double target)
    {
        if (!TrySolve(value))
        {
            return new Trial(value, double.NaN);
        }

        // Without a design point, the origin at least tells on which side of the target the model is likely to be.
        (Model changed, FormResult form) = SolvedAt(value);
        double beta = form.Beta
            ?? Side(new ModelEvaluator(context.Budget, changed.Compiled).G(new double[changed.Compiled.Dimension]));
        double tolerance = changed.Compiled.IsBlackBox || changed.HasEvidence ? DelegateTolerance : FormTolerance;
        return new Trial(value, beta - target, changed.Compiled.IsCostly ? SolverTolerance : tolerance);

        static double Side(double g) => g * double.PositiveInfinity;
    }

    private Trial TryBySampling(double value)
    {
        if (!TrySolve(value))
        {
            return new Trial(value, double.NaN);
        }

        Estimate estimate = VerifiedAt(value).Estimate;
        return estimate is { Beta: { } beta, Cov: not null }
            ? new Trial(value, beta - goal.Beta, estimate.ErrorOfBeta)
            : new Trial(value, estimate.Pf is null ? double.PositiveInfinity : double.NegativeInfinity);
    }

    /// <summary>Solves the model at a value, unless it is the latest; false if the model refuses it.</summary>
    private bool TrySolve(double value)
    {
        if (solved?.Value == value)
        {
            return true;
        }

        Model changed;
        try
        {
            changed = model.With(goal.Name, value);
        }
        catch (ModelException invalid)
        {
            refusal ??= invalid.Errors[0].Message;
            return false;
        }

        if (changed.HasEvidence)
        {
            FormResult updated = ConditionalForm.Follow(context.Budget, changed, lead);
            (solved, lead) = ((value, changed, updated), updated.Converged ? updated : lead);
            return true;
        }

        IEnumerable<double[]> before =
            solved?.Form.DesignPoints.Take(FollowedPoints).Select(point => point.U.ToArray()) ?? [];
        double[][] hints = [.. missedPoints.Concat(before).Where(u => u.Length == changed.Compiled.Dimension)];
        double share = changed.Compiled.IsCostly && hints.Length > 0 ? 0 : 1;
        solved = (value, changed, Form.Solve(context.Budget, changed.Compiled, hints, share));
        return true;
    }

    private (Model Model, FormResult Form) SolvedAt(double value) => TrySolve(value)
        ? (solved!.Value.Model, solved.Value.Form)
        : throw new InvalidOperationException("Only a value that has been tried can be described.");

    private Verification VerifiedAt(double value)
    {
        if (verified?.Value != value)
        {
            (Model changed, FormResult form) = SolvedAt(value);
            verified = (value, ConditionalVerifier.Verify(context, changed, form, CostlyRoute.ManyModels));
        }

        return verified.Value.Result;
    }
}
