using HpcReliability.Tests.Support;
using static HpcReliability.Status;
using static HpcReliability.WarningCodes;

namespace HpcReliability.Tests.Text;

/// <summary>An analysis that raises a warning.</summary>
/// <param name="Code">The warning.</param>
/// <param name="Status">That of the result.</param>
/// <param name="Run">The analysis.</param>
/// <param name="Beside">The only other warnings that it may raise, so that none of them explains the status.</param>
internal sealed record WarningCase(string Code, Status Status, Func<Result> Run, params string[] Beside);

/// <summary>A case for every warning, through the public interface.</summary>
internal static class WarningCases
{
    private static readonly AnalysisOptions Rough = new() { TargetCov = 0.05, Threads = 1 };

    // Over before the first look at the clock, on any machine.
    private static readonly AnalysisOptions NoTime = Rough with { TimeLimit = TimeSpan.FromTicks(1) };

    public static WarningCase[] All { get; } =
    [
        new(CorrelatedConstant, Ok, () => Form(
            Over("a", "3 - a - k").Variable("k", Distribution.Constant(0)).Correlation("a", "k", 0.5))),
        new(CorrelationAdjusted, Ok, () => Form(new ModelBuilder().Variable("c[1..20]", Distribution.Lognormal(5, 1))
            .Correlation("c", "c", "exp(-((i - j) / 6)^2)", CorrelationKind.Pearson).LimitState("g", "sum(c) - 70"))),
        new(CovAsPercent, Ok, () => Form(Over("a", "3 - a - k").Variable("k", "normal", [("mean", 1), ("cov", 25)]))),
        new(NoEventValue, Ok, () => Form(
            Over("a", "9 - a - k").Variable("k", Distribution.Gumbel(2, 1).MaxOfPoisson(3)))),
        new(SdAsPercent, Doubtful, () => Form(
            Over("a", "9 - a - k").Variable("k", "normal", [("mean", 5), ("sd", "10%")]))),
        new(WeightsNormalised, Ok, () => Run(Method.Crude, Over("a", "2 - a - k")
            .Variable("k", "discrete", [("values", new[] { 0, 1 }), ("weights", new[] { 0.7, 0.2 })]), Draw(9000))),
        new(FormNotApplicable, Doubtful, () => Form(
            Over("a", "5 - a - 4 * k").Variable("k", Distribution.Bernoulli(0.1)))),
        new(FormNotApplicable, Ok, () => Reliability.Verify(
            Over("a", "5 - a - 4 * k").Variable("k", Distribution.Bernoulli(0.1)).Build(), Rough)),
        new(GarbledText, Ok, () => Form(
            new ModelBuilder("Ñòåðæåíü").Variable("a", Distribution.Normal(0, 1)).LimitState("g", "3 - a"))),
        new(OutsideValidityRange, Ok, () => Form(Over("a", "fad_plate_through(1 + a / 10, 5, 20, 3.1, 10)"))),
        new(UnusedDefinition, Ok, () => Form(Over("a", "3 - a").Define("twice", "2 * a"))),
        new(UnusedLimitState, Ok, () => Form(Over("a", "3 - a", "4 - a").FailsWhen("g1"))),
        new(UnusedParameter, Ok, () => Form(Over("a", "3 - a").Parameter("p", 1))),
        new(UnusedVariable, Ok, () => Form(Over("ab", "3 - a"))),

        new(AngleInDegrees, Ok, () => Form(Over("a", "3 - a - sin(p)").Parameter("p", 30))),
        new(DecimalComma, Ok, () => Reliability.Run(ListModel("[1,5, 2,5]"), Method.Form)),
        new(WholeListSet, Ok, () => Reliability.Run(ListModel("[1, 2]").With("p", 2), Method.Form)),
        new(DenominatorThroughZero, Ok, () => Reliability.Verify(Over("a", "20 / (3 + a) - 1").Build(), Rough)),
        new(FailsAtMedians, Ok, () => Form(Over("a", "a - 3"))),
        new(IntegralError, Doubtful, () => Form(Over("a", "8 - integral(t = 0..a, exp(t^2), 3)"))),

        new(FormNotConverged, Doubtful, () => Form(Over("a", "1 + a^2"))),
        new(FormNotConverged, Ok, () => Reliability.Verify(Delegate("a", _ => -1), Draw(1000))),
        new(MeanValueUndefined, Doubtful, () => Run(Method.MeanValue, Over("a", "9 - a^2"))),
        new(SeveralDesignPoints, Ok, () => Form(Over("a", "3 - abs(a)"))),
        new(SeveralDesignPoints, Ok, () => Design("p - abs(a)", 3), DesignFallsShort),
        new(SormLargeCorrection, Ok, () => Run(Method.Sorm, Over("abc", "3 - a + 4 * (b^2 + c^2)"))),
        new(SormNotApplicable, Doubtful, () => Run(Method.Sorm, Over("ab", "max(3 - a, 2 - b)"))),
        new(SormNotApplicable, Ok, () => Run(Method.Sorm, Over("ab", "3 - a - 0.16 * b^2"))),

        // The second mode cannot fail, but it has no slope, and intervals cannot tell that the squares add up to 1.
        new(BranchUnaccounted, Doubtful, () => Reliability.Verify(
            Over("abc", "6 - a", "1.5 - sin(1e9 * b * c)^2 - cos(1e9 * b * c)^2").Build(), Rough)),
        new(CheckDisagrees, Doubtful, () => DriftingSolver.Verify(settlesAfter: long.MaxValue)),
        new(DesignPointUnconfirmed, Doubtful, () => Reliability.Verify(
            Over("abc", "4 - a", "max(2 - b, abs(c) - 1e-11)").Build(), Rough)),
        new(FewFailures, Doubtful, () => Run(Method.Crude, Over("a", "3 - a"), Draw(20_000))),
        new(FewRuns, Doubtful, () => Run(Method.Subset, Over("a", "3 - a"), Draw(3000))),
        new(HeavyTail, Doubtful, () => Run(Method.Importance, Over("ab", "3 - a - 0.15 * b^2"), Draw(50_000))),
        new(WarningCodes.Interrupted, Status.Interrupted, () => Reliability.Run(
            Over("a", "3 - a").Build(), Method.Crude, Rough, new CancellationToken(canceled: true))),
        new(NoFailureSeen, Doubtful, () => Run(Method.Crude, Over("a", "8 - a"), Draw(1000))),
        new(NotChecked, Status.Interrupted, CancelledDuringTheCheck),
        new(NotConverged, Doubtful, () => Run(Method.CrossEntropy, Over("a", "if(a < 2, 1, -1)"), Draw(20_000))),
        new(OutOfRange, Doubtful, () => Form(Over("a", "40 - a"))),
        new(PrecisionNotReached, Doubtful, () => Run(
            Method.Crude, Over("a", "1 - a"), new() { TargetCov = 0.001, MaxSamples = 10_000 })),
        new(ProofDisagrees, Doubtful, () => Run(Method.Line, Over("ab", "6 - b - if(abs(a - 5) < 0.02, 8, 0)"))),
        new(ProofDisagrees, Ok, () => Run(Method.Form, Over("ab", "3 - a + 4 * b^2"), Rough with { Prove = true })),
        new(RoundingDecides, Doubtful, () => Run(Method.Subset, Over("a", "1 - tanh(4 * a)"))),
        new(TimeLimit, Doubtful, () => Run(Method.Crude, Over("a", "3 - a"), NoTime)),
        new(WarningCodes.UndefinedSamples, Doubtful, () => Run(Method.Crude, Over("a", "1 - sqrt(a)"))),
        new(WarningCodes.UndefinedSamples, Ok, () => Run(
            Method.Crude, Over("a", "1 - sqrt(a)").Undefined(UndefinedSamples.Safe))),

        new(CallLimit, Doubtful, () => Reliability.Run(
            Delegate("a", x => 1 - x[0]), Method.Crude, Rough with { MaxCalls = 1000 })),
        new(FewCalls, Ok, () => SolverModels.Verify("3 - y", x => x[0])),

        // The solver fails at one of its first points, and nowhere near it.
        new(IsolatedFailure, Doubtful, () => SolverModels.Verify(
            "2 - y", x => x is [-3, 0] ? double.NaN : x[0], undefined: UndefinedSamples.Fails),
            FewCalls, WarningCodes.UndefinedSamples),

        new(EvidenceImpossible, Doubtful, () => Reliability.Verify(
            Over("a", "3 - a", "1 + a^2").Given("g2").Build(), Rough)),
        new(EvidenceSurprising, Ok, () => Reliability.Verify(
            Over("ab", "13 - a - b").Observation("a", 10, 0.1).Build(), Rough)),

        // The first year fails only in a slab too thin to sample. Over both years, that lies inside the second.
        new(StepsDoubtful, Doubtful, () => System(Over("abc")
            .LimitState("year[t = 1..2]", "if(t == 1, min(4 - a, max(2 - b, abs(c) - 1e-11)), 1 - b)")
            .OverTime("year"))),
        new(FactorAtLimit, Ok, () => Calibrate("p - a - s", new(["p"], 3, [new("s", 0, 1)]) { Range = new(0, 2) })),
        new(TargetNotReached, Doubtful, () => Calibrate("2 - (p - s)^2 - a", new(["p"], 3, [new("s", 0, 1)]))),
        new(FactorsNotDetermined, Doubtful, () => Calibrate("p + q - a - s", new(["p", "q"], 3, [new("s", 0, 1)]))),

        new(FirstOrderRough, Ok, ManyCutSets, FormNotConverged),
        new(ModeNotConfirmed, Ok, () => System(
            Over("abc", "1 - a").LimitState("narrow", x => 3 - x[0] + 2 * x[1] * x[1], "b", "c"))),

        // The quadrature's grid passes over the thin band in which the first mode fails too.
        new(OrderingDisagrees, Doubtful, () => System(
            Over("abc", "if(abs(b - 1) < 0.2, -1, 9 - a - b)", "3 - a - c"))),

        // The modes share a design point, so as planes they are one; but they bend to opposite sides.
        new(OutsideBounds, Ok, () => System(
            Over("ab", "2 - a - 0.1 * b^3", "2 - a + 0.1 * b^3"), Rough with { TargetCov = 0.01 })),

        new(BetaNearZero, Ok, () => Reliability.Sensitivity(Over("ab", "a - b").Build(), Rough)),
        new(Incomplete, Doubtful, () => Reliability.Sensitivity(Over("ab", "3 - a - b").Build(), NoTime), TimeLimit),
        new(NearestPointOnly, Ok, () => Reliability.Sensitivity(Over("ab", "3 - abs(a + b)").Build(), Rough)),
        new(ScatterDecides, Ok,
            () => Reliability.Sensitivity(Over("ab", "1.5 - tanh(a) - tanh(b)").Build(), Rough)),
        new(OmissionDoubtful, Doubtful, () => Reliability.Sensitivity(
            Delegate("ab", x => 1.5 - x[0] - Math.Tanh(x[1])), Draw(10_000))),

        new(DesignChangesSign, Ok, () => Design("-p - a", 3)),
        new(DesignFallsShort, Ok, () => Design("p - abs(a)", 3), SeveralDesignPoints),
        new(DesignStopped, Doubtful, () => Design("p - a", 3, NoTime)),
        new(TargetNotReached, Doubtful, () => Design("min(p, 2) - a", 3)),

        new(AxesConflict, Doubtful, () => Sweep(
            new ModelBuilder().Variable("a", Distribution.Gumbel(0, 1)).LimitState("g", "9 - a"),
            [new("a", 1), new("a.scale", 2)]).Points[0].Analysis),
        new(DoubtfulPoints, Doubtful, () => Sweep(Over("a", "3 - a"), [new("a.sd", 1, -1)])),
        new(InvalidModel, Doubtful, () => Sweep(Over("a", "3 - a"), [new("a.sd", -1)]).Points[0].Analysis),
        new(NotRun, Doubtful, () => Sweep(Over("a", "3 - a"), [new("a.sd", 1)], NoTime).Points[0].Analysis),
        new(PointFailed, Doubtful, () => Sweep(
            Over("a").LimitState("g", _ => throw new InvalidOperationException("no mesh")),
            [new("a.sd", 1)]).Points[0].Analysis),
    ];

