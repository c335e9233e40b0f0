using HpcReliability.Reporting.Charts;
using HpcReliability.Studies.Reports;
using static HpcReliability.Studies.Numbers;
using static HpcReliability.Studies.Yardsticks;

namespace HpcReliability.Studies.Offshore;

internal sealed class OffshoreAnalysis
{
    private const double PublishedStress = 55.7;

    private static readonly Axis Stress = new("Allowable stress range Sm, kgf/mm²", Minimum: 0);

    private readonly StudyRun run;
    private readonly JointCase joint;
    private readonly double target;
    private readonly Func<(JointCase Joint, double Stress), Verification> verify;
    private readonly Func<(JointCase Joint, double Beta), Measured> sampledStress;

    public OffshoreAnalysis(StudyRun run)
    {
        (this.run, joint, target) = (run, JointCase.Of(run), run["beta"]);
        verify = Remember(((JointCase Joint, double Stress) at) => run.Verify(at.Joint.ToBuilder(at.Stress).Build()));
        sampledStress = Remember(((JointCase Joint, double Beta) goal) =>
            goal.Joint.Allowable(goal.Beta) is > 0 and var guess
                ? run.SampledDesign(goal.Joint.ToBuilder(guess).Build(), "Sm", goal.Beta)
                : Measured.Missing);
    }

    public void Add()
    {
        Section example = run.Begin(
            "The published example",
            $"The paper gives Sm = {PublishedStress} kgf/mm² for xi = 0.6 and beta = 3. These tables look for a " +
            "reading of its inputs that gives that value. Sampled values are followed by their 95% interval.");
        AddReadings(example);
        AddRemedies(example);
        AddConventions(run.Begin(
            "Negative values",
            "At these COVs a normal C, B or k is often negative, which means nothing physically. Pf then depends on " +
            "how such samples are counted; everywhere else on this page they mean that the crack does not grow."));
        AddShapeFigure(
            run.Begin("Allowable stress against the wave climate", "Lines are FORM, and markers are sampled."));
        AddScatterFigure(
            run.Begin("Allowable stress against scatter", "One COV changes while the others keep their values."));
        AddFindings();
    }

    private Measured Sampled(JointCase item, double beta) => sampledStress((item, beta));

    private void AddReadings(Section section)
    {
        Table table = section.Table(
            "readings",
            $"Each choice of distributions: Sm in kgf/mm² for beta = {target}, then beta and Pf at the published Sm",
            "Lognormal", "Sm, paper", "Sm, FORM", "Sm, sampled", "FORM beta", "FORM Pf", "SORM Pf", "Sampled Pf");
        string[][] readings =
            [[], ["C"], ["B"], ["k"], ["C", "B"], ["C", "k"], ["B", "k"], ["C", "B", "k"], [.. JointCase.Names]];
        foreach (string[] names in readings)
        {
            JointCase item = joint.WithLognormal(names);
            Verification result = verify((item, PublishedStress));
            table.Row(
                names.Length == 0 ? "none (as printed)" : string.Join(" ", names), PublishedStress,
                item.Allowable(target),
                Sampled(item, target), result.Form.Beta, result.Form.Pf, result.Sorm.Breitung, Measured.PfOf(result));
        }
    }

    private void AddRemedies(Section section)
    {
        Table table = section.Table(
            "other-inputs", "Other readings, and what one input alone must be to give the published Sm", "Change",
            "Value", "Sm by FORM, kgf/mm²");
        double allowable = joint.Allowable(target), years = run["years"];
        table.Row("None", null, allowable);
        table.Row("No scatter: every variable at its mean", null,
            joint.With((_, x) => x with { IsLognormal = false }).Allowable(0));
        table.Row("Cycles inside the logarithm", 1e8,
            allowable * Math.Pow(Math.Log(1e8) / Math.Log(joint.Cycles), 1 / joint.Xi));
        table.Row(
            "A year of 365.25 days", null, (joint with { Cycles = joint.Cycles * 365.25 / 365 }).Allowable(target));
        Solve("Target beta", target, joint.Allowable);
        Solve("Weibull shape xi", joint.Xi, xi => (joint with { Xi = xi }).Allowable(target));
        Solve("Mean a0, mm", joint.A0.Mean, a0 => (joint with { A0 = joint.A0 with { Mean = a0 } }).Allowable(target));
        Solve("Design life, years", years,
            life => (joint with { Cycles = joint.Cycles * life / years }).Allowable(target));

        void Solve(string input, double guess, Func<double, double> stress)
        {
            double value = PositiveRoot(x => stress(x) - PublishedStress, guess);
            table.Row(input, value, double.IsNaN(value) ? value : stress(value));
        }
    }

    private void AddConventions(Section section)
    {
        Table chances =
            section.Table("non-positive", "The chance of a value that is not positive", "Variable", "Probability");
        foreach ((string name, Uncertain x) in JointCase.Names.Zip(joint.Variables[..3]))
        {
            chances.Row(name, JointCase.NonPositiveOf(x));
        }

        chances.Row("any of them", joint.NonPositive);
        Table table = section.Table(
            "conventions", "Pf under each convention", "Such samples", "Sm, kgf/mm²", "FORM Pf", "Sampled Pf");
        Row("are safe", PublishedStress, verify((joint, PublishedStress)));
        Row("are cut off by truncation", PublishedStress,
            run.Verify(joint.ToBuilder(PublishedStress, truncated: true).Build()));
        Row("fail", PublishedStress, run.Verify(
            joint.ToBuilder(PublishedStress).LimitState("no_C", "C").LimitState("no_B", "B").LimitState("no_k", "k")
                .Build()));
        if (joint.Allowable(target) is > 0 and var allowable)
        {
            Row("are safe, at FORM's allowable Sm", allowable, verify((joint, allowable)));
        }

        void Row(string convention, double stress, Verification result) =>
            table.Row(convention, stress, result.Form.Pf, Measured.PfOf(result));
    }

