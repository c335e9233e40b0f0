using HpcReliability.Modeling.Distributions.Families;
using HpcReliability.Numerics;

namespace HpcReliability;

public abstract partial class Distribution
{
    /// <summary>A variable with no scatter.</summary>
    public static Distribution Constant(double value) => new ConstantDistribution(Finite(value, "the value"));

    /// <summary>The normal distribution.</summary>
    public static Distribution Normal(double mean, double sd) =>
        HasScatter(mean, sd) ? new NormalDistribution(mean, sd) : Constant(mean);

    /// <summary>The lognormal distribution with this mean and standard deviation.</summary>
    public static Distribution Lognormal(double mean, double sd)
    {
        if (!HasPositiveScatter("lognormal", mean, sd))
        {
            return Constant(mean);
        }

        double variance = sd / mean * (sd / mean);
        return new LognormalDistribution(
            mean / Math.Sqrt(1 + variance), Math.Sqrt(Elementary.Log1P(variance)), mean, sd);
    }

    /// <summary>The lognormal distribution whose natural logarithm has this mean and standard deviation.</summary>
    public static Distribution LognormalFromLogs(double logMean, double logSd)
    {
        Require(Math.Abs(logMean) < 700, $"log_mean is the mean of the logarithm, so {logMean} is out of range");
        double median = Math.Exp(logMean), mean = Elementary.ScaledExp(median, logSd * logSd / 2);
        return NotNegative(logSd, "log_sd") > 0
            ? new LognormalDistribution(median, logSd, mean, mean * Math.Sqrt(Elementary.ExpM1(logSd * logSd)))
            : Constant(median);
    }

    /// <summary>The Gumbel distribution of largest values with this mean and standard deviation.</summary>
    public static Distribution Gumbel(double mean, double sd) =>
        HasScatter(mean, sd) ? GumbelDistribution.FromMoments(1, mean, sd) : Constant(mean);

    /// <summary>The Gumbel distribution of largest values, F = exp(-exp(-(x - location) / scale)).</summary>
    public static Distribution GumbelFromLocation(double location, double scale) => GumbelOf(1, location, scale);

    /// <summary>The Gumbel distribution of smallest values with this mean and standard deviation.</summary>
    public static Distribution GumbelMin(double mean, double sd) =>
        HasScatter(mean, sd) ? GumbelDistribution.FromMoments(-1, mean, sd) : Constant(mean);

    /// <summary>The Gumbel distribution of smallest values, F = 1 - exp(-exp((x - location) / scale)).</summary>
    public static Distribution GumbelMinFromLocation(double location, double scale) => GumbelOf(-1, location, scale);

    /// <summary>The Frechet distribution with this mean and standard deviation.</summary>
    public static Distribution Frechet(double mean, double sd) =>
        HasPositiveScatter("frechet", mean, sd)
            ? PowerDistribution.FromMoments("frechet", -1, mean, sd)
            : Constant(mean);

    /// <summary>The Frechet distribution, F = exp(-(x / scale)^-shape).</summary>
    public static Distribution FrechetFromShape(double shape, double scale) =>
        new PowerDistribution("frechet", -1 / Shape(shape), Positive(scale, "scale"));

    /// <summary>The Weibull distribution with this mean and standard deviation.</summary>
    public static Distribution Weibull(double mean, double sd) =>
        HasPositiveScatter("weibull", mean, sd)
            ? PowerDistribution.FromMoments("weibull", 1, mean, sd)
            : Constant(mean);

    /// <summary>The Weibull distribution, F = 1 - exp(-(x / scale)^shape).</summary>
    public static Distribution WeibullFromShape(double shape, double scale) =>
        new PowerDistribution("weibull", 1 / Shape(shape), Positive(scale, "scale"));

    /// <summary>The gamma distribution with this mean and standard deviation.</summary>
    public static Distribution Gamma(double mean, double sd) =>
        HasPositiveScatter("gamma", mean, sd) ? new GammaDistribution(mean / sd * (mean / sd), mean) : Constant(mean);

    /// <summary>The gamma distribution, whose density is proportional to x^(shape - 1) exp(-x / scale).</summary>
    public static Distribution GammaFromShape(double shape, double scale) =>
        new GammaDistribution(Shape(shape), Positive(shape * Positive(scale, "scale"), "shape times scale"));

    /// <summary>The exponential distribution, F = 1 - exp(-x / mean). Its scale is its mean.</summary>
    public static Distribution Exponential(double mean) =>
        new PowerDistribution("exponential", 1, Positive(mean, "the mean of an exponential variable"), (mean, mean));

    /// <summary>The Rayleigh distribution with this mean.</summary>
    public static Distribution Rayleigh(double mean) => new PowerDistribution(
        "rayleigh", 0.5, Positive(mean, "the mean of a rayleigh variable") * 2 / Math.Sqrt(Math.PI),
        (mean, mean * Math.Sqrt(4 / Math.PI - 1)));

    /// <summary>The Rayleigh distribution, F = 1 - exp(-x^2 / (2 scale^2)).</summary>
    public static Distribution RayleighFromScale(double scale) =>
        Rayleigh(Positive(scale, "scale") * Math.Sqrt(Math.PI / 2));

    /// <summary>The uniform distribution between two bounds.</summary>
    public static Distribution Uniform(double lower, double upper) =>
        HasWidth(lower, upper) ? new UniformDistribution(lower, upper) : Constant(lower);