    /// <summary>A standard normal variable for each letter, and limit states g1, g2, ...</summary>
    private static ModelBuilder Over(string letters, params string[] modes)
    {
        var builder = new ModelBuilder();
        builder = letters.Aggregate(builder, (model, name) => model.Variable($"{name}", Distribution.Normal(0, 1)));
        return modes.Index().Aggregate(builder, (model, mode) => model.LimitState($"g{mode.Index + 1}", mode.Item));
    }

    private static Model Delegate(string letters, Func<double[], double> g) => Over(letters).LimitState("g", g).Build();

    private static AnalysisOptions Draw(long samples) => Rough with { Samples = samples };

    private static MethodResult Form(ModelBuilder model) => Run(Method.Form, model);

    private static MethodResult Run(Method method, ModelBuilder model, AnalysisOptions? options = null) =>
        Reliability.Run(model.Build(), method, options ?? Rough);

    private static SystemAnalysis System(ModelBuilder model, AnalysisOptions? options = null) =>
        Reliability.AnalyzeSystem(model.Build(), options ?? Rough);

    private static Model ListModel(string list) => Model.Parse(
        $"parameters.p = {list}\nvariables.a = {{ dist = 'normal', mean = 0, sd = 1 }}\nlimit_states.g = 'max(p) - a'");

