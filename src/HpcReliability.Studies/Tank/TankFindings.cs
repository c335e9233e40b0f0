using HpcReliability.LimitStates;
using static HpcReliability.Studies.Numbers;
using static HpcReliability.Studies.Yardsticks;

namespace HpcReliability.Studies.Tank;

/// <summary>The paper's claims, and the cases that the tables and figures share with them.</summary>
internal sealed class TankFindings(TankSolver solver, TankCase consistent, TankCase printed)
{
    /// <summary>Where curves are compared: about fifteen years of five fillings a day.</summary>
    public const double Fillings = 3e4;

    public const double PlateauEndBeta = 0.8 / PlateauCov;

    private const double PlateauCov = 0.2;

    public static double[] Covs { get; } = [0.01, 0.05, 0.1, 0.2];

    public static double[] Thicknesses { get; } = [15, 20, 25];

    /// <summary>The beta at which the normal and the Gumbel Pf are equal.</summary>
    public static double Crossing => Root(beta => Math.Log(TankPlate.GumbelPf(beta) / Reliability.PfOf(beta)), 0.5, 3);

    public static TankCase OnPlateau(TankCase tank, LevelPattern pattern) =>
        tank.WithCriticalCov(PlateauCov) with { Pattern = pattern };

    public static TankCase FullModel(TankCase tank) => tank.WithLevelCov(0.1).WithCriticalCov(0.1);

    public IEnumerable<Finding> All()
    {
        double crossing = Reliability.PfOf(Crossing);
        yield return new Finding(
            "The Gumbel Pf is the larger below a Pf of about 0.1, and the normal Pf from there to 0.5.",
            "The two cross between 0.05 and 0.15, and the Gumbel Pf is the larger at beta = 3.",
            Outcome.Of(
                $"They cross at Pf = {Show(crossing)}. At beta = 3: {Show(TankPlate.GumbelPf(3))} against " +
                $"{Show(Reliability.PfOf(3))}.",
                RoundsTo(crossing, 0.1, 0.1), TankPlate.GumbelPf(3) > Reliability.PfOf(3)),
            Sampling: null);
        yield return OnLives(
            "V_H and V_R act alike.",
            "For COVs 0.01, 0.05, 0.1, 0.2, the l0 at beta = 2 agree within 10%.",
            (tank, life) => OfScatter(tank, life, (level, radius) => radius.Zip(level, Off).Max() < Alike));
        yield return OnBetas(
            "V_cr acts differently: with few fillings beta levels off, at 10 for V_cr = 0.1 and at 5 for 0.2.",
            "At 100 fillings beta is within 0.5 of each.",
            (tank, beta) =>
            {
                double ten = beta(tank.WithCriticalCov(0.1), 100), five = beta(tank.WithCriticalCov(0.2), 100);
                return Outcome.Of($"Beta {Fixed(ten, five)}.", RoundsTo(ten, 10, 1), RoundsTo(five, 5, 1));
            });
        yield return OnLives(
            "The plateau lasts to about 1e5 fillings for type 2, and 1e4 for type 3.",
            "At V_cr = 0.2, beta falls to 4 at 0.5 to 1.5 times each. Zeta was fitted to this.",
            (tank, life) =>
            {
                double low = life(OnPlateau(tank, LevelPattern.MostlyLow), PlateauEndBeta);
                double high = life(OnPlateau(tank, LevelPattern.MostlyHigh), PlateauEndBeta);
                return Outcome.Of(
                    $"It ends at {Show([low, high])}.", RoundsTo(low, 1e5, 1e5), RoundsTo(high, 1e4, 1e4));
            }).AsFitted();
        yield return OnBetas(
            "The pattern of levels matters greatly.",
            "At 3e4 fillings and V_cr = 0.2, beta spans more than 0.5 over the four types.",
            (tank, beta) =>
            {
                double[] betas =
                    [.. Enum.GetValues<LevelPattern>().Select(pattern => beta(OnPlateau(tank, pattern), Fillings))];
                return Outcome.Of($"Beta {Fixed(betas)}.", betas.Spread() > MuchBeta);
            });
        yield return OnLives(
            "A thinner plate has a much lower beta.",
            "V_H = 0.1 and t = 15, 20, 25 mm. When a plate reaches beta = 2, the next thinner one is below 1.5.",
            (tank, life) =>
            {
                TankCase[] plates = [.. Thicknesses.Select(t => tank.WithLevelCov(0.1).WithPlate(t))];
                double[] thinner = [.. plates[..^1].Select(plate => life(plate, 2 - MuchBeta))];
                double[] thicker = [.. plates[1..].Select(plate => life(plate, 2))];
                return Outcome.Of(
                    $"The thinner reach 1.5 at l0 = {Show(thinner)}; the thicker reach 2 at {Show(thicker)}.",
                    thinner.Zip(thicker).All(pair => pair.First < pair.Second));
            });
        yield return OnBetas(
            "V_N has almost no effect.",
            "At 3e4 fillings, raising V_N from 0.01 to 0.2 changes beta by under 3%.",
            (tank, beta) =>
            {
                double before = beta(tank.WithLifeCov(0.01), Fillings), after = beta(tank.WithLifeCov(0.2), Fillings);
                return Outcome.Of($"From {Fixed(before)} to {Fixed(after)}.", Off(after, before) < Negligible);
            });
        yield return Bracket();
        yield return OnLives(
            "With V_H or V_R, beta falls through 2 between 1e4 and 1e5 fillings.",
            "For COVs 0.01, 0.05, 0.1, 0.2, every l0 at beta = 2 lies in that range. Zeta was fitted to this.",
            (tank, life) => OfScatter(
                tank, life, (level, radius) => level.Concat(radius).All(l0 => l0 is >= 1e4 and <= 1e5)))
            .AsFitted();
    }