    private void AddShapeFigure(Section section)
    {
        Table table =
            section.Table("allowable-stress", "Allowable Sm, kgf/mm²", "Target beta", "xi", "FORM", "Sampled");
        Figure figure = section.Figure(
            "fig-1", "Fig. 1: allowable stress against the Weibull shape",
            new Axis("Weibull shape xi of the stress ranges"),
            Stress with { Log = true }, "The larger xi is, the more cycles come near Sm.");
        foreach (double beta in Linear(1, 4, 4))
        {
            Curve curve = Curve
                .Of($"beta = {beta}", Linear(0.5, 1.5, 41), xi => (joint with { Xi = xi }).Allowable(beta))
                .SampledAt([0.5, 0.6, 0.7, 0.8, 1, 1.2, 1.5], xi => Sampled(joint with { Xi = xi }, beta));
            figure.Add(curve);
            foreach ((double xi, Measured sampled) in curve.Sampled)
            {
                table.Row(beta, xi, (joint with { Xi = xi }).Allowable(beta), sampled);
            }
        }

        figure.Add(new Mark("paper, beta = 3", [(0.6, PublishedStress)]) { Of = "beta = 3" });
    }

    private void AddScatterFigure(Section section)
    {
        Table table = section.Table(
            "scatter", $"Allowable Sm for beta = {target}, kgf/mm²", "Variable", "COV", "FORM", "Sampled");
        Figure figure = section.Figure(
            "fig-2", "Fig. 2: allowable stress against one COV", new Axis("COV of the variable named"), Stress,
            $"xi = {joint.Xi} and beta = {target}, our choice. B and k enter alike, so with equal COVs their " +
            "curves coincide.");
        foreach ((int i, string name) in JointCase.Names.Index())
        {
            // A normal crack depth with more scatter would often be negative.
            double most = name == "a0" ? 0.5 : 1;
            Curve curve = Curve.Of(name, Linear(0, most, 41), cov => joint.WithCov(i, cov).Allowable(target))
                .SampledAt(new[] { 0, 0.1, 0.3, 0.5, 0.7, 1 }.Where(cov => cov <= most),
                    cov => Sampled(joint.WithCov(i, cov), target));
            figure.Add(curve with { Dashed = name == "k" });
            foreach ((double cov, Measured sampled) in curve.Sampled)
            {
                table.Row(name, cov, joint.WithCov(i, cov).Allowable(target), sampled);
            }
        }

        Table alphas = section.Table("alpha", "The design point at the allowable Sm", "Variable", "Alpha", "Value");
        if (joint.Allowable(target) is > 0 and var stress
            && verify((joint, stress)).Form.DesignPoints is [var point, ..])
        {
            foreach ((int i, string name) in JointCase.Names.Index())
            {
                alphas.Row(name, point.Alpha[i], point.X[i]);
            }
        }
    }

    private void AddFindings()
    {
        const string Drop = "The drop in Sm as a COV goes from 0 to 0.5";
        Judge($"For xi = 0.6 and beta = 3 the allowable Sm is {PublishedStress} kgf/mm².", "Sm is within 1% of that.",
            stress => Outcome.Of(
                $"Sm = {Show(stress(joint))}, {Percent(Off(stress(joint), PublishedStress))} off.",
                Off(stress(joint), PublishedStress) < Reproduced));

        // The paper's own inputs miss that value, so any that hit it were found by trying.
        if (run.Listed(input => run[input.Name] != input.Default) is not "")
        {
            run.Findings[^1] = run.Findings[^1].AsFitted();
        }

        JudgeDrops("The COVs of B and k matter most.", $"{Drop} is larger for both than for C or a0.",
            drops => Outcome.Of(
                $"C, B, k, a0: {Percent(drops)}.", Math.Min(drops[1], drops[2]) > Math.Max(drops[0], drops[3])));
        JudgeDrops("The COV of C has a middling effect.", $"{Drop} lies for C between a0's and B's.",
            drops => Outcome.Of(
                $"a0, C, B: {Percent(drops[3], drops[0], drops[1])}.", drops[3] < drops[0] && drops[0] < drops[1]));
        JudgeDrops("a0 may be treated as a constant.", $"{Drop} is under 3% for a0.",
            drops => Outcome.Of($"Sm drops by {Percent(drops[3])}.", Math.Abs(drops[3]) < Negligible));

        void Judge(string claim, string criterion, Func<Func<JointCase, double>, Outcome> test) =>
            run.Findings.Add(new Finding(
                claim,
                criterion,
                Outcome.Judge(item => Measured.Exact(item.Allowable(target)), test),
                Outcome.Judge(item => Sampled(item, target), test)));

        void JudgeDrops(string claim, string criterion, Func<double[], Outcome> test) =>
            Judge(claim, criterion, stress => test([.. Enumerable.Range(0, 4).Select(i => DropOf(stress, i))]));

        double DropOf(Func<JointCase, double> stress, int variable) =>
            1 - stress(joint.WithCov(variable, 0.5)) / stress(joint.WithCov(variable, 0));
    }
}
