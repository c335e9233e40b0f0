namespace HpcReliability.Studies.Fad;

internal sealed class FadStudy : Study
{
    // With no scatter at all, hundreds of analyses would each search in vain for a failure.
    private static readonly Rule StressScatter = Rule.Between(0.01, 1);

    public override string Name => "fad";

    public override string Title => "Cracked components: the failure assessment diagram and partial safety factors";

    public override string Source =>
        "Y. Obuki (2011), \"Rationalising the evaluation of partial safety factors in reliability-based structural " +
        "integrity assessment\", master's thesis supervised by S. Sakai (in Japanese).";

    public override double DefaultCov => 0.01;

    public override string Method => "FORM";

    public override IReadOnlyList<string> Introduction =>
    [
        "API 579 derives its partial safety factors with both shape factors of the crack, Y and L, set to 1. The " +
        "thesis asks where that shortcut is conservative, meaning that it gives a beta no higher than the real " +
        "geometry does, and which factors the real geometries call for. Its method is FORM. Below, the gap is the " +
        "real geometry's beta less the shortcut's, so a negative gap is unconservative.",
        "G1 is a surface crack in a plate and G2 a through crack in a plate. G3 is a long axial surface crack in a " +
        "pipe, G4 an axial through crack and G5 a circumferential one. Lengths are in mm: a is the mean crack " +
        "size, t the thickness, b the plate's half-width, c the crack's half-length, R and Ri the mean and inner " +
        "radius. Stress is Gumbel, toughness Weibull, yield strength lognormal and crack size normal, with a low " +
        "and a high set of COVs. We had the thesis without its figures, so grids and axes are ours.",
    ];

    public override IReadOnlyList<Input> Inputs { get; } =
    [
        new("A", 0.5, "Mean stress over mean yield strength"),
        new("B", 5, "Mean toughness over mean yield strength, sqrt(mm)"),
        new("low.stress", 0.1, "COV of stress, low set") { Rule = StressScatter },
        Input.Cov("low.toughness", 0.1, "COV of toughness, low set"),
        Input.Cov("low.yield", 0.1, "COV of yield strength, low set"),
        Input.Cov("low.crack", 0.1, "COV of crack size, low set"),
        new("high.stress", 0.3, "COV of stress, high set") { Rule = StressScatter },
        Input.Cov("high.toughness", 0.25, "COV of toughness, high set"),
        Input.Cov("high.yield", 0.2, "COV of yield strength, high set"),
        Input.Cov("high.crack", 0.3, "COV of crack size, high set"),
        new("psf.size", 2.5, "Partial factors: mean crack size, mm"),
        Input.Cov("psf.yield", 0, "Partial factors: COV of yield strength"),
        Input.Cov("psf.toughness", 0.25, "Partial factors: COV of toughness", Origin.Fitted),
        Input.Cov("psf.crack", 0.3, "Partial factors: COV of crack size", Origin.Fitted),
        new("psf.fracture_B", 1, "Partial factors: B on the fracture side, sqrt(mm)", Origin.Fitted),
        new("psf.collapse_B", 20, "Partial factors: B on the collapse side, sqrt(mm)", Origin.Fitted),
        new("psf.b", 10, "Partial factors: half-width of G1 and G2, mm", Origin.Fitted),
        new("psf.G1.c", 2.5, "Partial factors: crack half-length of G1, mm", Origin.Fitted),
        new("psf.G1.t", 10, "Partial factors: thickness of G1, mm", Origin.Fitted),
        new("psf.G3.Ri", 250, "Partial factors: inner radius of G3, mm", Origin.Fitted),
        new("psf.G3.t", 50, "Partial factors: thickness of G3, mm", Origin.Fitted),
        new("psf.G4.R", 25, "Partial factors: mean radius of G4, mm", Origin.Fitted),
        new("psf.G4.t", 5, "Partial factors: thickness of G4, mm", Origin.Fitted),
        Input.Switch("printed", "1 draws the sweeps of G2 and G5 from the formulas as printed"),
    ];

    public override IReadOnlyList<Erratum> Errata =>
    [
        new("G2: L = 2bt / (2b - a)", "2b / (2b - a); printed = 1 restores it",
            "L must have no unit. Finding 8 holds only with the stray t, so the thesis computed with it."),
        new("G5: a coefficient of 18.73", "18.773; printed = 1 restores it",
            "That is Zahoor's value. The effect is tiny."),
        new("The check with partial factors (3.11) lacks the exponent 2.5, Y and L", "All three restored",
            "With every factor 1 the check has to give the assessment curve."),
        new("g and theta (3.6, 3.7) lack Y and L", "Both restored", "Without them only the shortcut is described."),
        new("Tables 6-2 to 6-6 head the fracture columns \"Rky > Rc\"", "The headings exchanged",
            "A low Rky means low toughness. Table 6-1 and the recomputed factors agree."),
        new("(2.21) applies the load's separation coefficient to the resistance too; (2.24) divides by the means",
            "Neither", "Otherwise the check is not equivalent to beta reaching its target."),
        new("phi is named the load factor, gamma the resistance factor", "The other way round",
            "phi multiplies the resistance."),
        new("(2.27) adds up the factored loads", "The load effect of the factored loads", "The effect is not linear."),
        new("The stress factor is X* over the mean stress", "X*", "X has the mean 1 already."),
        new("Y and A each name two things", "K for toughness, k for the wall coefficient", "To keep them apart."),
        new("B has no unit", "sqrt(mm)", "The thesis' conversion to Rky is that from sqrt(mm) to sqrt(inch)."),
        new("The B sweeps of G4 and G5 give Ri", "The mean radius R", "The matching A sweeps give R."),
        new("Shape factors and the API table are quoted from other works", "As quoted",
            "Only Y of G3 and G5 was compared with a second source, a textbook."),
    ];

    public override void Check(StudyRun run)
    {
        if (run["psf.size"] >= Math.Min(2 * run["psf.b"], Math.Min(run["psf.G1.t"], run["psf.G3.t"])))
        {
            throw new InputException("psf.size must be less than psf.G1.t, psf.G3.t and twice psf.b.");
        }
    }

    public override void Compute(StudyRun run)
    {
        var solver = new FadSolver(run);
        FadOverview.Add(run, solver);
        new FadSweeps(run, solver).Add();
        run.Announce("Findings on the shortcut");
        run.Findings.AddRange(new FadFindings(solver).All());
        LinearExample.Add(run);
        CodeTables.Add(run, solver);
        new FadFactors(run, solver).Add();
    }
}
