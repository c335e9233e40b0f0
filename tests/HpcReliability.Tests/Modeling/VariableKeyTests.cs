namespace HpcReliability.Tests.Modeling;

/// <summary>What a variable's keys mean, in every spelling.</summary>
public class VariableKeyTests
{
    private const string Mixed = "dist = 'mixture', weights = [1, 1], of = [0, { dist = 'normal', mean = 4, sd = 1 }]";

    [Theory]
    [InlineData("dist = 'Gaussian', mu = 3, sigma = 1", "dist = 'normal', mean = 3, sd = 1")]
    [InlineData("distribution = 'norm', mean = 3, std = 1", "dist = 'normal', mean = 3, sd = 1")]
    [InlineData("dist = 'LN', mean = 3, stdev = 1", "dist = 'lognormal', mean = 3, sd = 1")]
    [InlineData("dist = 'Gumbel max', mean = 4, cv = 0.25", "dist = 'gumbel', mean = 4, sd = 1")]
    [InlineData("dist = 'deterministic', mean = 3", "dist = 'constant', value = 3")]
    [InlineData("dist = 'uniform', min = 1, max = 2", "dist = 'uniform', lower = 1, upper = 2")]
    [InlineData("dist = 'Log-Uniform', min = 1, max = 2", "dist = 'loguniform', lower = 1, upper = 2")]
    [InlineData("dist = 'gamma', shape = 2, scale = 1, loc = 3", "dist = 'gamma', shape = 2, scale = 1, shift = 3")]
    public void ASpellingWithOneMeaningIsAccepted(string spelt, string standard) =>
        Assert.Equal(Of(standard).ToString(), Of(spelt).ToString());

    [Theory]
    [InlineData("lower-or-shift", "shift", "truncate")]
    [InlineData("gev-shape-sign", "xi", "SciPy")]
    [InlineData("wide-stress", "mean and sd", "log_mean")]
    public void ASpellingWithTwoIsRefusedWithBoth(string name, string one, string other)
    {
        ToolOutput output = Hpcrel.Run("verify", FirstAttemptTests.PathOf(name));

        Assert.Equal(2, output.Exit);
        Assert.Contains(one, output.Error);
        Assert.Contains(other, output.Error);
    }

    [Theory]
    [InlineData("dist = 'normal', mean = 1, sd = 1, xi = 1", "normal takes: mean, sd, cov, median", "shape")]
    [InlineData("dist = 'triangular', lower = 0, median = 1, upper = 2", "triangular takes", "did you mean")]
    [InlineData("dist = 'gev', mean = 1, scale = 1, xi = 0", "gev takes", "did you mean")]
    [InlineData("dist = 'loggamma', mean = 1, sd = 1", "use one of", "did you mean")]
    [InlineData("dist = 'halfnormal', sd = 1", "use one of", "did you mean")]
    [InlineData("dist = 'weibull_max', shape = 1, scale = 1", "use one of", "did you mean")]
    [InlineData("dist = 'invgamma', shape = 1, scale = 1", "use one of", "did you mean")]
    [InlineData("dist = 'truncnorm', mean = 1, sd = 1", "add truncate", "did you mean")]
    [InlineData("dist = 'gumbel_mx', mean = 1, sd = 1", "gumbel", "mean 'gumbel_min'")]
    [InlineData("dist = 'normal', mean = 1, variance = 4", "square root", "did you mean")]
    [InlineData("dist = 'exponential', rate = 4", "1 / rate", "did you mean")]
    [InlineData("dist = 'weibull', mean = 9, sd = 1, location = 2", "write shift", "did you mean")]
    [InlineData("dist = 'exponential', mean = 9, sd = 1", "shift = mean - sd", "did you mean")]
    public void AHintNeverNamesSomethingElse(string keys, string advice, string wrong)
    {
        string message = Refusal(keys);

        Assert.Contains(advice, message);
        Assert.DoesNotContain(wrong, message);
    }

    [Theory]
    [InlineData("dist = 'normal', mean = 1, sd = 1, std = 2", "twice")]
    [InlineData("dist = 'normal', mean = 1, median = 1, sd = 1", "do not go together")]
    [InlineData("dist = 'normal', characteristic = 1, sd = 1", "a key is missing")]
    [InlineData("dist = 'normal', characteristic = 1, fractile = 5, sd = 1", "such as 0.05")]
    [InlineData("dist = 'normal', mean = 1, sd = 1, max_of = 2, min_of = 2", "give one of them")]
    [InlineData("dist = 'normal', mean = 1, sd = 1, max_of = 0", "max_of must be positive")]
    [InlineData("dist = 'lognormal', mean = 1, sd = 1, shift = 2", "must lie above shift")]
    [InlineData("dist = 'discrete', values = [1, 2], weights = [1]", "equally long")]
    [InlineData("dist = 'discrete', values = [1, 2], weights = [1, -1]", "each weight")]
    [InlineData("dist = 'discrete', values = 1, weights = [1]", "must be a list")]
    [InlineData("dist = 'table', values = [1, 2], exceedance = [0.1, 0.5]", "fall as the values rise")]
    [InlineData("dist = 'table', values = [1, 2], probability = [0, 1]", "strictly between 0 and 1")]
    [InlineData("dist = 'bernoulli', p = 2", "between 0 and 1")]
    public void ImpossibleKeysGiveTheirCause(string keys, string cause) => Assert.Contains(cause, Refusal(keys));

