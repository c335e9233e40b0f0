using HpcReliability.Analyses.Costly;
using HpcReliability.Analyses.Systems.Ordering;
using HpcReliability.Approximations;
using HpcReliability.Approximations.HalfSpaces;
using HpcReliability.Execution;
using HpcReliability.Modeling;
using HpcReliability.Numerics;
using HpcReliability.Text;

namespace HpcReliability.Analyses.Systems;

/// <summary>Runs every method that applies to a system, and compares their answers.</summary>
internal sealed class SystemAnalyser
{
    /// <summary>Two values contradict each other this many standard errors apart: once in 150,000 by chance.</summary>
    private const double Contradiction = 4.5;

    /// <summary>The relative error of the first-order probability from which it is worth a warning.</summary>
    private const double RoughIntegral = 0.01;

    private readonly RunContext context;
    private readonly Model model;
    private readonly int[] used;
    private readonly ModeFunction[] functions;
    private readonly LinearMode?[] planes;

    private SystemAnalyser(RunContext context, Model model)
    {
        (this.context, this.model) = (context, model);
        Kind = KindOf(model.Logic);
        used = [.. model.Logic.Modes().Distinct().Order()];
        functions = ModeFunction.Of(model, used);
        planes = LinearMode.Solve(context, model.Compiled, functions);
    }

    private SystemKind Kind { get; }

    public static SystemAnalysis Analyse(RunContext context, Model model) =>
        new SystemAnalyser(context, model).Analyse();

    public static SystemKind KindOf(FailureLogic logic) => logic.IsSeries ? SystemKind.Series
        : Array.TrueForAll(logic.Parts, part => part.Mode >= 0) ? SystemKind.Parallel
        : SystemKind.Mixed;

    private static bool Contradicts(double value, double sampled, Interval ci95) => Math.Abs(value - sampled)
        > Contradiction / SampledValue.Quantile95 * (value > sampled ? ci95.Upper - sampled : sampled - ci95.Lower)
            + 1e-6 * value;

    /// <summary>A mode that was sampled enters with the end of its interval that widens the bounds.</summary>
    public static Interval? Bounds(FailureMode[] modes, Func<double[], Interval?> bound)
    {
        if (Array.Exists(modes, mode => mode.Pf is null))
        {
            return null;
        }

        double[] least = Ends(interval => interval.Lower), most = Ends(interval => interval.Upper);
        Interval? low = bound(least), high = least.SequenceEqual(most) ? low : bound(most);
        return low is null || high is null ? null : new Interval(low.Value.Lower, high.Value.Upper);

        double[] Ends(Func<Interval, double> end) => Array.ConvertAll(
            modes, mode => mode.Source == ModeSource.Sampling ? end(mode.SampledPf!.Value.Ci95) : mode.Pf!.Value);
    }

    private SystemAnalysis Analyse()
    {
        // Sampling comes last, because it takes whatever time is left.
        bool isSeries = Kind == SystemKind.Series;
        var (ordering, obstacle) = isSeries
            ? OrderingMethod.Apply(context, model, functions)
            : (null, $"the system is {(Kind == SystemKind.Mixed ? "mixed" : "parallel")}, not a series");
        var firstOrder = FirstOrderPf();
        var (verification, sampled) = CostlyRoute.NeedsSurrogate(context, model.Compiled, used.Length)
            ? (CostlyRoute.Verify(context, model.Compiled, models: used.Length), new SampledMode?[used.Length])
            : isSeries ? ModeSampling.InSeries(context, model.Compiled, functions, planes)
            : ModeSampling.Apart(context, model.Compiled, functions, planes);

        // The steps in time have a table of their own, which is sampled and checked.
        IEnumerable<int> open = used.Index().Where(mode => !model.IsStep(mode.Item)).Select(mode => mode.Index);
        List<int> unconfirmed =
            ordering is null ? ModeCheck.Improve(context, model.Compiled, functions, planes, sampled, open) : [];

        FailureMode[] modes = [.. used.Select((_, i) => Describe(i, ordering, sampled[i]))];
        double[][] correlations = LinearMode.Correlations(context.Budget, planes, model.Compiled.Dimension);
        return Checked(firstOrder?.RelativeError ?? 0, unconfirmed, new SystemAnalysis
        {
            Kind = Kind,
            Modes = modes,
            Correlations = correlations,
            SimpleBounds = Bounds(modes, pf => SystemBounds.Simple(model.Logic, i => pf[Array.BinarySearch(used, i)])),
            DitlevsenBounds = !isSeries || correlations is [] ? null : Bounds(modes, pf => ordering is null
                ? LinearDitlevsen(pf, correlations)
                : SystemBounds.Ditlevsen(pf, ordering.BothFail)),
            FirstOrderPf = firstOrder?.Value,
            Ordering = ordering is null ? null : new OrderingResult
            {
                Pf = Math.Min(ordering.M.Sum(), 1),
                SumA = modes.Sum(mode => mode.A ?? 0),
                Load = ordering.Load,
            },
            WhyNoOrdering = obstacle,
            Verification = verification,
        });
    }

