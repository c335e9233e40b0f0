namespace HpcReliability.Studies.Offshore;

internal sealed class OffshoreStudy : Study
{
    public override string Name => "offshore-joint";

    public override string Title => "Offshore joint: the allowable stress for a target fatigue reliability";

    public override string Source =>
        "S. Nakamura, H. Otsuka and H. Hikosaka, \"Reliability-based fatigue design of offshore structures " +
        "formulated with fracture mechanics\", Kyushu University (in Japanese; undated, 1986 or later).";

    public override double DefaultCov => 0.005;

    public override string Method => "FORM";

    public override IReadOnlyList<string> Introduction =>
    [
        "Waves grow a crack in a joint by the Paris law. The paper turns the usual question round: given a target " +
        "beta for the design life, how large may Sm be, the stress range that is exceeded once in that life? " +
        "Stresses are in kgf/mm², which is 9.80665 MPa.",
        "The random variables are the Paris coefficient C, the error B of the stress analysis, the joint's " +
        "geometry factor k and the initial crack depth a0. The paper names no distributions, but its method " +
        "amounts to FORM with normal variables, which is the default here. A sampled Sm is the one at which the " +
        "sampled beta meets the target. We had the paper without its figures, so the grids are ours.",
    ];

    public override IReadOnlyList<Input> Inputs { get; } =
    [
        new("beta", 3, "Target reliability index") { Rule = Rule.Between(0.5, 8) },
        new("xi", 0.6, "Weibull shape of the long-term stress ranges") { Rule = Rule.Between(0.2, 5) },
        new("m", 2.5, "Paris exponent") { Rule = Rule.Between(1, 10) },
        new("n", 0.5, "Exponent of the crack depth in the stress intensity") { Rule = Rule.Between(0, 2) },
        new("frequency", 0.25, "Mean frequency of the waves, Hz"),
        new("years", 20, "Design life, in years of 365 days"),
        new("final_depth", 17, "Crack depth at failure, mm: 85% of a 20 mm plate"),
        .. Variable("C", 5e-11, 0.7, "Paris coefficient, mm per cycle with dK in kgf/mm^1.5"),
        .. Variable("B", 0.7, 0.5, "error factor of the stress analysis"),
        .. Variable("k", 2, 0.5, "geometry factor"),
        .. Variable("a0", 0.1, 0.01, "initial crack depth, mm"),
    ];

    public override IReadOnlyList<Erratum> Errata =>
    [
        new("Sm = 55.7 kgf/mm² for xi = 0.6 and beta = 3", "The value that its formulas give",
            "See finding 1. The mixed reading that matches was found by trying all eight, and may be chance."),
        new("g is life less design life", "A form with the same failure surface",
            "The printed g is undefined for a negative B or k, and has the wrong sign for a negative C."),
        new("An unclear \"(1/n NB)\"", "ln NB", "That is what Weibull stress ranges lead to."),
        new("NB is the number of cycles to failure", "The cycles in the design life",
            "On the failure surface they are equal."),
        new("The letter a stands for crack depth and for m / xi", "m / xi written out", "To keep them apart."),
        new("An unclear subscript in the table's second row", "B",
            "The row is described as the stress modelling error."),
        new("Stress amplitude", "Stress range", "It goes into dK with no factor of 2."),
        new("C has no unit", "kgf and mm", "Those are the units of Sm and a0."),
    ];

    public override void Check(StudyRun run) => JointCase.Of(run);

    public override void Compute(StudyRun run) => new OffshoreAnalysis(run).Add();

    private static Input[] Variable(string name, double mean, double cov, string meaning) =>
    [
        new($"{name}.mean", mean, $"Mean {meaning}"),
        Input.Cov($"{name}.cov", cov, $"COV of {name}"),
        Input.Switch($"{name}.lognormal", $"1 makes {name} lognormal instead of normal"),
    ];
}
