namespace HpcReliability.Studies.Omission;

internal sealed class OmissionStudy : Study
{
    public override string Name => "omission";

    public override string Title => "Fatigue crack growth: which variables may be treated as constants";

    public override string Source =>
        "T. Sasaki (1994), \"Omission Sensitivity Study on the Reliability Analysis of Crack Growth Fatigue Life\", " +
        "Research Reports of the Research Institute of Industrial Safety, RIIS-RR-93 (in Japanese).";

    // Beta is near 1, and the factors of interest differ from 1 by a few percent.
    public override double DefaultCov => 0.001;

    public override string Method => "closed form";

    public override IReadOnlyList<string> Introduction =>
    [
        "Data on scatter cost money, so it pays to know which variables need none. A variable's omission factor is " +
        "beta with that variable fixed at its mean, over beta with all of them random. Near 1, it may be a constant.",
        "The paper derives the factors in closed form for Paris-law growth in a Cr-Mo-V steel, with a normal " +
        "critical crack size ac, a lognormal initial size a0 and a lognormal growth rate C0. The sampled factors " +
        "take each beta from a sampled Pf. We had the paper without its figures, and its text quotes no results, " +
        "so there are claims to check but no printed numbers.",
    ];

    public override IReadOnlyList<Input> Inputs { get; } =
    [
        new("cycles", 700, "Required life N"),
        new("stress_range", 59.4, "Stress range, MPa"),
        new("K0", 17.6, "Stress intensity range at which the growth rate is C0, MPa sqrt(m)"),
        new("m", 4, "Paris exponent") { Rule = Rule.Between(0.1, 20) },
        new("Y", 1, "Shape factor"),
        new("ac.mean", 0.03, "Mean critical crack size, m"),
        new("a0.mean", 0.003, "Mean initial crack size, m"),
        new("C0.mean", 3e-4, "Mean growth rate, m per cycle"),
        Input.Cov("ac.cov", 0.05, "COV of ac in Fig. 1 and the rare cases"),
        Input.Cov("a0.cov", 0.1, "COV of a0 in Fig. 1 and the rare cases"),
        Input.Cov("C0.cov", 0.05, "COV of C0 in the rare cases", Origin.Chosen),
        new("cov", 0.05, "The COVs that stay fixed in Figs 2 to 4") { Rule = Rule.Between(0.001, 0.5) },
    ];

    public override IReadOnlyList<Erratum> Errata =>
    [
        new("N = 700, and C0 = 3.0e-4 with no unit", "C0 in m per cycle",
            "Only their product counts, and it fits the mean life. N = 7e5 with C0 in mm per cycle gives the " +
            "same results."),
        new("A Pf of 1e-10", "The claimed reach of the method", "The paper gives no Pf or beta for its example."),
        new("The life (13) lacks K0", "K0^m restored", "The growth law has it, and so do (14) and (20)."),
        new("The limit state (14) is unclear, and looks like a ratio", "A difference of powers, divided by 1 - m/2",
            "It follows from (13), (15) and (16). The division makes g <= 0 mean failure for every m."),
        new("No value is given for the fixed variable", "Its mean", "The definition only removes its scatter."),
        new("Beta (3) is an absolute value", "Beta with its sign", "Otherwise Pf is wrong when the means fail."),
    ];

    public override void Check(StudyRun run) => GrowthCase.Of(run);

    public override void Compute(StudyRun run) => new OmissionAnalysis(run).Add();
}
