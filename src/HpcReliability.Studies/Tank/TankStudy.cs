using HpcReliability.LimitStates;

namespace HpcReliability.Studies.Tank;

internal sealed class TankStudy : Study
{
    public override string Name => "tank-plate";

    public override string Title => "Storage tank: low-cycle fatigue of the annular plate";

    public override string Source =>
        "K. Miyawaki (1977), \"Probabilistic Analysis with Respect to Fatigue due to Variations of the Stored " +
        "Liquid\", doi:10.24729/00008114 (in Japanese).";

    public override double DefaultCov => 0.01;

    public override string Method => "mean-value index";

    public override IReadOnlyList<string> Introduction =>
    [
        "Every filling of a large tank bends the plate under its wall past yield. The paper follows the mean-value " +
        "safety index as the number of fillings l0 grows, for four patterns of liquid level: type 1 uniform, 2 " +
        "mostly low, 3 mostly high and 4 parabolic. V_H, V_R, V_N and V_cr are the COVs of the full level, the " +
        "radius, the fatigue life and the critical damage. Units are kgf and mm; 1 kgf/mm² is 9.80665 MPa.",
        "As printed, the method uses a standard deviation of stress as though it were a COV. The corrected, " +
        "consistent form linearises the damage instead. Sampling takes every variable as normal. The paper gives no " +
        "ductility factor, and we had it without its figures, so each form has its own factor, fitted to the text. " +
        "Neither is material data.",
    ];

    public override IReadOnlyList<Input> Inputs { get; } =
    [
        new("level", 20000, "Mean full level H0, mm"),
        new("radius", 50000, "Mean radius R, mm"),
        new("wall", 40, "Mean wall thickness h, mm"),
        new("plate", 20, "Mean plate thickness t, mm; the middle of the paper's three", Origin.Chosen),
        new("unit_weight", 9.8e-7, "Mean unit weight of the liquid, kgf/mm³"),
        new("endurance", 30, "Mean endurance stress Se, kgf/mm²"),
        new("poisson", 0.3, "Poisson's ratio") { Rule = Rule.Between(0, 0.5) },
        new("modulus", 2.1e4, "Young's modulus, kgf/mm²; it enters only the fracture strain"),
        new("cov", 0.01, "Every COV that a table or figure does not name") { Rule = Rule.Between(0.001, 0.2) },
        new("ductility", 1500, "Ductility factor zeta of the consistent form", Origin.Fitted)
        {
            Rule = Rule.Between(2, 1e6),
        },
        new("printed_ductility", 6000, "Ductility factor zeta of the printed form", Origin.Fitted)
        {
            Rule = Rule.Between(2, 1e6),
        },
        Input.Switch("printed", "1 draws the figures from the printed form, with its ductility factor"),
    ];

    public override IReadOnlyList<Erratum> Errata =>
    [
        new("No ductility factor; no plate thickness for Figs 5 to 10", "Fitted factors; 20 mm",
            "See the table of ductility factors."),
        new("(28) is called a COV", "The consistent form; printed = 1 restores it",
            "It is a stress, so the result depends on the units."),
        new("(22) omits the factors S / (S - Se) and Se / (S - Se), and adds a term V_L",
            "The factors restored and V_L dropped",
            "Scatter in the stress does not change how often the tank is filled."),
        new("(28) has an unclear prefactor, H + d, H + 1.5 d, and V_N in its first term",
            "The slope of the stress, minus signs, and V_H",
            "These follow from differentiating the stress."),
        new("Moment and stress in (1) and (4) are negative", "Their size", "Its own (27) does the same."),
        new("Damage is integrated over all stresses", "Only over those above Se", "An elastic cycle does no damage."),
        new("Types 2 and 4 have a factor x - 1", "1 - x", "They would be negative densities."),
        new("The Gumbel form (21) lacks \"1 -\"", "The complement", "As printed it is the chance of survival."),
        new("Failure is D <= Dcr (11)", "D >= Dcr", "Less damage is the safe side."),
        new("The index is called Hasofer-Lind", "Mean-value index",
            "It linearises at the means, not at the design point."),
        new("A tank height Hb among the inputs", "H0", "Both mean the full level."),
    ];

    public override void Check(StudyRun run) => TankCase.Of(run, MeanValueForm.Consistent);

    public override void Compute(StudyRun run)
    {
        var solver = new TankSolver(run);
        TankCase consistent = TankCase.Of(run, MeanValueForm.Consistent);
        TankCase printed = TankCase.Of(run, MeanValueForm.AsPrinted);
        new TankTables(run, solver, consistent, printed).Add();
        new TankFigures(run, solver, run["printed"] == 1 ? printed : consistent).Add();
        run.Announce("Findings");
        run.Findings.AddRange(new TankFindings(solver, consistent, printed).All());
    }
}
