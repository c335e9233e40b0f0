namespace HpcReliability.Studies.Fad;

/// <summary>The COVs of the four variables.</summary>
internal sealed record Scatter(string Name, double Stress, double Toughness, double Yield, double Crack);

/// <summary>One reliability problem of the thesis. Stresses are in units of the mean yield strength.</summary>
/// <param name="Geometry">The component.</param>
/// <param name="Scatter">The COVs.</param>
/// <param name="Size">The mean crack size in mm.</param>
/// <param name="A">The mean stress over the mean yield strength.</param>
/// <param name="B">The mean toughness over the mean yield strength, in sqrt(mm).</param>
internal sealed record FadCase(Geometry Geometry, Scatter Scatter, double Size, double A, double B)
{
    public FadCase Shortcut => this with { Geometry = Geometry.Shortcut };

    /// <summary>The variables are X (stress), K (toughness) and Z (yield strength), each of mean 1, and a.</summary>
    /// <param name="ofSurvival">Whether to reverse g, so that the model's Pf is the chance of survival.</param>
    public Model ToModel(bool ofSurvival = false)
    {
        ModelBuilder builder = new ModelBuilder().Parameter("A", A).Parameter("B", B)
            .Variable("X", Distribution.Gumbel(1, Scatter.Stress))
            .Variable("K", Distribution.Weibull(1, Scatter.Toughness))
            .Variable("Z", Distribution.Lognormal(1, Scatter.Yield))
            .Variable("a", Distribution.Normal(Size, Scatter.Crack * Size));
        string arguments = "A * X, B * K, Z, a";
        foreach ((int i, double dimension) in Geometry.Dimensions.Index())
        {
            builder.Parameter($"d{i}", dimension);
            arguments += $", d{i}";
        }

        return builder.LimitState("g", $"{(ofSurvival ? "-" : "")}{Geometry.Function}({arguments})").Build();
    }
}
