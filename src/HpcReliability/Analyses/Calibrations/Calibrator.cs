using HpcReliability.Analyses.Sweeps;
using HpcReliability.Analyses.Updating;
using HpcReliability.Approximations;
using HpcReliability.Execution;
using HpcReliability.Modeling;
using HpcReliability.Numerics;
using HpcReliability.Text;
using static System.FormattableString;

namespace HpcReliability.Analyses.Calibrations;

/// <summary>Fits factors to a grid of situations by FORM or by sampling, and verifies each situation there.</summary>
internal sealed class Calibrator
{
    // Each round by FORM adds the design points that sampling found. Each by sampling is a Gauss-Newton step.
    private const int FormRounds = 3, SampledRounds = 8;

    // By how much a design point that FORM had missed must be the nearer, without and with a solver's noise.
    private const double Nearer = 1e-3, NearerForSolver = 2e-2;

    // The change of beta over which a sampled slope is taken: far above the noise, yet nearly straight. A step
    // changes the betas by at most LongestStep, and leaves a factor at least LeastShareLeft of its value.
    private const double SampledRise = 0.15, LongestStep = 1, LeastShareLeft = 0.3;

    // A factor has no effect if changing it by all its size moves the betas by less than this.
    private const double NoEffect = 1e-3;

    // A fit that leaves every beta this far to one side of the target has not reached it.
    private const double Missed = 0.1;

    private readonly RunContext context;
    private readonly Model model;
    private readonly CalibrationGoal goal;
    private readonly SweepAxis[] axes;
    private readonly SweepGrid grid;
    private readonly Interval range;
    private readonly double[] start;
    private readonly FormResult?[] forms;
    private string? obstacle;

    public Calibrator(RunContext context, Model model, CalibrationGoal goal)
    {
        (this.context, this.model, this.goal, axes) = (context, model, goal, [.. goal.Situations]);
        grid = new SweepGrid(axes);
        forms = new FormResult?[grid.Count];
        range = goal.Range ?? new Interval(double.NegativeInfinity, double.PositiveInfinity);
        start = [.. goal.Names.Select(name => Inside(model.ValueOf(name) is { } x && double.IsFinite(x) ? x : 1))];
    }

    public CalibrationResult Run()
    {
        Fit? fit = ByForm(start);
        if (goal.Basis == DesignBasis.Sampled)
        {
            fit = BySampling(fit?.Values ?? start, fit?.Slopes);
        }

        for (int round = 1; fit is not null && goal.Basis != DesignBasis.Sampled; round++)
        {
            fit = fit with { Check = SweepAt(fit.Values) };
            if (!TakeNearerPoints(fit.Check) || context.MustStop)
            {
                break;
            }

            obstacle = "Sampling keeps finding design points that FORM had missed.";
            fit = round < FormRounds ? ByForm(fit.Values) : null;
        }

        return fit is { Check: { } check } ? Describe(fit, check) : Unsolved();
    }

    // The optimizer maps a range onto all numbers, and could never leave an end of it.
    private double Inside(double value)
    {
        double end = Math.Clamp(value, range.Lower, range.Upper);
        double margin = 0.05 * Math.Min(range.Upper - range.Lower, end == 0 ? 1 : Math.Abs(end));
        return Math.Clamp(value, range.Lower + margin, range.Upper - margin);
    }

    private Fit? ByForm(double[] from)
    {
        double step = model.Compiled.IsCostly ? 2e-2 : model.Compiled.IsBlackBox || model.HasEvidence ? 1e-3 : 1e-4;
        var fit = new LeastSquares(FormDeviations, from, range, step);
        if (FormDeviations(from) is null)
        {
            return null;
        }

        double[]? best = fit.Minimise();
        double[][] slopes = best is null ? [] : fit.SlopesAt(best, grid.Count);

        // Last, so that the design points that are kept are those of the solution.
        bool isSolved = best is not null && FormDeviations(best) is not null;
        obstacle = isSolved ? null : "The optimizer did not settle.";
        return isSolved ? new Fit(best!, slopes) : null;
    }

