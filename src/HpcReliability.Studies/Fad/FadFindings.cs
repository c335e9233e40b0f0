using static HpcReliability.Studies.Fad.Geometry;
using static HpcReliability.Studies.Numbers;
using static HpcReliability.Studies.Yardsticks;

namespace HpcReliability.Studies.Fad;

/// <summary>The thesis' claims about the shortcut, geometry by geometry.</summary>
internal sealed class FadFindings(FadSolver solver)
{
    private static readonly double[] PlateThicknesses = [5, 10, 20, 50];

    public IEnumerable<Finding> All() =>
        [.. SurfaceCrack(), .. ThroughCrack(), .. AxialCracks(), .. CircumferentialCrack(), Covs()];

    private static bool OneSign(double[] gaps) => gaps.Min() > 0 || gaps.Max() < 0;

    private static double[] GapsOverLoad(Betas beta, FadCase item) =>
        FadSweeps.SampledLoads.Map(a => beta.Gap(item with { A = a }));

    private static double[] GapsOverToughness(Betas beta, FadCase item) =>
        FadSweeps.SampledToughnesses.Map(b => beta.Gap(item with { B = b }));

    private FadCase Low(Geometry geometry, double size) => solver.Case(geometry, size, solver.Low);

    private FadCase High(Geometry geometry, double size = 2) => solver.Case(geometry, size);

    private IEnumerable<Finding> SurfaceCrack()
    {
        Geometry plate = G1(10, 2.5, 5);
        yield return solver.Judge(
            "G1: beta falls as the crack grows, and thicker plates lie closer to the shortcut.",
            "Low COVs, t = 5, 10, 20, 50. Beta is lower at a = 4 than at 0.5; the gap at a = 2 is smaller for t " +
            "= 50 than 5.",
            beta =>
            {
                double[] falls =
                    PlateThicknesses.Map(t => beta.Of(Low(G1(10, 2.5, t), 0.5)) - beta.Of(Low(G1(10, 2.5, t), 4)));
                double[] gaps = PlateThicknesses.Map(t => beta.Gap(Low(G1(10, 2.5, t), 2)));
                return Outcome.Of($"Falls by {Fixed(falls)}. Gaps {Fixed(gaps)}.", falls.Min() > 0,
                    Math.Abs(gaps[^1]) < Math.Abs(gaps[0]));
            });
        yield return solver.Judge(
            "G1: below about 1 mm the shortcut is conservative, whatever the thickness.",
            "Low COVs, t = 5, 10, 20, 50. No gap is negative at a = 0.5 or 1.",
            beta =>
            {
                double[] half = PlateThicknesses.Map(t => beta.Gap(Low(G1(10, 2.5, t), 0.5)));
                double[] one = PlateThicknesses.Map(t => beta.Gap(Low(G1(10, 2.5, t), 1)));
                return Outcome.Of(
                    $"Gaps at 0.5 mm: {Fixed(half)}; at 1 mm: {Fixed(one)}.", half.Concat(one).Min() >= 0);
            });
        yield return solver.Judge(
            "G1: beta drops sharply once the crack is deep for the plate.",
            "Low COVs, t = 5, a = 1, 2, 3, 4. The last step is larger than the first, and over 0.5.",
            beta =>
            {
                double[] betas = Linear(1, 4, 4).Map(a => beta.Of(Low(plate, a)));
                return Outcome.Of(
                    $"Beta {Fixed(betas)}.", betas[2] - betas[3] > Math.Max(betas[0] - betas[1], MuchBeta));
            });
        yield return solver.Judge(
            "G1: the plate's width does not matter.",
            "High COVs, t = 5, a = 2, b = 5, 10, 20, 50. Beta stays within 0.05.",
            beta =>
            {
                double[] betas = new[] { 5.0, 10, 20, 50 }.Map(b => beta.Of(High(G1(b, 2.5, 5))));
                return Outcome.Of($"Beta {Fixed(betas)}.", betas.Spread() < SameBeta);
            });
        yield return solver.Judge(
            "G1: beta rises with the crack's length.",
            "High COVs, t = 5, a = 2. Beta rises over c = 1, 2.5, 5.",
            beta =>
            {
                double[] betas = new[] { 1, 2.5, 5 }.Map(c => beta.Of(High(G1(10, c, 5))));
                return Outcome.Of($"Beta {Fixed(betas)}.", betas.Rise());
            });
        yield return solver.Judge(
            "G1: beta falls with A, and A does not change which curve is higher.",
            "Fig. 4-6 at A = 0.1, 0.3, ... 0.9. Beta falls; the gap keeps its sign.",
            beta =>
            {
                double[] betas = FadSweeps.SampledLoads.Map(a => beta.Of(High(plate, 0.5) with { A = a }));
                double[] gaps = GapsOverLoad(beta, High(plate, 0.5));
                return Outcome.Of($"Beta {Fixed(betas)}. Gaps {Range(gaps)}.", betas.Fall(), OneSign(gaps));
            });
        yield return solver.Judge(
            "G1: for a small crack beta far exceeds the shortcut's at B = 2 to 4, and falls again at larger B.",
            "Fig. 4-7. A gap at B = 2, 3 or 4 exceeds 0.5; beta at B = 20 is 0.05 or more below its peak.",
            beta =>
            {
                double[] betas = FadSweeps.SampledToughnesses.Map(b => beta.Of(High(plate, 0.5) with { B = b }));
                double[] gaps = GapsOverToughness(beta, High(plate, 0.5))[1..4];
                return Outcome.Of(
                    $"Gaps {Fixed(gaps)}. Beta at B = {Show(FadSweeps.SampledToughnesses)}: {Fixed(betas)}.",
                    gaps.Max() > MuchBeta, betas.Max() - betas[^1] > SameBeta);
            });
    }

