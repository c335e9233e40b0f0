using HpcReliability.Reporting.Charts;
using HpcReliability.Studies.Reports;

using static HpcReliability.Studies.Fad.Geometry;
using static HpcReliability.Studies.Numbers;

namespace HpcReliability.Studies.Fad;

/// <summary>The figures of chapters 4 and 5: beta of each geometry beside the shortcut's.</summary>
internal sealed class FadSweeps(StudyRun run, FadSolver solver)
{
    private const int LinePoints = 41, SampledPoints = 6;
    private const string Legend =
        "Lines are FORM. Markers are sampled, and their 95% bars are mostly too short to see.";

    private static readonly Axis Beta = new("Reliability index beta");

    private Section section = null!;

    public static double[] SampledLoads { get; } = [0.1, 0.3, 0.5, 0.7, 0.9];

    public static double[] SampledToughnesses { get; } = [1, 2, 3, 4, 5, 10, 20];

    public void Add()
    {
        section = run.Begin("G1: surface crack in a plate", Legend);
        BothScatters("4-2", "4-3", Family([5, 10, 20, 50], t => G1(10, 2.5, t)));
        OverSize("4-4", solver.High, Family([5, 10, 20, 50], b => G1(b, 2.5, 5)));
        OverSize("4-5", solver.High, Family([1, 2.5, 5], c => G1(10, c, 5)));
        OverLoad("4-6", 0.5, G1(10, 2.5, 5));
        OverToughness("4-7", 0.5, G1(10, 2.5, 5));
        OverToughness("4-8", 1, G1(10, 2.5, 5));
        OverToughness("4-9", 2, G1(10, 2.5, 5));

        section = run.Begin("G2: through crack in a plate", Legend + (solver.Printed
            ? " L is as printed, with its stray thickness."
            : " L is corrected, so it does not depend on t; --set printed=1 gives the thesis' own curves."));
        BothScatters("4-11", "4-12", Family([0.8, 0.9, 1], t => G2(5, t, solver.Printed)));
        OverSize("4-13", solver.High, Family([5, 10, 15], b => G2(b, 0.9, solver.Printed)));
        BothRatios("4-14", "4-15", 2, G2(10, 0.8, solver.Printed));

        section = run.Begin("G3: long axial surface crack in a pipe", Legend);
        BothScatters("4-17", "4-18", Family([125, 250, 500], radius => G3(radius, 25)));
        OverSize("4-19", solver.High, Family([12.5, 25, 50], t => G3(250, t)));
        BothRatios("4-20", "4-21", 2, G3(250, 25));

        section = run.Begin("G4: axial through crack in a pipe", Legend);
        BothScatters("4-23", "4-24", Family([25, 125, 250], radius => G4(radius, 5)));
        OverSize("4-25", solver.High, Family([2.5, 5, 25], t => G4(125, t)));
        BothRatios("4-26", "4-27", 2, G4(25, 5));

        section = run.Begin("G5: circumferential through crack in a pipe", Legend);
        BothScatters("4-29", "4-30", Family([25, 50, 100], radius => G5(radius, 5, solver.Printed)));
        OverSize("4-31", solver.High, Family([2.5, 5, 10], t => G5(50, t, solver.Printed)));
        BothRatios("4-32", "4-33", 4, G5(50, 5, solver.Printed));

        section = run.Begin(
            "Where the shortcut changes sides",
            "The crossover is the mean crack size at which a geometry and the shortcut have the same beta. A sampled " +
            "one is interpolated between sampled gaps, and its bar is the range that their intervals allow. " +
            "At a cross they also allow there to be no crossover; a smaller --cov can settle that.");
        Crossovers("5-1", "G1, b = 10, c = 2.5 mm", [12.5, 15, 20], t => G1(10, 2.5, t),
            "The thesis plots the size at which beta drops sharply, a drop that finding 3 tests. This is the " +
            "crossover instead. Thicker plates are not sampled, since their gap is too small.");
        Crossovers("5-2", "G3, Ri = 250 mm", [12.5, 25, 50], t => G3(250, t),
            "Finding 10 tests how the crossover moves. The thesis shows the high COVs.");
    }