    private FailureMode Describe(int i, OrderingMethod? ordering, SampledMode? sampled)
    {
        double? form = planes[i]?.Pf;
        (double? pf, ModeSource source) = ordering is not null ? (ordering.Pf[i], ModeSource.Quadrature)
            : sampled is not null && (form is null || Contradicts(form.Value, sampled.Pf.Value, sampled.Pf.Ci95))
                ? (sampled.Pf.Value, ModeSource.Sampling)
            : (form, ModeSource.Form);
        bool hasShare = sampled is not null && Kind == SystemKind.Series;
        return new FailureMode
        {
            Name = functions[i].Name,
            Pf = pf,
            Source = source,
            FormBeta = planes[i]?.Beta,
            FormPf = form,
            M = ordering?.M[i],
            A = ordering?.Pf[i] > 0 ? Math.Min(ordering.M[i] / ordering.Pf[i], 1) : null,
            SampledPf = sampled?.Pf,
            SampledM = hasShare ? sampled!.M : null,

            // No mode comes before the first, so its share is certain.
            SampledA = !hasShare ? null : i == 0 ? new SampledValue(1, new Interval(1, 1)) : sampled!.A,
        };
    }

    /// <summary>Takes each pair as two planes with the modes' probabilities and first-order correlation.</summary>
    private Interval? LinearDitlevsen(double[] pf, double[][] correlations)
    {
        var pairs = new PlanePairs();
        double[] betas = Array.ConvertAll(pf, value => 0 - StandardNormal.Quantile(value));
        return Array.IndexOf(planes, null) >= 0 ? null : SystemBounds.Ditlevsen(pf, BothFail, context.Budget);

        double BothFail(int i, int j) => pairs.BothFail(betas[i], betas[j], correlations[i][j]);
    }

    private (double Value, double RelativeError)? FirstOrderPf()
    {
        int dimension = model.Compiled.Dimension;
        var evaluator = new ModelEvaluator(context.Budget, model.Compiled);
        double[] origin = new double[dimension];
        HalfSpace[] all = [.. model.Compiled.Modes.Select(_ => new HalfSpace(double.PositiveInfinity, origin))];
        foreach (var (i, plane) in planes.Index())
        {
            if (plane is not null)
            {
                all[used[i]] = new HalfSpace(plane.Beta, new SparseVector(dimension, plane.Inputs, plane.Alpha));
            }
            else if (functions[i].Tape.Inputs.Length > 0)
            {
                return null;
            }
            else if (evaluator.Value(functions[i].Node, origin) <= 0)
            {
                all[used[i]] = new HalfSpace(double.NegativeInfinity, origin);
            }
        }

        return Multinormal.Of(context.Budget, model.Logic, all);
    }

    private SystemAnalysis Checked(double firstOrderError, List<int> unconfirmed, SystemAnalysis analysis)
    {
        Verification verification = analysis.Verification;
        List<Warning> warnings = [.. model.Warnings, .. verification.Warnings];
        Status status = verification.Status;
        if (status == Status.Ok && verification.Estimate is { Pf: { } sampled, Ci95: var ci95 })
        {
            if (analysis.Ordering is { } ordering && Contradicts(ordering.Pf, sampled, ci95))
            {
                status = Status.Doubtful;
                warnings.Add(new Warning(
                    WarningCodes.OrderingDisagrees,
                    "The ordering method and sampling disagree by more than chance allows, "
                    + "so one of them has missed part of the failure region. Try another seed or a smaller COV."));
            }
            else if ((analysis.DitlevsenBounds ?? analysis.SimpleBounds) is { } bounds
                && Contradicts(Math.Clamp(sampled, bounds.Lower, Math.Max(bounds.Lower, bounds.Upper)), sampled, ci95))
            {
                warnings.Add(new Warning(
                    WarningCodes.OutsideBounds,
                    "The sampled Pf lies outside the bounds, because they treat curved modes as planes. "
                    + "Use the sampled value."));
            }
        }

        if (unconfirmed.Count > 0)
        {
            warnings.Add(new Warning(
                WarningCodes.ModeNotConfirmed,
                $"Sampling could not confirm the Pf of {Spelling.Listed([.. unconfirmed.Select(NameOf)])}. "
                + "Such a value, and the bounds that rest on it, may be far off; the system's sampled Pf does not "
                + (model.Compiled.IsCostly ? "use it. To check it," : "use it. Try a smaller COV, or")
                + " verify a model with that limit state alone."));
        }

        if (firstOrderError > RoughIntegral)
        {
            warnings.Add(new Warning(WarningCodes.FirstOrderRough, FormattableString.Invariant(
                $"The first-order probability was integrated only to a standard error of {firstOrderError:0.#%}.")));
        }

        return analysis with { Status = status, Warnings = warnings };

        string NameOf(int mode) => functions[mode].Name;
    }
}