    [Theory]
    [InlineData("normal", "cov = 0.2")]
    [InlineData("lognormal", "sd = 2")]
    [InlineData("lognormal", "cov = 0.1, shift = 3")]
    [InlineData("gumbel", "cov = 0.3")]
    [InlineData("gumbel_min", "sd = 3")]
    [InlineData("frechet", "cov = 0.2")]
    [InlineData("weibull", "sd = 1, shift = 2")]
    [InlineData("gamma", "sd = 1")]
    [InlineData("rayleigh", "shift = 1")]
    [InlineData("uniform", "cov = 0.1")]
    [InlineData("beta", "sd = 1, lower = 0, upper = 30")]
    public void AFractileAndTheScatterFixTheDistribution(string family, string scatter)
    {
        Distribution given = Of($"dist = '{family}', characteristic = 10, fractile = '5%', {scatter}");
        Distribution byMean = Of(FormattableString.Invariant($"dist = '{family}', mean = {given.Mean}, {scatter}"));

        Assert.Equal(0.05, byMean.Cdf(10), 1e-10);
        Assert.Equal(0.5, Of($"dist = '{family}', median = 10, {scatter}").Cdf(10), 1e-10);
    }

    // Moments of the largest of two normal variables are 1 / sqrt(pi) and sqrt(1 - 1 / pi).
    [Theory]
    [InlineData("dist = 'normal', mean = 0, sd = 1, max_of = 2", 0.5641895835477563, 0.8256452711765564)]
    [InlineData("dist = 'exponential', mean = 6, min_of = 3", 2, 2)]
    [InlineData("dist = 'weibull', mean = 9, cov = 0.2, shift = 4", 9, 1.8)]
    [InlineData("dist = 'student', dof = 4, location = 1, scale = 2", 1, 2.8284271247461903)]
    [InlineData("dist = 'gev', location = 0, scale = 1, xi = -1", 0, 1)]
    [InlineData("dist = 'gpd', location = 1, scale = 3, xi = 0.25", 5, 5.656854249492381)]
    [InlineData("dist = 'loguniform', lower = 1, upper = 'exp(1)'", 1.718281828459045, 0.4919711449391697)]
    [InlineData("dist = 'beta', shape = [2, 3], lower = 0, upper = 5", 2, 1)]
    [InlineData("dist = 'discrete', values = [4, 0], weights = [1, 1]", 2, 2)]
    [InlineData("dist = 'bernoulli', p = 0.5, max_of = 2", 0.75, 0.4330127018922193)]
    [InlineData(
        "dist = 'mixture', weights = [3, 1], of = [0, { dist = 'exponential', mean = 4 }]", 1, 2.6457513110645907)]
    [InlineData("dist = 'table', values = [3, 5], probability = [0.5, 0.8413447460685429]", 3, 2)]
    public void MomentsAreThoseOfTheVariableItself(string keys, double mean, double sd)
    {
        Assert.Equal(mean, Of(keys).Mean, 1e-9);
        Assert.Equal(sd, Of(keys).StandardDeviation, 1e-9);
    }

    [Theory]
    [InlineData("dist = 'discrete', values = [0, 1], weights = [1, 1]", "weights[2]", 3, 0.75)]
    [InlineData("dist = 'discrete', values = [0, 1], weights = [1, 1]", "values[1]", 3, 2)]
    [InlineData(Mixed, "of[2].mean", 8, 4)]
    [InlineData(Mixed, "of[1]", 2, 3)]
    [InlineData("dist = 'exponential', mean = 6", "min_of", 3, 2)]
    [InlineData("dist = 'exponential', scale = 6", "shift", 3, 9)]
    [InlineData("dist = 'exponential', mean = 6", "shift", 3, 6)]
    [InlineData("dist = 'normal', characteristic = 5, fractile = 0.05, sd = 1", "fractile", 0.5, 5)]
    public void AnyKeyCanBeSet(string keys, string key, double value, double mean) =>
        Assert.Equal(mean, ModelOf(keys).With($"x.{key}", value).Variables[0].Distribution.Mean, 1e-9);

    [Theory]
    [InlineData("mean = 300, sd = '10%'", WarningCodes.SdAsPercent)]
    [InlineData("mean = '30%', sd = '10%'", null)]
    [InlineData("mean = 1, sd = '10%'", null)]
    [InlineData("mean = 300, cov = 25", WarningCodes.CovAsPercent)]
    [InlineData("mean = 300, cov = '2500%'", null)]
    [InlineData("mean = 300, cov = 2", null)]
    public void OnlyALikelySlipIsNamed(string keys, string? code) =>
        Assert.Equal(code, ModelOf($"dist = 'lognormal', {keys}").Warnings.SingleOrDefault()?.Code);

    private static Model ModelOf(string keys) => Model.Parse($"variables.x = {{ {keys} }}\nlimit_states.g = 'x'");

    private static Distribution Of(string keys) => ModelOf(keys).Variables[0].Distribution;

    private static string Refusal(string keys) => Assert.Throws<ModelException>(() => Of(keys)).Message;
}
