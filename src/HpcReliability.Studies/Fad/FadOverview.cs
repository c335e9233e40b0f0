using HpcReliability.LimitStates;
using HpcReliability.Reporting.Charts;
using HpcReliability.Studies.Reports;

using static HpcReliability.Studies.Fad.Geometry;
using static HpcReliability.Studies.Numbers;

namespace HpcReliability.Studies.Fad;

/// <summary>The diagram itself, and how far FORM is from the sampled probability on it.</summary>
internal static class FadOverview
{
    public static void Add(StudyRun run, FadSolver solver)
    {
        Section section = run.Begin(
            "The diagram, and how good FORM is on it",
            "Collapse and fracture can each have a design point. FORM and SORM count only the nearer one, and " +
            "so can be well below the sampled Pf. Sampled values are followed by their 95% interval.");
        FadCase twoPoints = solver.Case(Shortcut) with { A = 0.2 };
        Compare(section.Table("shortcut", "The shortcut against crack size", Columns), solver,
            from scatter in new[] { solver.Low, solver.High }
            from size in new[] { 0.5, 1, 2, 3, 4, 10, 20 }
            select solver.Case(Shortcut, size, scatter));
        Compare(section.Table("form-error", "One case of each geometry", Columns), solver,
        [
            twoPoints, solver.Case(G1(10, 2.5, 5)), solver.Case(G2(5), 1, solver.Low),
            solver.Case(G3(250, 25), 2, solver.Low), solver.Case(G4(25, 5)), solver.Case(G5(50, 5), 4),
        ]);

        Figure diagram = section.Figure(
            "diagram", "Failure assessment diagram", new Axis("Lr, reference stress / yield strength", Minimum: 0),
            new Axis("Kr, stress intensity / toughness", Minimum: 0),
            "The shortcut with a = 2 mm, A = 0.2 and the high COVs. Points outside the curve fail.");
        diagram.Add(Curve.Of("assessment curve", Linear(0, 1, 101).Map(x => 1 - Math.Pow(1 - x, 4)),
            lr => Math.Pow(1 - Math.Pow(lr, 2.5), 0.2)));
        diagram.Add(new Mark("means", [Place([1, 1, 1, twoPoints.Size])]));
        foreach (DesignPoint point in solver.Form(twoPoints).DesignPoints)
        {
            diagram.Add(new Mark($"design point, beta {point.Beta:0.000}", [Place(point.X)]));
        }

        (double, double) Place(IReadOnlyList<double> x)
        {
            AssessmentPoint<Real> point = AssessmentDiagram.Assess(
                CrackGeometry.Shortcut<Real>(x[3]), twoPoints.A * x[0], twoPoints.B * x[1], x[2]);
            return (point.Lr.Value, point.Kr.Value);
        }
    }

    private static string[] Columns =>
    [
        "Geometry", "COVs", "a, mm", "A", "Design points", "FORM beta", "Sampled beta", "FORM Pf", "SORM Pf",
        "Sampled Pf",
    ];

    private static void Compare(Table table, FadSolver solver, IEnumerable<FadCase> cases)
    {
        foreach (FadCase item in cases)
        {
            Verification result = solver.Verify(item);
            table.Row(
                item.Geometry.ToString(), item.Scatter.Name, item.Size, item.A, result.Form.DesignPoints.Count,
                result.Form.Beta, Measured.BetaOf(result), result.Form.Pf, result.Sorm.Breitung, Measured.PfOf(result));
        }
    }
}