    /// <summary>The uniform distribution with this mean and standard deviation.</summary>
    public static Distribution UniformFromMoments(double mean, double sd) =>
        HasScatter(mean, sd) ? Uniform(mean - Math.Sqrt(3) * sd, mean + Math.Sqrt(3) * sd) : Constant(mean);

    /// <summary>The beta distribution between two bounds, with this mean and standard deviation.</summary>
    public static Distribution Beta(double mean, double sd, double lower, double upper)
    {
        _ = HasWidth(lower, upper);
        bool hasScatter = HasScatter(mean, sd);
        Require(
            hasScatter ? mean > lower && mean < upper : mean >= lower && mean <= upper,
            $"mean must lie between lower = {lower} and upper = {upper}, not {mean}");
        return hasScatter ? new BetaDistribution(mean, sd, lower, upper) : Constant(mean);
    }

    /// <summary>
    /// The beta distribution whose density is proportional to (x - lower)^(a - 1) (upper - x)^(b - 1).
    /// </summary>
    public static Distribution BetaFromShapes(double a, double b, double lower, double upper)
    {
        (double, double) shapes = (Shape(a), Shape(b));
        return HasWidth(lower, upper) ? new BetaDistribution(shapes, lower, upper) : Constant(lower);
    }

    /// <summary>The distribution whose logarithm is uniform, between two positive bounds.</summary>
    public static Distribution LogUniform(double lower, double upper)
    {
        bool hasWidth = HasWidth(Positive(lower, "lower"), upper);
        Require(upper / lower < 1e300, $"upper = {upper} is too many times lower = {lower}");
        return hasWidth ? new LogUniformDistribution(lower, upper) : Constant(lower);
    }

    /// <summary>location + scale * t, where t has Student's distribution with these degrees of freedom.</summary>
    public static Distribution Student(double dof, double location, double scale)
    {
        Require(Positive(dof, "dof") is >= 0.1 and <= 1e40, $"dof must lie between 0.1 and 1e40, not {dof}");
        return HasScale(location, scale) ? new StudentDistribution(dof, location, scale) : Constant(location);
    }

    /// <summary>The distribution whose natural logarithm is <see cref="Student"/>. It has no mean.</summary>
    public static Distribution LogStudent(double dof, double location, double scale)
    {
        Require(Math.Abs(location) < 700, $"location is that of the logarithm, so {location} is out of range");
        return Student(dof, location, scale) is StudentDistribution logarithm
            ? new LogStudentDistribution(logarithm)
            : Constant(Math.Exp(location));
    }

    /// <summary>
    /// The generalised extreme-value distribution, F = exp(-(1 + xi (x - location) / scale)^(-1 / xi)). A positive xi
    /// is a heavy tail; SciPy's shape has the opposite sign.
    /// </summary>
    public static Distribution Gev(double location, double scale, double xi) => HasScale(location, scale)
        ? GeneralisedDistribution.Of(isPareto: false, location, scale, xi)
        : Constant(location);

    /// <summary>
    /// The generalised Pareto distribution, F = 1 - (1 + xi (x - location) / scale)^(-1 / xi). A positive xi is a
    /// heavy tail.
    /// </summary>
    public static Distribution Gpd(double location, double scale, double xi) => HasScale(location, scale)
        ? GeneralisedDistribution.Of(isPareto: true, location, scale, xi)
        : Constant(location);

    /// <summary>The triangular distribution, whose density peaks at the mode.</summary>
    public static Distribution Triangular(double lower, double mode, double upper)
    {
        bool hasWidth = HasWidth(lower, upper);
        Require(
            mode >= lower && mode <= upper, $"mode must lie between lower = {lower} and upper = {upper}, not {mode}");
        return hasWidth ? new TriangularDistribution(lower, mode, upper) : Constant(mode);
    }

    internal static double Positive(double value, string key)
    {
        Require(Finite(value, key) > 0, $"{key} must be positive, not {value}");
        return value;
    }

    internal static double NotNegative(double value, string key)
    {
        Require(Finite(value, key) >= 0, $"{key} must be zero or positive, not {value}");
        return value;
    }

    internal static double Finite(double value, string key)
    {
        Require(double.IsFinite(value), $"{key} must be a finite number, not {value}");
        return value;
    }

    private static double Shape(double shape)
    {
        Require(
            Positive(shape, "shape") is >= 1e-12 and <= 1e40, $"shape must lie between 1e-12 and 1e40, not {shape}");
        return shape;
    }

    private static Distribution GumbelOf(int side, double location, double scale) => NotNegative(scale, "scale") > 0
        ? GumbelDistribution.FromLocation(side, Finite(location, "location"), scale)
        : Constant(Finite(location, "location"));

    /// <summary>Scatter that could not move the mean by one ULP counts as none.</summary>
    private static bool HasScatter(double mean, double sd) =>
        Math.Abs(Finite(mean, "mean")) * 1e-20 < NotNegative(sd, "sd");

    private static bool HasScale(double location, double scale) =>
        Math.Abs(Finite(location, "location")) * 1e-20 < NotNegative(scale, "scale");

    private static bool HasPositiveScatter(string name, double mean, double sd)
    {
        bool hasScatter = HasScatter(Positive(mean, $"the mean of a {name} variable"), sd);
        Require(sd / mean <= 1e6, $"the cov of a {name} variable must be at most 1e6, not {sd / mean}");
        return hasScatter;
    }

    private static bool HasWidth(double lower, double upper)
    {
        Require(Finite(lower, "lower") <= Finite(upper, "upper"), $"lower = {lower} must not exceed upper = {upper}");
        return Finite(upper - lower, "upper - lower") > 0;
    }
}
