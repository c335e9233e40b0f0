using HpcReliability.Approximations;
using HpcReliability.Models;
using HpcReliability.Verifying;

namespace HpcReliability.Systems;

/// <summary>Runs every method that applies to a system, and compares their answers.</summary>
internal sealed class SystemAnalyser
{
    /// <summary>Two values contradict each other this many standard errors apart: once in 150,000 by chance.</summary>
    private const double Contradiction = 4.5;

    private readonly RunContext context;
    private readonly Model model;
    private readonly int[] used;
    private readonly ModeFunction[] functions;
    private readonly LinearMode?[] planes;

    private SystemAnalyser(RunContext context, Model model)
    {
        (this.context, this.model) = (context, model);
        used = [.. ModesOf(model.Logic).Distinct().Order()];
        functions = Array.ConvertAll(used, i => new ModeFunction(model.LimitStateNames[i], model.Compiled, model.Compiled.Modes[i]));
        planes = LinearMode.Solve(context, model.Compiled, functions);
    }

    private SystemKind Kind => !Array.TrueForAll(model.Logic.Parts, part => part.Mode >= 0) ? SystemKind.Mixed
        : model.Logic.NeedsAll ? SystemKind.Parallel
        : SystemKind.Series;

    public static SystemAnalysis Analyse(RunContext context, Model model) => new SystemAnalyser(context, model).Analyse();

    private static IEnumerable<int> ModesOf(FailureLogic logic) => logic.Mode >= 0 ? [logic.Mode] : logic.Parts.SelectMany(ModesOf);

    private static bool Contradicts(double value, double sampled, Interval ci95) => Math.Abs(value - sampled)
        > Contradiction / SampledValue.Quantile95 * (value > sampled ? ci95.Upper - sampled : sampled - ci95.Lower) + 1e-6 * value;

    private SystemAnalysis Analyse()
    {
        // Sampling comes last, because it takes whatever time is left.
        bool isSeries = Kind == SystemKind.Series;
        var (ordering, obstacle) = isSeries
            ? OrderingMethod.Apply(context, model, functions)
            : (null, $"the system is {(Kind == SystemKind.Mixed ? "mixed" : "parallel")}, not a series");
        double? firstOrder = FirstOrderPf();
        var (verification, sampled) = isSeries
            ? ModeSampling.Run(context, model.Compiled, functions, planes)
            : (Verifier.Verify(context, model.Compiled), new SampledMode?[used.Length]);

        FailureMode[] modes = [.. used.Select((_, i) => Describe(i, ordering, sampled[i]))];
        double[][] correlations = LinearMode.Correlations(planes, model.Compiled.Dimension);
        double[]? pf = Array.TrueForAll(modes, mode => mode.Pf is not null) ? [.. modes.Select(mode => mode.Pf!.Value)] : null;
        return Checked(new SystemAnalysis
        {
            Kind = Kind,
            Modes = modes,
            Correlations = correlations,
            SimpleBounds = pf is null ? null : SystemBounds.Simple(model.Logic, mode => pf[Array.BinarySearch(used, mode)]),
            DitlevsenBounds = pf is null || !isSeries ? null
                : ordering is not null ? SystemBounds.Ditlevsen(pf, ordering.BothFail)
                : LinearDitlevsen(pf, correlations),
            FirstOrderPf = firstOrder,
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
            SampledM = sampled?.M,
            SampledA = sampled?.A,
        };
    }

    /// <summary>Takes each pair as two planes with the modes' probabilities and first-order correlation.</summary>
    private Interval? LinearDitlevsen(double[] pf, double[][] correlations)
    {
        double[] betas = Array.ConvertAll(pf, Reliability.BetaOf);
        Dictionary<(double, double, double), double> known = [];
        Interval? bounds = Array.IndexOf(planes, null) >= 0 ? null : SystemBounds.Ditlevsen(pf, BothFail);
        return context.MustStop ? null : bounds;

        double BothFail(int i, int j)
        {
            var pair = (betas[i], betas[j], correlations[i][j]);
            return correlations[i][j] == 0 || context.MustStop ? pf[i] * pf[j]
                : known.TryGetValue(pair, out double both) ? both
                : known[pair] = Multinormal.Bivariate(betas[i], betas[j], correlations[i][j]);
        }
    }

    private double? FirstOrderPf()
    {
        int dimension = model.Compiled.Dimension;
        var evaluator = new ModelEvaluator(context, model.Compiled);
        double[] origin = new double[dimension];
        HalfSpace[] all = [.. model.Compiled.Modes.Select(_ => new HalfSpace(double.PositiveInfinity, origin))];
        foreach (var (i, plane) in planes.Index())
        {
            if (plane is not null)
            {
                all[used[i]] = new HalfSpace(plane.Beta, plane.Normal(dimension));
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

        return context.MustStop ? null : Multinormal.Of(model.Logic, all).Value;
    }

    private SystemAnalysis Checked(SystemAnalysis analysis)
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
                    "ordering-disagrees",
                    "The ordering method and sampling disagree by more than chance allows, so one of them has missed part of "
                    + "the failure region. Try another seed or a smaller COV."));
            }
            else if ((analysis.DitlevsenBounds ?? analysis.SimpleBounds) is { } bounds
                && Contradicts(Math.Clamp(sampled, bounds.Lower, Math.Max(bounds.Lower, bounds.Upper)), sampled, ci95))
            {
                warnings.Add(new Warning(
                    "outside-bounds",
                    "The sampled Pf lies outside the bounds, because they treat curved modes as planes. Use the sampled value."));
            }
        }

        return analysis with { Status = status, Warnings = warnings };
    }
}