    private IEnumerable<Finding> ThroughCrack()
    {
        yield return BothForms(
            "G2: the shortcut is conservative for t up to 0.8, never from t = 1, and for t = 0.9 up to a = 0.2 b.",
            "High COVs, all three together. At b = 5 and a = 0.5, 1, 1.5 the gaps are positive for t = 0.8 and " +
            "negative for t = 1. For t = 0.9 the crossovers at b = 5, 10, 15 lie from 0.15 b to 0.25 b.",
            (beta, printed) =>
            {
                double[] sizes = [0.5, 1, 1.5], widths = [5, 10, 15];
                double[] thin = sizes.Map(a => beta.Gap(High(G2(5, 0.8, printed), a)));
                double[] thick = sizes.Map(a => beta.Gap(High(G2(5, 1, printed), a)));
                double[] crossovers = widths.Map(b => beta.Crossover(High(G2(b, 0.9, printed))));
                return Outcome.Of(
                    $"Gaps for t = 0.8: {Range(thin)}; for t = 1: {Range(thick)}. Crossovers: {Fixed(crossovers)}.",
                    thin.Min() > 0 && thick.Max() < 0
                        && crossovers.Zip(widths).All(p => RoundsTo(p.First / p.Second, 0.2, 0.1)));
            });
        yield return BothForms(
            "G2: neither A nor B changes which curve is higher.",
            "The gap keeps its sign in Fig. 4-14, and in Fig. 4-15.",
            (beta, printed) =>
            {
                FadCase item = High(G2(10, 0.8, printed));
                (double[] overA, double[] overB) = (GapsOverLoad(beta, item), GapsOverToughness(beta, item));
                return Outcome.Of(
                    $"Gaps over A: {Range(overA)}; over B: {Range(overB)}.", OneSign(overA), OneSign(overB));
            });

        Finding BothForms(string claim, string criterion, Func<Betas, bool, Outcome> test) =>
            solver.Judge(claim, criterion, beta => test(beta, false)) with
            {
                AsPrinted = solver.JudgeByForm(beta => test(beta, true)),
            };
    }