    private static DesignResult Design(string g, double beta, AnalysisOptions? options = null) =>
        Reliability.Design(Over("a", g).Parameter("p", 1).Build(), new DesignGoal("p", beta), options ?? Rough);

    private static CalibrationResult Calibrate(string g, CalibrationGoal goal) => Reliability.Calibrate(
        goal.Names.Aggregate(Over("a", g).Parameter("s", 0), (model, name) => model.Parameter(name, 1)).Build(),
        goal, Rough);

    private static SweepResult Sweep(ModelBuilder model, SweepAxis[] axes, AnalysisOptions? options = null) =>
        Reliability.Sweep(model.Build(), axes, Method.Form, options);

    /// <summary>The check makes the last calls of a verification, and a first run counts them.</summary>
    private static Verification CancelledDuringTheCheck()
    {
        using var source = new CancellationTokenSource();
        long calls = 0, last = -1;
        Model model = Delegate("a", x =>
        {
            if (++calls == last)
            {
                source.Cancel();
            }

            return 3 - x[0];
        });
        Reliability.Verify(model, Draw(5000));
        last = 2 * calls - 1;
        return Reliability.Verify(model, Draw(5000), source.Token);
    }

    /// <summary>Every one of many groups must fail, in any of its three modes.</summary>
    private static SystemAnalysis ManyCutSets()
    {
        const int Groups = 12;
        IEnumerable<string> groups =
            Enumerable.Range(0, Groups).Select(i => $"any(m[{3 * i}], m[{3 * i + 1}], m[{3 * i + 2}])");
        return System(new ModelBuilder()
            .Variable($"x[0..{3 * Groups}]", Distribution.Normal(0, 1))
            .LimitState($"m[i = 0..{3 * Groups - 1}]", "x[i] - x[i + 1]")
            .FailsWhen($"all({string.Join(", ", groups)})"));
    }
}
