using HpcReliability.Reporting.Charts;
using HpcReliability.Studies.Reports;
using static HpcReliability.Studies.Numbers;
using static HpcReliability.Studies.Yardsticks;

namespace HpcReliability.Studies.Omission;

internal sealed class OmissionAnalysis(StudyRun run)
{
    private const int Critical = 0, Initial = 1, Rate = 2;

    private static readonly double[] RateCovs = [0.03, 0.05, 0.08], MarkedCovs = [0.025, 0.05, 0.075, 0.1];
    private static readonly double[] LifeFractions = [7 / 7.0, 6 / 7.0, 5 / 7.0, 4 / 7.0, 0.5];
    private static readonly Axis Factor = new("Omission factor", Log: true, 0.9, 12);

    private readonly GrowthCase crack = GrowthCase.Of(run);

    private readonly Func<GrowthCase, SensitivityAnalysis> analyse = Remember((GrowthCase item) =>
        run.Sampled(Reliability.Sensitivity(item.ToModel(), run.Options, run.Cancellation)));

    private delegate double Factors(GrowthCase item, int variable);

    private GrowthCase Even => crack.WithEveryCov(run["cov"]);

    private GrowthCase[] FirstFigure => [.. RateCovs.Select(cov => crack.WithCov(Rate, cov))];

    private GrowthCase[] Rarer =>
        [.. LifeFractions.Select(fraction => crack with { Cycles = Math.Round(fraction * crack.Cycles, 9) })];

    public void Add()
    {
        Section section = run.Begin(
            "The closed form against the exact factors",
            $"The life at the means is {Show(crack.Means.Life.Value)} cycles. Lines are the closed form, and markers " +
            "are sampled. A factor from alpha fixes the variable at its median, so it differs from FORM's rerun.");
        AddTable(section, "factors", "The marked points of Fig. 1", FirstFigure);
        AddFigure(section, 1, crack, Rate, RateCovs, $"COV of ac {crack.CriticalCov} and of a0 {crack.InitialCov}");

        section = run.Begin("One COV at a time", "The paper shows the closed form alone; the markers are ours.");
        foreach (int swept in new[] { Critical, Initial, Rate })
        {
            AddFigure(section, swept + 2, Even, swept, MarkedCovs, $"the other COVs {run["cov"]}");
        }

        section = run.Begin("As failure becomes rare", "Our addition: the required life is shortened, down to half.");
        AddTable(section, "rare", "Shorter required lives", Rarer);
        Figure figure = section.Figure(
            "rare-failure", "The factors as failure becomes rare",
            new Axis("Sampled failure probability Pf", Log: true),
            new Axis("Omission factor"), "Lines are the closed form.");
        foreach ((int i, string name) in GrowthCase.Names.Index())
        {
            figure.Add(new Curve($"{name} fixed", [.. Rarer.Select(item => (Pf(item).Value, item.ClosedForm[i]))])
            {
                Sampled = [.. Rarer.Select(item => (Pf(item).Value, Sampled(item, i)))],
            });
        }

        run.Announce("Findings");
        run.Findings.AddRange([.. OnAccuracy(), .. OnImportance()]);
    }

    private Measured Pf(GrowthCase item) => Measured.PfOf(analyse(item).Verification);

    private Measured Sampled(GrowthCase item, int variable) =>
        Measured.Of(analyse(item).Variables[variable].Omission.Sampled, analyse(item));

    private void AddTable(Section section, string name, string title, GrowthCase[] cases)
    {
        Table table = section.Table(
            name, title, "Cycles", "COV of C0", "FORM beta", "Sampled Pf", "Fixed", "Closed form", "From alpha",
            "FORM rerun", "Sampled");
        foreach (GrowthCase item in cases)
        {
            foreach ((int i, VariableSensitivity variable) in analyse(item).Variables.Index())
            {
                table.Row(item.Cycles, item.RateCov, analyse(item).Verification.Form.Beta, Pf(item), variable.Name,
                    item.ClosedForm[i], variable.Omission.FromAlpha, variable.Omission.Form, Sampled(item, i));
            }
        }
    }