    private double[]? FormDeviations(double[] values)
    {
        double[] deviations = new double[grid.Count];
        for (int i = 0; i < grid.Count && !context.MustStop; i++)
        {
            double[] situation = grid.ValuesAt(i);
            IEnumerable<Override> changes = axes.Zip(situation, (axis, at) => new Override(axis.Name, at));
            if (TryWith(values, changes, () => Label(situation)) is not { } changed)
            {
                return null;
            }

            FormResult form = ConditionalForm.Follow(context.Budget, changed, forms[i]);
            if (form.Beta is not { } beta)
            {
                obstacle = $"FORM found no design point at {Label(situation)}. Try solving on the sampled beta.";
                return null;
            }

            (forms[i], deviations[i]) = (form, beta - goal.Beta);
        }

        return context.MustStop ? null : deviations;
    }

    private bool TakeNearerPoints(SweepResult check)
    {
        double margin = model.Compiled.IsCostly ? NearerForSolver : Nearer;
        int[] missed = [.. Enumerable.Range(0, grid.Count).Where(i =>
            check.Points[i].Form?.Beta is { } beta && Math.Abs(beta) < Math.Abs(forms[i]!.Beta!.Value) - margin)];
        Array.ForEach(missed, i => forms[i] = check.Points[i].Form);
        return missed.Length > 0;
    }

    /// <summary>FORM's slopes would bias the fit where its error varies, so they only size the sampled ones.</summary>
    private Fit? BySampling(double[] values, double[][]? slopes)
    {
        double moved = double.PositiveInfinity;
        for (int round = 0; round < SampledRounds; round++)
        {
            if (SampledAt(values) is not var (check, deviations))
            {
                return null;
            }

            if (moved > SampledRise)
            {
                (slopes, moved) = ([.. values.Select((_, k) => SampledSlopes(values, deviations, slopes?[k], k))], 0);
            }

            (double[] next, double rise) = Step(values, slopes!, deviations);
            if (rise <= Rms([.. check.Points.Select(point => point.Estimate!.ErrorOfBeta)]) || context.MustStop)
            {
                return context.MustStop ? null : new Fit(values, slopes!) { Check = check };
            }

            (values, moved) = (next, moved + rise);
        }

        obstacle = $"The sampled betas did not settle in {SampledRounds} steps.";
        return null;
    }

    /// <summary>A factor at an end of the range stays there if it is drawn outwards.</summary>
    private (double[] Values, double Rise) Step(double[] values, double[][] slopes, double[] deviations)
    {
        double[] free = LeastSquares.GaussNewton(slopes, deviations).Change;
        double[][] movable = [.. slopes.Select((slope, k) =>
            values[k] == (free[k] < 0 ? range.Lower : range.Upper) ? new double[slope.Length] : slope)];
        (double[] change, double rise) = LeastSquares.GaussNewton(movable, deviations);
        double share = values.Zip(change, (x, dx) => dx / x < 0 ? (LeastShareLeft - 1) * x / dx : 1)
            .Where(most => most > 0).Append(LongestStep / rise).Append(1).Min();
        return ([.. values.Zip(change, (x, dx) => Math.Clamp(x + share * dx, range.Lower, range.Upper))], rise);
    }

    private double[] SampledSlopes(double[] values, double[] present, double[]? rough, int k)
    {
        double x = values[k], scale = x == 0 ? 1 : Math.Abs(x);
        double size = rough is null ? 0.05 * scale : Math.Min(SampledRise / Rms(rough), 0.25 * scale);
        double[]? above = SampledAt([.. values[..k], x + size, .. values[(k + 1)..]])?.Deviations;
        double[]? below = SampledAt([.. values[..k], x - size, .. values[(k + 1)..]])?.Deviations;
        double span = above is null || below is null ? size : 2 * size;
        return (above ?? present).Zip(below ?? present, (a, b) => (a - b) / span).ToArray();
    }

    private (SweepResult Check, double[] Deviations)? SampledAt(double[] values)
    {
        if (TryWith(values, [], () => "the factors that were tried") is null)
        {
            return null;
        }

        SweepResult sweep = SweepAt(values);
        if (sweep.Points.FirstOrDefault(point => point.Beta is null) is { } blank)
        {
            string why = blank.Warnings is [var first, ..] ? $" {first.Message}" : "";
            obstacle = $"Sampling gave no beta at {Label(blank.Values)}.{why}";
            return null;
        }

        return (sweep, [.. sweep.Points.Select(point => point.Beta!.Value - goal.Beta)]);
    }

    private SweepResult SweepAt(double[] values) =>
        new Sweeper(context, model.With(Factors(values)), axes, goal.Basis == DesignBasis.FormOnly ? Method.Form : null)
            .Run();

