using HpcReliability.LimitStates;
using HpcReliability.Studies;
using HpcReliability.Studies.Fad;
using HpcReliability.Studies.Offshore;
using HpcReliability.Studies.Omission;
using HpcReliability.Studies.Ordering;
using HpcReliability.Studies.Tank;

namespace HpcReliability.Tests.Studies;

/// <summary>Computes every reference value from the inputs in its own row. A row that nothing computes fails.</summary>
public class StudyValueTests
{
    public static TheoryData<int, string> Rows { get; } =
        new(StudyValue.All.Select(row => (row.Line, $"{row.Study}, {row.Case}, {row.Quantity}")));

    [Theory]
    [MemberData(nameof(Rows))]
    public void ReferenceValueIsReproduced(int line, string name)
    {
        StudyValue row = StudyValue.All.Single(candidate => candidate.Line == line);
        Measured found = row.Study switch
        {
            "fad" => Fad(row),
            "omission" => Omission(row),
            "ordering" => Exact(Ordering(row)),
            "offshore-joint" => Offshore(row),
            "tank-plate" => Tank(row),
            _ => throw new NotSupportedException(row.Study),
        };
        double standardError = (found.Upper - found.Lower) / (2 * 1.96);
        Assert.False(found.Doubtful, $"{name} is doubtful.");
        Assert.InRange(standardError, 0, 0.005 * Math.Abs(row.Value));
        Assert.Equal(row.Value, found.Value, row.Tolerance * Math.Abs(row.Value) + 4 * standardError);
    }

    private static Measured Exact(double? value) => Measured.Exact(value ?? double.NaN);

    private static Measured Fad(StudyValue row)
    {
        if (row.Case == "linear psf")
        {
            int variable = Array.IndexOf(["phi", "gamma_1", "gamma_2"], row.Quantity);
            return Exact(Reliability.LinearFactors(LinearExample.Model, row["beta0"])!.Factors[variable].OnMean);
        }

        if (row.Case == "polar limit state")
        {
            return Exact(new AssessmentPoint<Real>(row["Kr"], row["Lr"]).Margin.Value);
        }

        Geometry geometry = row.Case[..2] switch
        {
            "G1" => Geometry.G1(row["b"], row["c"], row["t"]),
            "G2" => Geometry.G2(row["b"], row.Find("t") ?? 0, row.Says("as printed")),
            "G3" => Geometry.G3(row["Ri"], row["t"]),
            "G4" => Geometry.G4(row["R"], row["t"]),
            "G5" => Geometry.G5(row["R"], row["t"]),
            _ => Geometry.Shortcut,
        };
        var solver = new FadSolver(row.NewRun());
        Scatter scatter = row.Find("cov_X") is { } stress ? new("psf", stress, row["cov_K"], row["cov_Z"], row["cov_a"])
            : row.Says("cov set low") ? solver.Low
            : solver.High;
        var item = new FadCase(geometry, scatter, row.Find("mean_a") ?? 1, row.Find("A") ?? 1, row.Find("B") ?? 1);
        return row.Quantity switch
        {
            "Y" => Exact(geometry.CrackOf(row["a"]).Y.Value),
            "L" => Exact(geometry.CrackOf(row["a"]).L.Value),
            "mean_a" => Exact(solver.ByForm.Crossover(item)),
            "A_at_target" => Exact(Calibrated().Case.A),
            "psf_S" => Exact(Calibrated().Factors.Stress),
            "psf_K" => Exact(Calibrated().Factors.Toughness),
            "psf_a" => Exact(Calibrated().Factors.CrackSize),
            _ => OfModel(row, item.ToModel(), "X", "K", "Z", "a"),
        };

        Calibration Calibrated() => Calibration.Of(row.NewRun(), item, row["beta0"]);
    }

    private static Measured Omission(StudyValue row)
    {
        StudyRun run = row.NewRun();
        GrowthCase item = GrowthCase.Of(run).WithEveryCov(0.05) with { Cycles = row.Find("N") ?? 1 };
        string[] names = [.. GrowthCase.Names];
        foreach ((int i, string name) in names.Index())
        {
            item = row.Find($"cov_{name}") is { } cov ? item.WithCov(i, cov) : item;
        }

        return row.Quantity.Split('_') switch
        {
            ["life", ..] => Exact(item.Means.Life.Value),
            ["gamma", "closed", var name] => Exact(item.ClosedForm[Array.IndexOf(names, name)]),
            ["gamma", "exact", var name] => Sampled(Array.IndexOf(names, name)),
            _ => OfModel(row, item.ToModel(), names),
        };

        Measured Sampled(int variable)
        {
            SensitivityAnalysis result = Reliability.Sensitivity(item.ToModel(), run.Options);
            return Measured.Of(result.Variables[variable].Omission.Sampled, result);
        }
    }