    private static Geometry[] Family(double[] values, Func<double, Geometry> geometry) =>
        [.. values.Select(geometry).Distinct()];

    private void BothScatters(string low, string high, Geometry[] family)
    {
        OverSize(low, solver.Low, family);
        OverSize(high, solver.High, family);
    }

    private void BothRatios(string load, string toughness, double size, Geometry geometry)
    {
        OverLoad(load, size, geometry);
        OverToughness(toughness, size, geometry);
    }

    private void OverSize(string number, Scatter scatter, Geometry[] family)
    {
        string[] shared = [.. family[0].Labels.Where(label => family.All(other => other.Labels.Contains(label)))];
        string subject = shared.Length == 0 ? family[0].Name : $"{family[0].Name}, {string.Join(", ", shared)} mm";
        Figure figure = section.Figure(
            $"fig-{number}", $"Fig. {number}: {subject}, {scatter.Name} COVs",
            new Axis("Mean crack size a, mm", Minimum: 0), Beta, $"A = {run["A"]}, B = {run["B"]} √mm.");
        foreach (Geometry geometry in family)
        {
            string name = geometry.Labels.Except(shared).FirstOrDefault() is { } own ? $"{own} mm" : geometry.Name;
            figure.Add(Over(geometry, geometry.Sizes.From, geometry.Sizes.To) with { Name = name });
        }

        figure.Add(Over(Shortcut, family.Min(g => g.Sizes.From), family.Max(g => g.Sizes.To)));

        Curve Over(Geometry geometry, double from, double to) => Sweep(
            geometry, Linear(from, to, LinePoints), Linear(from, to, SampledPoints),
            a => solver.Case(geometry, a, scatter));
    }

    private void OverLoad(string number, double size, Geometry geometry)
    {
        Figure figure = section.Figure(
            $"fig-{number}", $"Fig. {number}: {geometry.Name} against stress, a = {size} mm",
            new Axis("A, mean stress / mean yield strength"), Beta, $"High COVs, B = {run["B"]} √mm.");
        foreach (Geometry shown in new[] { geometry, Shortcut })
        {
            figure.Add(Sweep(shown, Linear(0.1, 0.9, 33), SampledLoads, a => solver.Case(shown, size) with { A = a }));
        }
    }

    private void OverToughness(string number, double size, Geometry geometry)
    {
        Figure figure = section.Figure(
            $"fig-{number}", $"Fig. {number}: {geometry.Name} against toughness, a = {size} mm",
            new Axis("B, mean toughness / mean yield strength, √mm", Log: true), Beta,
            $"High COVs, A = {run["A"]}.");
        foreach (Geometry shown in new[] { geometry, Shortcut })
        {
            figure.Add(Sweep(shown, Logarithmic(1, 20, LinePoints), SampledToughnesses,
                b => solver.Case(shown, size) with { B = b }));
        }
    }

    private Curve Sweep(Geometry geometry, double[] line, double[] sampled, Func<double, FadCase> caseAt)
    {
        Curve curve = Curve.Of(geometry.ToString(), line, x => solver.ByForm.Of(caseAt(x)));
        return curve.SampledAt(sampled, x => solver.Sampled(caseAt(x))) with { IsReference = geometry == Shortcut };
    }

    private void Crossovers(
        string number, string subject, double[] sampled, Func<double, Geometry> geometry, string caption)
    {
        Figure figure = section.Figure(
            $"fig-{number}", $"Fig. {number}: crossover of {subject}", new Axis("Thickness t, mm"),
            new Axis("Mean crack size at equal beta, mm", Minimum: 0), caption);
        foreach (Scatter scatter in new[] { solver.Low, solver.High })
        {
            figure.Add(Curve.Of($"{scatter.Name} COVs", Linear(12.5, 50, 16), t => solver.ByForm.Crossover(At(t)))
                .SampledAt(sampled, t => solver.SampledCrossover(At(t))));

            FadCase At(double t) => solver.Case(geometry(t), scatter: scatter);
        }
    }
}