    private static Outcome OfScatter(
        TankCase tank, Func<TankCase, double, double> life, Func<double[], double[], bool> holds)
    {
        double[] level = Covs.Map(cov => life(tank.WithLevelCov(cov), 2));
        double[] radius = Covs.Map(cov => life(tank.WithRadiusCov(cov), 2));
        return Outcome.Of($"V_H: {Show(level)}. V_R: {Show(radius)}.", holds(level, radius));
    }

    private Finding Bracket()
    {
        TankCase tank = FullModel(consistent);
        Verification result = solver.Verify((tank, Fillings));
        double lower = Reliability.PfOf(tank.Index(Fillings)), upper = TankPlate.GumbelPf(tank.Index(Fillings));
        return new Finding(
            "The normal and the Gumbel Pf bracket the true one.",
            "One case: 3e4 fillings, V_H = V_cr = 0.1. The method's column takes FORM as the truth.",
            Test("FORM", Measured.Exact(result.Form.Pf ?? double.NaN)),
            Test("Sampling", Measured.PfOf(result)));

        Outcome Test(string source, Measured pf) => Outcome.Judge(read => Outcome.Of(
            $"The bracket is {Show(lower)} to {Show(upper)}. {source} gives {Show(read(pf))}, " +
            $"{Show(read(pf) / lower)} times the normal form.",
            lower <= read(pf) && read(pf) <= upper));
    }

    private Finding OnBetas(
        string claim, string criterion, Func<TankCase, Func<TankCase, double, double>, Outcome> test) =>
        Judge(claim, criterion, test, (tank, fillings) => tank.Index(fillings), solver.Beta);

    private Finding OnLives(
        string claim, string criterion, Func<TankCase, Func<TankCase, double, double>, Outcome> test) =>
        Judge(claim, criterion, test, (tank, beta) => tank.FillingsAt(beta),
            (tank, beta) => solver.FillingsAt((tank, beta)));

    private Finding Judge(
        string claim,
        string criterion,
        Func<TankCase, Func<TankCase, double, double>, Outcome> test,
        Func<TankCase, double, double> method,
        Func<TankCase, double, Measured> sampled)
    {
        return new(claim, criterion, ByMethod(consistent),
            Outcome.Judge(read => test(consistent, (tank, x) => read(sampled(tank, x)))))
        {
            AsPrinted = ByMethod(printed),
        };

        Outcome ByMethod(TankCase form) =>
            Outcome.Judge(read => test(form, (tank, x) => read(Measured.Exact(method(tank, x)))));
    }
}