    private static double? Ordering(StudyValue row)
    {
        SystemAnalysis result = Systems(row.Inputs);
        return row.Quantity.Split('_') switch
        {
            ["pf", "mode", ..] => result.Modes[0].Pf,
            ["pf", "system"] => result.Ordering?.Pf,
            ["sum", "a"] => result.Ordering?.SumA,
            ["a", var mode] => result.Modes[(int)StudyValue.Number(mode) - 1].A,
            _ => throw new NotSupportedException(row.Quantity),
        };
    }

    // These rows test the quadrature, so the sampling beside it may be coarse.
    private static Func<string, SystemAnalysis> Systems { get; } = Numbers.Remember((string inputs) =>
        Reliability.AnalyzeSystem(SystemOf(inputs), new AnalysisOptions { TargetCov = 0.05 }));

    private static Model SystemOf(string inputs) =>
        StudyValue.All.First(row => row.Inputs == inputs).Listed is [var count, var load, var loadSd, var mean, var sd]
            ? new EqualModes((int)count, load, loadSd / load, mean, sd / mean).ToModel()
            : Model.Load(Repository.PathOf("tests/data/studies/ordering-unequal.toml"));

    private static Measured Offshore(StudyValue row)
    {
        JointCase joint = JointCase.Of(row.NewRun());
        string[] lognormal =
            row.Says("C and B lognormal") ? ["C", "B"] : row.Says("lognormal") ? [.. JointCase.Names] : [];
        joint = (joint with { Xi = row.Find("xi") ?? joint.Xi }).WithLognormal(lognormal)
            .With((i, x) => x with { Cov = row.Find($"cov_{JointCase.Names[i]}") ?? x.Cov });
        return row.Quantity switch
        {
            "Sm_at_means" => Exact(joint.Allowable(row["beta"])),
            "Sm_allow" => Exact(joint.Allowable(row.Find("beta") ?? StudyValue.Number(row.Case.Split("beta=")[1]))),
            "p_any_of_C_B_k_nonpositive" => Exact(joint.NonPositive),
            _ => OfModel(row, joint.ToBuilder(row["Sm"]).Build(), [.. JointCase.Names]),
        };
    }

    private static Measured Tank(StudyValue row)
    {
        TankCase tank =
            TankCase.Of(row.NewRun(), row.Says("as printed") ? MeanValueForm.AsPrinted : MeanValueForm.Consistent);
        tank = tank.WithPlate(row.Find("t") ?? 20).WithLevelCov(Cov("H")).WithRadiusCov(Cov("R")).WithLifeCov(Cov("N"));
        tank = tank.WithCriticalCov(Cov("cr")) with
        {
            Pattern = Enum.GetValues<LevelPattern>().FirstOrDefault(pattern => row.Says($"type {(int)pattern + 1}")),
            Ductility = row.Find("zeta") ?? tank.Ductility,
        };
        return row.Quantity switch
        {
            "stress_full_tank" => Exact(tank.Means.Stress(row["H"]).Value),
            "level_at_yield" => Exact(tank.Means.YieldLevel.Value),
            "damage" => Exact(tank.Damage(row["l0"])),
            "beta_mean_value" => Exact(tank.Index(row["l0"])),
            "pf_normal" => Exact(Reliability.PfOf(row["beta"])),
            "pf_gumbel" => Exact(TankPlate.GumbelPf(row["beta"])),
            "beta_at_crossing" => Exact(TankFindings.Crossing),
            _ => OfModel(row, tank.ToModel(row["l0"]), "H", "R", "h", "t", "gam", "Se", "fN", "Dcr"),
        };

        double Cov(string symbol) => row.Find($"V_{symbol}") ?? 0.01;
    }

    private static Measured OfModel(StudyValue row, Model model, params string[] variables)
    {
        MethodResult approximation = Reliability.Run(model, Method.Sorm);
        IReadOnlyList<DesignPoint> points = approximation.Form!.DesignPoints;
        return row.Quantity.Split('_') switch
        {
            ["beta", "form"] => Exact(points[0].Beta),
            ["beta", "second", ..] => Exact(points[1].Beta),
            ["alpha", var name] => Exact(points[0].Alpha[Array.IndexOf(variables, name)]),
            ["pf", "sorm", "breitung"] => Exact(approximation.Sorm!.Breitung),
            ["pf", "exact"] => Measured.PfOf(row.NewRun().Verify(model)),
            _ => throw new NotSupportedException(row.Quantity),
        };
    }
}