    private Model? TryWith(double[] values, IEnumerable<Override> more, Func<string> where)
    {
        try
        {
            return model.With([.. Factors(values), .. more]);
        }
        catch (ModelException invalid)
        {
            obstacle = $"The model is not valid at {where()}: {invalid.Errors[0].Message}.";
            return null;
        }
    }

    private IEnumerable<Override> Factors(double[] values) =>
        goal.Names.Zip(values, (name, x) => new Override(name, x));

    private string Label(IReadOnlyList<double> situation) =>
        string.Join(", ", axes.Zip(situation, (axis, value) => Invariant($"{axis.Name} = {value:G6}")));

    private static double Rms(double[] values) => Vectors.Norm(values) / Math.Sqrt(values.Length);

    private CalibrationResult Unsolved() => new()
    {
        Goal = goal,
        Status = Status.Doubtful,
        Warnings =
        [
            .. model.Warnings,
            .. EvidenceWarnings.ProvedImpossible(context, model),
            context.MustStop
                ? new(WarningCodes.DesignStopped, "The calibration stopped before it found the factors.")
                : new(WarningCodes.TargetNotReached, $"The calibration found no solution. {obstacle}"),
        ],
    };

    private CalibrationResult Describe(Fit fit, SweepResult check)
    {
        var findings = new Findings();
        Report(findings, fit);
        if (goal.Basis != DesignBasis.Sampled && FormScope.Objection(model) is { } staircase)
        {
            findings.Doubt(staircase);
        }

        double[] deviations = [.. check.Points.Select(point =>
            (goal.Basis == DesignBasis.Sampled ? point.Beta : point.Form?.Beta) - goal.Beta ?? double.NaN)];
        bool isOneSided = deviations.All(each => each < -Missed) || deviations.All(each => each > Missed);
        if (isOneSided && findings.Warnings.Count == 0)
        {
            findings.Doubt(
                WarningCodes.TargetNotReached,
                $"Even at the best fit, every situation lies {(deviations[0] < 0 ? "below" : "above")} the target. "
                + "Solve for other factors, or start from other values.");
        }

        return new CalibrationResult
        {
            Goal = goal,
            Values = fit.Values,
            Model = model.With(Factors(fit.Values)),
            Situations = check.Points,
            RmsDeviation = deviations.Any(double.IsNaN) ? null : Rms(deviations),
            Status = findings.Status == Status.Ok ? check.Status : findings.Status,
            Warnings = [.. check.Warnings, .. findings.Warnings],
        };
    }

    private void Report(Findings findings, Fit fit)
    {
        if (Named(k => Rms(fit.Slopes[k]) * Size(k) < NoEffect) is { } idle)
        {
            findings.Doubt(
                WarningCodes.FactorsNotDetermined,
                $"Beta hardly depends on {idle} at the solution, so other values would do as well.");
        }
        else if (LeastSquares.AreDependent(fit.Slopes))
        {
            findings.Doubt(
                WarningCodes.FactorsNotDetermined,
                $"The situations cannot tell {Spelling.Listed(goal.Names)} apart, so other values would do as well. "
                + "Fix one of them, or add situations in which they act differently.");
        }

        if (Named(k => Math.Min(fit.Values[k] - range.Lower, range.Upper - fit.Values[k]) < 1e-6 * Size(k)) is { } held)
        {
            findings.Note(WarningCodes.FactorAtLimit, $"The range holds back {held}; a wider one would fit better.");
        }

        if (Named(k => goal.Range is null && Math.Sign(start[k]) * Math.Sign(fit.Values[k]) < 0) is { } turned)
        {
            findings.Note(WarningCodes.DesignChangesSign, $"{turned} changed sign. Check that this makes sense.");
        }

        double Size(int k) => Math.Max(start[k] == 0 ? 1 : Math.Abs(start[k]), Math.Abs(fit.Values[k]));

        string? Named(Func<int, bool> holds) =>
            goal.Names.Where((_, k) => holds(k)).ToArray() is [_, ..] names ? Spelling.Listed(names) : null;
    }

    /// <param name="Values">Of the factors.</param>
    /// <param name="Slopes">For each factor, the derivative of each situation's beta.</param>
    private sealed record Fit(double[] Values, double[][] Slopes)
    {
        public SweepResult? Check { get; init; }
    }
}
