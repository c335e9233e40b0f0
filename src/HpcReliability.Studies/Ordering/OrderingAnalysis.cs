using HpcReliability.Reporting.Charts;
using HpcReliability.Studies.Reports;
using static HpcReliability.Studies.Numbers;
using static HpcReliability.Studies.Yardsticks;

namespace HpcReliability.Studies.Ordering;

internal sealed class OrderingAnalysis
{
    // The trends and the unequal modes need far less precision than the published numbers do.
    private const double CoarseFactor = 5;

    private static readonly (double ModePf, double Sum, double Pf)[] Published =
        [(6.176e-5, 29.34, 1.812e-3), (6.840e-14, 20.80, 1.423e-12), (5.270e-5, 3.07, 1.618e-4)];

    private static readonly double[] ResistanceCovs = [0.1, 0.05, 0.02, 0.01];

    private readonly StudyRun run;
    private readonly EqualModes[] cases;
    private readonly Func<EqualModes, SystemAnalysis> analyse;

    public OrderingAnalysis(StudyRun run)
    {
        this.run = run;
        cases = [.. Enumerable.Range(1, 3).Select(i => new EqualModes(
            (int)run["modes"], run["load"], run[$"case{i}.load_cov"], run["resistance"],
            run[$"case{i}.resistance_cov"]))];
        analyse = Remember((EqualModes item) =>
        {
            run.Announce($"Load COV {item.LoadCov}, resistance COV {item.ResistanceCov}");
            return Analyse(item.ToModel(), coarse: !cases.Contains(item));
        });
    }

    public void Add()
    {
        AddCases(run.Begin("The paper's three cases", "Sampled values are followed by their 95% interval."));
        AddTrend(
            run.Begin("What decides the dependence", $"These points are sampled to {CoarseFactor} times the COV."));
        AddUnequal(run.Begin(
            "Unequal modes",
            "Our addition: five lognormal resistances under a Gumbel load of mean 1400 and COV 0.2. Mode i fails " +
            "when its resistance is below C times the load."));
        AddFindings();
    }

    private SystemAnalysis Analyse(Model model, bool coarse)
    {
        double cov = run.Options.TargetCov;
        AnalysisOptions options =
            run.Options with { TargetCov = coarse ? Math.Max(cov, Math.Min(CoarseFactor * cov, 0.05)) : cov };
        return run.Sampled(Reliability.AnalyzeSystem(model, options, run.Cancellation));
    }

    private double Sum(EqualModes item) => analyse(item).Ordering?.SumA ?? double.NaN;

    private Measured SampledSum(EqualModes item) =>
        Measured.PfOf(analyse(item).Verification).Map(pf => pf / item.ModePf);

    private EqualModes WithCovs(double load, double resistance) =>
        cases[0] with { LoadCov = load, ResistanceCov = resistance };

    private void AddCases(Section section)
    {
        Table inputs = section.Table(
            "cases", "The cases", "Case", "COV of load", "COV of resistance", "Beta of a mode", "Correlation of modes");
        Table results = section.Table("results", "Published, recomputed and sampled", "Case", "Quantity", "Paper",
            "Ordering method", "Paper's error, %", "Sampled");
        Table shares = section.Table("shares", "The share a of mode i", "Case", "i", "Ordering method", "Sampled");
        Figure figure = section.Figure(
            "fig-1", "The share of each mode that adds to Pf", new Axis("Mode number i", Minimum: 0),
            new Axis("Share a of mode i", Minimum: 0),
            "Lines are the ordering method. The stronger the correlation, the less a later mode adds.");
        foreach ((int i, EqualModes item) in cases.Index())
        {
            SystemAnalysis result = analyse(item);
            inputs.Row(i + 1, item.LoadCov, item.ResistanceCov, item.ModeBeta, item.Correlation);
            Row("Pf of one mode", Published[i].ModePf, result.Modes[0].Pf,
                Measured.Of(result.Modes[0].SampledPf, result));
            Row("Sum of shares", Published[i].Sum, result.Ordering?.SumA, SampledSum(item));
            Row("Pf of the system", Published[i].Pf, result.Ordering?.Pf, Measured.PfOf(result.Verification));

            double[] modes = Linear(1, item.Count, item.Count);
            Curve curve = Curve.Of($"case {i + 1}, correlation {item.Correlation:0.00}", modes,
                mode => result.Modes[(int)mode - 1].A ?? double.NaN)
                .SampledAt(modes, mode => Measured.Of(result.Modes[(int)mode - 1].SampledA, result));
            figure.Add(curve);
            foreach (int mode in new[] { 1, 2, 3, 5, 10, 20, item.Count }.Where(mode => mode <= item.Count).Distinct())
            {
                shares.Row(i + 1, mode, curve.Line[mode - 1].Y, curve.Sampled[mode - 1].Y);
            }

            void Row(string quantity, double paper, double? method, Measured sampled) =>
                results.Row(i + 1, quantity, paper, method,
                    method is { } exact ? Math.Round(100 * (paper / exact - 1), 2) + 0 : null, sampled);
        }
    }

