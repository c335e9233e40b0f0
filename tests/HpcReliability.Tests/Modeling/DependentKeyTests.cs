namespace HpcReliability.Tests.Modeling;

/// <summary>Keys that are formulas of other variables.</summary>
public class DependentKeyTests
{
    public static TheoryData<string> Variables =>
    [
        "'normal', mean = 'k', sd = 'k / 4'", "'normal', characteristic = 'k', fractile = 0.05, cov = 'k / 20'",
        "'lognormal', mean = 'k', sd = 0.5", "'lognormal', median = 3, cov = 'k / 5'",
        "'lognormal', mean = 4, cov = 0.2, shift = 'k'", "'lognormal', log_mean = 'k', log_sd = 'k / 9'",
        "'lognormal', characteristic = 'k', fractile = 0.98, log_sd = 0.3",
        "'gumbel', mean = 'k', cov = 0.3", "'gumbel', median = 1, sd = 'k'", "'gumbel_min', location = 1, scale = 'k'",
        "'frechet', shape = '5 * k', scale = 'k'", "'weibull', shape = 'k', scale = 2, location = '-k'",
        "'weibull', characteristic = 'k', fractile = 0.05, cov = 0.2", "'gamma', shape = 3, scale = 'k'",
        "'gamma', mean = 'k', cov = 0.5", "'exponential', mean = 4, shift = 'k'", "'rayleigh', median = 'k'",
        "'uniform', lower = 0, upper = 'k'", "'uniform', mean = 'k', sd = 1", "'loguniform', lower = 'k', upper = 9",
        "'beta', shape = [2, 3], lower = '-k', upper = 4", "'triangular', lower = 0, mode = 'k', upper = 4",
        "'student', dof = 30, location = 'k', scale = 'k'", "'log_student', dof = 900, location = 'k', scale = 0.1",
        "'gev', location = 'k', scale = 1, xi = -0.2", "'gev', location = 1, scale = 1, xi = '(k - 2) / 50'",
        "'gpd', location = 0, scale = 'k', xi = '(k - 2) / 50'", "'constant', value = '2 * k'",
        "'bernoulli', p = 'k / 1000'", "'discrete', values = [0, 'k', 5], weights = [1, 'k', 1e-9]",
        "'table', values = [0, 'k', 7], exceedance = [0.9, 0.1, 1e-3]",
        "'gamma', shape = 2, scale = 1, max_of = '9 * k'", "'normal', mean = 'k', sd = 1, min_of = 'k'",
        "'gumbel', location = 'k', scale = 1, max_of = 50", "'exponential', scale = 'k', max_of_poisson = 3",
        "'exponential', scale = 1, max_of_poisson = 'k'", "'lognormal', mean = 'k', cov = 0.1, max_of_poisson = 2",
        "'weibull', shape = 9, scale = 'k', shift = 1, max_of_poisson = 'k'",
        "'normal', mean = 3, sd = 1, truncate = [0, inf], max_of_poisson = 'k'",
        "'triangular', lower = 0, mode = 'k', upper = 4, max_of_poisson = 2",
        "'normal', mean = '50 * k', sd = 1, max_of_poisson = 0.1",
        "'gumbel', mean = 90, sd = 2, max_of_poisson = 'k'",
    ];

    [Theory, MemberData(nameof(Variables))]
    public void TheMapIsThatOfFixedKeys(string keys)
    {
        Model model = Dependent(keys);
        foreach (double first in (double[])[-1.3, 0, 0.9])
        {
            double k = model.X(first, 0)[0];
            Distribution given = Model.Parse(FormattableString.Invariant(
                $"parameters.k = {k}\nvariables.x = {{ dist = {keys} }}\nlimit_states.g = 'x'"))
                .Variables[0].Distribution;
            foreach (double u in (double[])[-37, -20, -6.1, -2, -0.3, 0, 0.7, 3.1, 6.1, 9, 20, 37])
            {
                double step = 1e-11 * Math.Max(1, Math.Abs(u)), x = model.X(first, u)[1];
                double rounding = 1e-14 * (Math.Abs(x) + (given.Support.Lower == 0 ? 0 : 1));
                Assert.InRange(
                    x, given.FromStandardNormal(u - step) - rounding, given.FromStandardNormal(u + step) + rounding);
            }
        }
    }

    [Theory, MemberData(nameof(Variables))]
    public void DerivativesAndBoundsFollowTheMap(string keys) =>
        JointMapChecks.AssertDerivativesAndBounds(Dependent(keys).Compiled);

    [Fact]
    public void VariablesMayComeInAnyOrderAndThroughDefinitions()
    {
        Model model = new ModelBuilder()
            .Variable("c", "normal", [("mean", "twice"), ("sd", 2)]).Define("twice", "2 * b")
            .Variable("b", "normal", [("mean", "a"), ("sd", 1)]).Variable("a", Distribution.Normal(1, 1))
            .LimitState("g", "14 - c").Build();

        Assert.Equal(12 / Math.Sqrt(12), Reliability.Run(model, Method.Form).Beta!.Value, 1e-9);
        Assert.Equal([true, true, false], model.Variables.Select(variable => variable.IsDependent));
        Assert.Equal(Math.Sqrt(12), model.Variables[0].Distribution.StandardDeviation, 0.02);
    }

    [Fact]
    public void SettingAKeyReplacesItsFormula()
    {
        Model model = Dependent("'normal', mean = 'k', sd = 1");

        Assert.Null(model.ValueOf("x.mean"));
        Assert.Equal(2 + 3, model.With("x.sd", 3).X(0, 1)[1], 1e-12);
        Assert.False(model.With("x.mean", 7).Variables[1].IsDependent);
    }

    [Fact]
    public void WhereAKeyLeavesItsRangeTheVariableIsUndefined() =>
        Assert.Equal(double.NaN, Dependent("'normal', mean = 0, sd = 'k - 2'").X(-1, 1)[1]);

    [Theory]
    [InlineData("'gamma', shape = 'k', scale = 1", "no closed form in shape")]
    [InlineData("'weibull', mean = 1, cov = 'k'", "let them be its own parameters")]
    [InlineData("'normal', mean = 'k', sd = 1, truncate = [0, inf]", "a truncated distribution has no closed form")]
    [InlineData("'normal', mean = 'k', sd = -1", "sd must be zero or positive")]
    [InlineData("'normal', mean = 'x', sd = 1", "circular: x -> x")]
    [InlineData("'mixture', weights = [1, 1], of = [0, 'k']", "only on parameters")]
    public void WhatHasNoMapIsRefused(string keys, string cause) =>
        Assert.Contains(cause, Assert.Throws<ModelException>(() => Dependent(keys)).Message);

    private static Model Dependent(string keys) => Model.Parse($$"""
        variables.k = { dist = 'uniform', lower = 1, upper = 3 }
        variables.x = { dist = {{keys}} }
        limit_states.g = 'x + 1e-30 * (k + 1)'
        """);
}
