using HpcReliability.Studies.Reports;

namespace HpcReliability.Studies.Fad;

/// <summary>Chapter 2: partial factors for one resistance and two loads, by separation coefficients.</summary>
internal static class LinearExample
{
    private const double Target = 3;

    public static Model Model { get; } = new ModelBuilder()
        .Variable("R", Distribution.Normal(300, 30))
        .Variable("L1", Distribution.Normal(100, 10))
        .Variable("L2", Distribution.Normal(50, 15))
        .LimitState("g", "R - L1 - L2")
        .Build();

    public static void Add(StudyRun run)
    {
        Section section = run.Begin(
            "Partial safety factors of a linear limit state",
            "Our example of the thesis' method, for g = R - L1 - L2 with normal variables and a target beta of " +
            $"{Target}. If the check with factors is right, a resistance that just passes it has the target beta.");
        LinearDesign design = Reliability.LinearFactors(Model, Target)!;
        Table factors = section.Table(
            "linear-factors", "The factors", "Variable", "Mean", "Standard deviation", "Factor", "Factored value");
        foreach ((Variable variable, PartialFactor factor) in Model.Variables.Zip(design.Factors))
        {
            factors.Row(
                factor.Name, factor.Mean, variable.Distribution.StandardDeviation, factor.OnMean, factor.DesignValue);
        }

        Table check = section.Table(
            "linear-check", "The check, as given and with the mean resistance lowered until it just passes",
            "Mean R", "Factored R less factored loads", "Beta by the method", "Sampled beta");
        Distribution resistance = Model.Variables[0].Distribution;
        foreach (double mean in new[] { resistance.Mean, resistance.Mean - design.Margin })
        {
            Model model = Model.With("R", Distribution.Normal(mean, resistance.StandardDeviation));
            LinearDesign found = Reliability.LinearFactors(model, Target)!;
            check.Row(mean, Math.Round(found.Margin, 9) + 0, found.Beta, Measured.BetaOf(run.Verify(model)));
        }
    }
}