    private IEnumerable<Finding> AxialCracks()
    {
        yield return solver.Judge(
            "G3: the shortcut is conservative below a crossover that grows with t and shrinks with Ri.",
            "High COVs. The crossover rises over t = 12.5, 25, 50; it falls over Ri = 125, 250, 500.",
            beta =>
            {
                double[] overT = new[] { 12.5, 25, 50 }.Map(t => beta.Crossover(High(G3(250, t))));
                double[] overRi = new[] { 125.0, 250, 500 }.Map(radius => beta.Crossover(High(G3(radius, 25))));
                return Outcome.Of(
                    $"Over t: {Fixed(overT)} mm. Over Ri: {Fixed(overRi)} mm.", overT.Rise(), overRi.Fall());
            });
        yield return solver.Judge(
            "G3: the shortcut is unconservative at small A and at small B.",
            "Figs 4-20 and 4-21. The gap is negative at A = 0.3, and at B = 3.",
            beta =>
            {
                double atA = beta.Gap(High(G3(250, 25)) with { A = 0.3 });
                double atB = beta.Gap(High(G3(250, 25)) with { B = 3 });
                return Outcome.Of($"Gaps {Fixed(atA, atB)}.", atA < 0, atB < 0);
            });
        yield return solver.Judge(
            "G4: for small cracks the curves nearly coincide.",
            "R = 25, t = 5, a = 0.5, 1, 2. Every gap is within 0.05, for the low COVs and for the high.",
            beta =>
            {
                double[] sizes = [0.5, 1, 2];
                double[] low = sizes.Map(a => beta.Gap(Low(G4(25, 5), a)));
                double[] high = sizes.Map(a => beta.Gap(High(G4(25, 5), a)));
                return Outcome.Of($"Gaps {Fixed(low)} (low) and {Fixed(high)} (high).", low.Max(Math.Abs) < SameBeta,
                    high.Max(Math.Abs) < SameBeta);
            });
        yield return solver.Judge(
            "G4: they coincide for any A and B, draw together as R or t grows, and the shortcut is never the lower.",
            "Gaps in Figs 4-26 and 4-27 are within 0.05. At a = 10 with low COVs the gap is smaller for R = 250 " +
            "than 25. None of these gaps is positive.",
            beta =>
            {
                double[] gaps = [.. GapsOverLoad(beta, High(G4(25, 5))), .. GapsOverToughness(beta, High(G4(25, 5)))];
                double[] overR = new[] { 25.0, 250 }.Map(radius => beta.Gap(Low(G4(radius, 5), 10)));
                return Outcome.Of(
                    $"Gaps over A and B: {Range(gaps)}. At a = 10: {Fixed(overR)}.",
                    gaps.Max(Math.Abs) < SameBeta, overR.Map(Math.Abs).Fall(), gaps.Concat(overR).Max() <= 0);
            });
    }

    private IEnumerable<Finding> CircumferentialCrack()
    {
        yield return solver.Judge(
            "G5: neither the thickness nor the radius has an effect.",
            "High COVs, a = 10. Beta stays within 0.05 over t = 2.5, 5, 10; likewise over R = 25, 50, 100.",
            beta =>
            {
                double[] overT = new[] { 2.5, 5, 10 }.Map(t => beta.Of(High(G5(50, t), 10)));
                double[] overR = new[] { 25.0, 50, 100 }.Map(radius => beta.Of(High(G5(radius, 5), 10)));
                return Outcome.Of(
                    $"Over t: {Fixed(overT)}. Over R: {Fixed(overR)}.",
                    overT.Spread() < SameBeta, overR.Spread() < SameBeta);
            });
        yield return solver.Judge(
            "G5: the shortcut is always conservative, at about 0.8 of the real beta.",
            "R = 50, t = 5; a = 4 and 10 with low, then high COVs. Every ratio of the betas lies from 0.75 to 0.85.",
            beta =>
            {
                FadCase[] cases = [Low(G5(50, 5), 4), Low(G5(50, 5), 10), High(G5(50, 5), 4), High(G5(50, 5), 10)];
                double[] ratios = [.. cases.Select(item => beta.Of(item.Shortcut) / beta.Of(item))];
                return Outcome.Of($"Ratios {Fixed(ratios)}.", ratios.All(ratio => RoundsTo(ratio, 0.8, 0.1)));
            });
    }

    private Finding Covs() => solver.Judge(
        "The set of COVs hardly moves the range in which the shortcut is conservative.",
        "G3 with Ri = 250 and t = 12.5, 25, 50. The crossovers of the two sets are within 10% of each other.",
        beta =>
        {
            double[] thicknesses = [12.5, 25, 50];
            double[] low = thicknesses.Map(t => beta.Crossover(Low(G3(250, t), 2)));
            double[] high = thicknesses.Map(t => beta.Crossover(High(G3(250, t))));
            return Outcome.Of(
                $"Low: {Fixed(low)} mm. High: {Fixed(high)} mm.", low.Zip(high, Off).All(off => off < Alike));
        });
}
