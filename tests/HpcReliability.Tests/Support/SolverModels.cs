using System.Globalization;
using HpcReliability.Numerics;

namespace HpcReliability.Tests.Support;

/// <summary>Models with an outside solver, and what is known of them in closed form.</summary>
internal static class SolverModels
{
    public static string Bar { get; } = Repository.PathOf("tests/data/solvers/bar.toml");

    public static double StiffnessBeta(double area = 300) =>
        (Math.Log(1.35 * area / 1000) + LogMean(200e3, 0.1) - LogMean(40e3, 0.2)) / Math.Sqrt(Both);

    public static double YieldingBeta(double area = 300) =>
        (Math.Log(area) + LogMean(280, 0.1) - LogMean(40e3, 0.2)) / Math.Sqrt(Both);

    /// <summary>Given the load, the two modes are independent.</summary>
    public static double BarPf(double area = 300)
    {
        double load = Math.Sqrt(LogVariance(0.2) / Both), rest = Math.Sqrt(1 - load * load);
        return MeanOver(u => 1 - StandardNormal.Cdf((StiffnessBeta(area) - load * u) / rest)
            * StandardNormal.Cdf((YieldingBeta(area) - load * u) / rest));
    }

    /// <summary>The mean of a smooth function of a standard normal variable.</summary>
    public static double MeanOver(Func<double, double> function)
    {
        const double Step = 0.05;
        return Enumerable.Range(-160, 321).Select(i => i * Step)
            .Sum(u => Step * StandardNormal.Density(u) * function(u));
    }

    public static ModelBuilder Normals(params string[] names) =>
        names.Aggregate(new ModelBuilder(), (model, name) => model.Variable(name, Distribution.Normal(0, 1)));

    /// <summary>Verifies a formula of y, a solver's output for standard normal a and b, and perhaps of c.</summary>
    public static Verification Verify(
        string g, Func<double[], double> y, AnalysisOptions? options = null,
        UndefinedSamples undefined = UndefinedSamples.Unspecified)
    {
        ModelBuilder model = Normals(g.Contains('c') ? ["a", "b", "c"] : ["a", "b"]);
        AnalysisOptions solver = With(Solver.Of(x => [FiveDigits(y(x))]), "fe");
        return Reliability.Verify(
            model.External("fe", ["a", "b"], ["y"]).LimitState("g", g).Undefined(undefined).Build(),
            (options ?? solver) with { Solvers = solver.Solvers, Threads = 1 });
    }

    /// <summary>The value of <c>--solver</c> for the bar.</summary>
    public static string Command(string log, string fault = "") =>
        $"bar=python3 -S \"{Repository.PathOf("tests/data/solvers/solver.py")}\" '{log}' {fault}";

    /// <summary>What that program computes.</summary>
    public static double[] Solve(double[] x) => [FiveDigits(1000 * x[1] / (x[0] * x[2])), FiveDigits(x[1] / x[2])];

    public static double FiveDigits(double value) =>
        double.Parse(value.ToString("E4", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    public static AnalysisOptions With(Solver solver, string name = "bar") =>
        new() { Solvers = new Dictionary<string, Solver> { [name] = solver }, Threads = 1 };

    private static double Both => LogVariance(0.1) + LogVariance(0.2);

    private static double LogVariance(double cov) => Math.Log(1 + cov * cov);

    private static double LogMean(double mean, double cov) => Math.Log(mean) - LogVariance(cov) / 2;
}
