namespace HpcReliability.Tests.Modeling;

public class VariableLabelTests
{
    private const string Text = """
        [variables]
        "R[1..2]" = { dist = "normal", mean = 5, sd = 1, unit = "kN/m²", description = "A \"bar\"" }
        S = { dist = "normal", mean = 1, sd = 1 }
        [limit_states]
        g = "sum(R) - S"
        """;

    [Fact]
    public void EveryMemberKeepsItsLabelsThroughAnOverride()
    {
        Model model = Model.Parse(Text).With("R", Distribution.Lognormal(5, 1));

        Assert.Equal(
            [("kN/m²", "A \"bar\""), ("kN/m²", "A \"bar\""), ("", "")],
            model.Variables.Select(variable => (variable.Unit, variable.Description)));
    }

    [Fact]
    public void TheBuilderLabelsTheLastVariable()
    {
        Model model = new ModelBuilder().Variable("R", Distribution.Normal(5, 1)).Labelled("MPa", "Strength")
            .LimitState("g", "R").Build();

        Assert.Equal(("MPa", "Strength"), (model.Variables[0].Unit, model.Variables[0].Description));
        Assert.Throws<InvalidOperationException>(() => new ModelBuilder().Labelled("m"));
    }

    [Fact]
    public void JsonHoldsThem()
    {
        ToolOutput output = Hpcrel.Pipe(Text, "run", "-", "--method", "form", "--format", "json");

        Assert.Equal("kN/m²", output["run.variables.1.unit"].GetString());
        Assert.Equal("A \"bar\"", output["run.variables.1.description"].GetString());
        Assert.Null(output["run.variables.2.unit"].GetString());
    }
}
