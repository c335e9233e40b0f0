using HpcReliability.LimitStates;

namespace HpcReliability.Studies.Omission;

/// <summary>A growing crack, in MPa and m. Lists of three follow <see cref="Names"/>.</summary>
internal sealed record GrowthCase(
    ParisLaw<Real> Means, double Cycles, double CriticalCov, double InitialCov, double RateCov)
{
    public static IReadOnlyList<string> Names { get; } = ["ac", "a0", "C0"];

    public double[] ClosedForm
    {
        get
        {
            (Real initial, Real critical, Real rate) = Means.OmissionFactors(Cycles, InitialCov, CriticalCov, RateCov);
            return [critical.Value, initial.Value, rate.Value];
        }
    }

    public static GrowthCase Of(StudyRun run) => run["a0.mean"] < run["ac.mean"]
        ? new(
            new(run["a0.mean"], run["ac.mean"], run["C0.mean"], run["m"], run["stress_range"], run["Y"], run["K0"]),
            run["cycles"], run["ac.cov"], run["a0.cov"], run["C0.cov"])
        : throw new InputException("a0.mean must be less than ac.mean.");

    public GrowthCase WithEveryCov(double cov) => this with { CriticalCov = cov, InitialCov = cov, RateCov = cov };

    public GrowthCase WithCov(int variable, double cov) => variable switch
    {
        0 => this with { CriticalCov = cov },
        1 => this with { InitialCov = cov },
        _ => this with { RateCov = cov },
    };

    public Model ToModel() => new ModelBuilder()
        .Parameter("m", Means.Exponent.Value).Parameter("dS", Means.StressRange.Value)
        .Parameter("Y", Means.ShapeFactor.Value).Parameter("K0", Means.ReferenceIntensity.Value).Parameter("N", Cycles)
        .Variable("ac", Distribution.Normal(Means.CriticalSize.Value, CriticalCov * Means.CriticalSize.Value))
        .Variable("a0", Distribution.Lognormal(Means.InitialSize.Value, InitialCov * Means.InitialSize.Value))
        .Variable("C0", Distribution.Lognormal(Means.Rate.Value, RateCov * Means.Rate.Value))
        .LimitState("g", "paris(a0, ac, C0, m, dS, Y, K0, N)")
        .Build();
}
