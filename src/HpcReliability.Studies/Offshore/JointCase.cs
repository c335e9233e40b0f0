using HpcReliability.LimitStates;

namespace HpcReliability.Studies.Offshore;

/// <summary>One of the joint's four random variables.</summary>
internal readonly record struct Uncertain(double Mean, double Cov, bool IsLognormal = false)
{
    public Distribution Distribution =>
        IsLognormal ? Distribution.Lognormal(Mean, Cov * Mean) : Distribution.Normal(Mean, Cov * Mean);
}

/// <summary>A joint in kgf and mm, without its stress range. The names are the paper's.</summary>
internal sealed record JointCase(
    Uncertain C, Uncertain B, Uncertain K, Uncertain A0, double FinalDepth, double M, double N, double Xi,
    double Cycles)
{
    public static IReadOnlyList<string> Names { get; } = ["C", "B", "k", "a0"];

    public Uncertain[] Variables => [C, B, K, A0];

    /// <summary>The chance that C, B or k is not positive.</summary>
    public double NonPositive => 1 - Variables[..3].Aggregate(1.0, (all, x) => all * (1 - NonPositiveOf(x)));

    public static double NonPositiveOf(Uncertain x) => x.IsLognormal ? 0 : Reliability.PfOf(1 / x.Cov);

    public static JointCase Of(StudyRun run)
    {
        Uncertain[] x = [.. Names.Select(name =>
            new Uncertain(run[$"{name}.mean"], run[$"{name}.cov"], run[$"{name}.lognormal"] == 1))];
        double cycles = run["frequency"] * run["years"] * 365 * 86400;
        return x[3].Mean < run["final_depth"] && cycles > 1
            ? new(x[0], x[1], x[2], x[3], run["final_depth"], run["m"], run["n"], run["xi"], cycles)
            : throw new InputException(
                "a0.mean must be less than final_depth, and the design life longer than one wave.");
    }

    /// <summary>This case with each variable changed, given its place in <see cref="Names"/>.</summary>
    public JointCase With(Func<int, Uncertain, Uncertain> change) =>
        this with { C = change(0, C), B = change(1, B), K = change(2, K), A0 = change(3, A0) };

    public JointCase WithCov(int variable, double cov) => With((i, x) => i == variable ? x with { Cov = cov } : x);

    /// <summary>This case with the named variables lognormal, and the others normal.</summary>
    public JointCase WithLognormal(params string[] names) =>
        With((i, x) => x with { IsLognormal = names.Contains(Names[i]) });

    /// <summary>The allowable Sm in kgf/mm^2 by FORM; NaN if there is none.</summary>
    public double Allowable(double beta)
    {
        Distribution[] distributions = [.. Variables.Select(x => x.Distribution)];
        return OffshoreJoint.AllowableStressRange(beta, 4, u =>
        {
            double[] x = [.. distributions.Zip(u, (distribution, value) => distribution.FromStandardNormal(value))];
            return new OffshoreJoint<Real>(x[0], x[1], x[2], x[3], FinalDepth, M, N, Xi, Cycles);
        }) ?? double.NaN;
    }

    /// <param name="stressRange">Sm in kgf/mm^2.</param>
    /// <param name="truncated">Whether the variables are cut off at zero.</param>
    public ModelBuilder ToBuilder(double stressRange, bool truncated = false)
    {
        ModelBuilder builder = new ModelBuilder().Parameter("Sm", stressRange).Parameter("aB", FinalDepth)
            .Parameter("m", M).Parameter("n", N).Parameter("xi", Xi).Parameter("NB", Cycles);
        foreach ((string name, Uncertain x) in Names.Zip(Variables))
        {
            builder.Variable(
                name, truncated && x.Cov > 0 ? x.Distribution.Truncate(0, double.PositiveInfinity) : x.Distribution);
        }

        return builder.LimitState("fatigue", "offshore_joint(C, B, k, a0, aB, m, n, xi, NB, Sm)");
    }
}