    private void AddFigure(Section section, int number, GrowthCase item, int swept, double[] sampled, string fixedCovs)
    {
        string variable = GrowthCase.Names[swept];
        run.Announce($"Fig. {number}");
        Figure figure = section.Figure(
            $"fig-{number}", $"Fig. {number}: omission factors, {fixedCovs}", new Axis($"COV of {variable}"),
            number == 2 ? new Axis(Factor.Title) : Factor, $"Required life {item.Cycles} cycles.");
        foreach ((int i, string name) in GrowthCase.Names.Index())
        {
            figure.Add(Curve.Of($"{name} fixed", Linear(0, 0.1, 101), cov => item.WithCov(swept, cov).ClosedForm[i])
                .SampledAt(sampled, cov => Sampled(item.WithCov(swept, cov), i)));
        }
    }

    // These claims compare the closed form with the truth, for which the method's column takes FORM.
    private IEnumerable<Finding> OnAccuracy()
    {
        yield return Judge(
            "The closed form nearly equals the exact factors.",
            "At the marked points of Fig. 1 each of the three is within 3%. The method's column compares it with FORM.",
            ByForm,
            exact =>
            {
                double[] worst = [.. Enumerable.Range(0, 3)
                    .Select(i => FirstFigure.Max(item => Off(item.ClosedForm[i], exact(item, i))))];
                return Outcome.Of(
                    $"Largest differences for ac, a0, C0: {Percent(worst)}.",
                    [.. worst.Select(off => off < Negligible)]);
            });
        yield return Judge(
            "Its error grows as Pf falls, but it serves down to a Pf of about 1e-10.",
            "At half the required life: a0's error is larger than at the full life; the ranking is right; a0's " +
            "factor is within 10%.",
            ByForm,
            exact =>
            {
                (GrowthCase often, GrowthCase rare) = (Rarer[0], Rarer[^1]);
                double before = Off(often.ClosedForm[Initial], exact(often, Initial));
                double after = Off(rare.ClosedForm[Initial], exact(rare, Initial));
                int[] order = [0, 1, 2];
                return Outcome.Of(
                    $"a0's error grows from {Percent(before)} to {Percent(after)} at Pf = {Show(Pf(rare).Value)}. " +
                    $"There the factors of ac, a0, C0 are {Fixed([.. order.Select(i => exact(rare, i))])}, against " +
                    $"{Fixed(rare.ClosedForm)}.",
                    after > before,
                    order.OrderBy(i => exact(rare, i)).SequenceEqual(order.OrderBy(i => rare.ClosedForm[i])),
                    after < Alike);
            });

        double ByForm(GrowthCase item, int i) => analyse(item).Variables[i].Omission.Form ?? double.NaN;
    }

    private IEnumerable<Finding> OnImportance()
    {
        yield return Judge(
            "Scatter in ac hardly matters.",
            "At the marked points of Figs 2 to 4 its factor is under 1.03.",
            Closed,
            factor =>
            {
                double most = Enumerable.Range(0, 3)
                    .Max(swept => MarkedCovs.Max(cov => factor(Even.WithCov(swept, cov), Critical)));
                return Outcome.Of($"At most {Fixed(most)}.", most < 1 + Negligible);
            });
        yield return Judge(
            "a0 matters more than C0.",
            "With equal COVs its factor is the larger. For scale, the pair is also given with C0's COV doubled.",
            Closed,
            factor =>
            {
                GrowthCase doubled = Even.WithCov(Rate, 2 * run["cov"]);
                return Outcome.Of(
                    $"{Fixed(factor(Even, Initial))} against {Fixed(factor(Even, Rate))}; doubled, " +
                    $"{Fixed(factor(doubled, Initial))} against {Fixed(factor(doubled, Rate))}.",
                    factor(Even, Initial) > factor(Even, Rate));
            });
        yield return Judge(
            "C0 need not be random, since a0 usually scatters more.",
            "With a0's COV twice C0's, fixing C0 raises beta by under 3%.",
            Closed,
            factor =>
            {
                double rise = factor(Even.WithCov(Initial, 2 * run["cov"]), Rate) - 1;
                return Outcome.Of(
                    $"By {Percent(rise)}; with equal COVs, by {Percent(factor(Even, Rate) - 1)}.", rise < Negligible);
            });

        static double Closed(GrowthCase item, int i) => item.ClosedForm[i];
    }

    private Finding Judge(string claim, string criterion, Factors method, Func<Factors, Outcome> test) => new(
        claim,
        criterion,
        Outcome.Judge(read => test((item, i) => read(Measured.Exact(method(item, i))))),
        Outcome.Judge(read => test((item, i) => read(Sampled(item, i)))));
}