    private void AddTrend(Section section)
    {
        Table table = section.Table("dependence", "The sum of shares", "COV of load", "COV of resistance", "Ratio",
            "Ordering method", "Sampled");
        Figure figure = section.Figure(
            "effective-modes", "The effective number of independent modes",
            new Axis("COV of load / COV of resistance", Log: true),
            new Axis("Sum of shares", Minimum: 0), "If the ratio alone decided, the two curves would coincide.");
        foreach (double load in new[] { 0.1, 0.2 })
        {
            EqualModes[] items = [.. ResistanceCovs.Select(cov => WithCovs(load, cov))];
            Array.ForEach(items,
                item => table.Row(load, item.ResistanceCov, load / item.ResistanceCov, Sum(item), SampledSum(item)));
            (double, double)[] line = [.. items.Select(item => (load / item.ResistanceCov, Sum(item)))];
            figure.Add(new Curve($"COV of load {load}", line)
            {
                Sampled = [.. items.Select(item => (load / item.ResistanceCov, SampledSum(item)))],
            });
        }
    }

    private void AddUnequal(Section section)
    {
        (double Mean, double Cov, double Effect)[] modes =
            [(2500, 0.1, 1), (2300, 0.08, 0.9), (3000, 0.15, 1.1), (2000, 0.05, 0.8), (2700, 0.12, 1)];
        ModelBuilder builder = new ModelBuilder().Variable("P", Distribution.Gumbel(1400, 280));
        foreach ((int i, (double mean, double cov, double effect)) in modes.Index())
        {
            builder.Variable($"R{i + 1}", Distribution.Lognormal(mean, cov * mean))
                .LimitState($"g{i + 1}", $"R{i + 1} - {effect} * P");
        }

        SystemAnalysis result = Analyse(builder.Build(), coarse: true);
        Table table = section.Table("unequal-modes", "The modes", "i", "Mean resistance", "COV", "C", "FORM beta", "Pf",
            "Sampled Pf", "Share a", "Sampled share");
        foreach ((int i, FailureMode mode) in result.Modes.Index())
        {
            table.Row(i + 1, modes[i].Mean, modes[i].Cov, modes[i].Effect, mode.FormBeta, mode.Pf,
                Measured.Of(mode.SampledPf, result), mode.A, Measured.Of(mode.SampledA, result));
        }

        section.Table("unequal-system", "The system", "Lower bound", "Upper bound", "Ordering method", "Sampled")
            .Row(result.SimpleBounds?.Lower, result.SimpleBounds?.Upper, result.Ordering?.Pf,
                Measured.PfOf(result.Verification));
    }

    private void AddFindings()
    {
        foreach ((int i, (double modePf, double sum, double pf)) in Published.Index())
        {
            Judge(
                $"Case {i + 1}: one mode has Pf = {Show(modePf)}, the shares sum to {sum}, and the system has Pf " +
                $"= {Show(pf)}.",
                "Each is within 1%. One mode's Pf is taken from its closed form.",
                sumOf =>
                {
                    double[] found = [cases[i].ModePf, sumOf(cases[i]), cases[i].ModePf * sumOf(cases[i])];
                    double[] errors = [modePf / found[0] - 1, sum / found[1] - 1, pf / found[2] - 1];
                    return Outcome.Of($"{Show(found)}; the paper is off by {Percent(errors)}.",
                        [.. errors.Select(error => Math.Abs(error) < Reproduced)]);
                });
        }

        Judge(
            "The ratio of the load's COV to the resistance's governs the dependence between modes.",
            "The sum of shares falls as the ratio rises over the three cases. It is the same, within 10%, for COVs " +
            "0.1 / 0.05 and 0.2 / 0.1.",
            sumOf =>
            {
                double[] sums = [.. cases.OrderBy(item => item.LoadCov / item.ResistanceCov).Select(sumOf)];
                double first = sumOf(WithCovs(0.1, 0.05)), second = sumOf(WithCovs(0.2, 0.1));
                return Outcome.Of($"Sums {Show(sums)}. At the ratio 2: {Show([first, second])}.", sums.Fall(),
                    Off(first, second) < Alike);
            });
        Judge(
            "As the resistance's scatter vanishes, the system behaves like one mode.",
            "With a load COV of 0.2, the sum of shares falls over resistance COVs 0.1, 0.05, 0.02, 0.01 and 0.001, " +
            "the least that this study allows. The last is within 0.5 of 1.",
            sumOf =>
            {
                double[] sums = [.. ResistanceCovs.Append(0.001).Select(cov => sumOf(WithCovs(0.2, cov)))];
                return Outcome.Of($"Sums {Show(sums)}.", sums.Fall() && RoundsTo(sums[^1], 1, 1));
            });

        void Judge(string claim, string criterion, Func<Func<EqualModes, double>, Outcome> test) => run.Findings.Add(
            new Finding(claim, criterion, Outcome.Judge(item => Measured.Exact(Sum(item)), test),
                Outcome.Judge(SampledSum, test)));
    }
}
