namespace HpcReliability.Studies.Ordering;

internal sealed class OrderingStudy : Study
{
    public override string Name => "ordering";

    public override string Title => "Series system under one load: the ordering method";

    public override string Source =>
        "I. Konishi and K. Shirai, \"Failure probability of structures considering the correlation of failure " +
        "modes\", Kyoto University (in Japanese; undated, 1967 or later). The method is that of Moses and Kinser.";

    // A published value is to be told from one that is 1.3% away.
    public override double DefaultCov => 0.001;

    public override string Method => "ordering method";

    public override IReadOnlyList<string> Introduction =>
    [
        "When one random load drives many failure modes, the system's Pf lies between that of the weakest mode and " +
        "the sum over all. The ordering method places it by quadrature. It numbers the modes, and finds for each the " +
        "share a of its failures in which every earlier mode survives. For equal modes, the sum of the shares is the " +
        "effective number of independent modes.",
        "The paper's example has equal modes with normal variables, in kgf/cm². We had it without its one figure, " +
        "which we take to show the shares. The sampled sum of shares is the sampled Pf over one mode's exact Pf.",
    ];

    public override IReadOnlyList<Input> Inputs { get; } =
    [
        new("modes", 30, "Number of equal modes") { Rule = Rule.WholeBetween(2, 200) },
        new("load", 1400, "Mean load, kgf/cm²"),
        new("resistance", 2500, "Mean resistance, kgf/cm²"),
        .. Case(1, 0.1, 0.1),
        .. Case(2, 0.1, 0.02),
        .. Case(3, 0.2, 0.02),
    ];

    public override IReadOnlyList<Erratum> Errata =>
    [
        new("The results of case 3, and the sum and Pf of case 2", "Recomputed values",
            "One mode's Pf has a closed form, which case 3 misses. Its row is consistent in itself, so the likely " +
            "cause is coarse integration rather than a misprint."),
        new("A column headed \"variance\"", "Standard deviation", "Its unit and the COVs beside it say so."),
        new("A larger ratio of the COVs weakens the dependence", "It strengthens it",
            "The paper's own table shows that."),
        new("(4) has its indices misplaced; (6) and (8) use one symbol for two functions",
            "The form that agrees with (3) and (9)",
            "The events must be disjoint."),
        new("The upper bound is the case of independent modes", "The sum is the union bound",
            "Independent modes give slightly less, though hardly so when Pf is small."),
    ];

    public override void Compute(StudyRun run) => new OrderingAnalysis(run).Add();

    private static Input[] Case(int number, double loadCov, double resistanceCov) =>
    [
        new($"case{number}.load_cov", loadCov, $"COV of the load in case {number}") { Rule = Rule.Between(0.001, 1) },
        new($"case{number}.resistance_cov", resistanceCov, $"COV of each resistance in case {number}")
        {
            Rule = Rule.Between(0.001, 1),
        },
    ];
}
