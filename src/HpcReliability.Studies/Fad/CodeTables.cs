using HpcReliability.LimitStates;
using HpcReliability.Studies.Reports;

namespace HpcReliability.Studies.Fad;

/// <summary>The factors of API 579, and the reliability of a component that just passes the check with them.</summary>
internal static class CodeTables
{
    public static void Add(StudyRun run, FadSolver solver)
    {
        Section section = run.Begin(
            "The factors of API 579",
            "Rky is B in √inch. Up to Rc fracture governs; above it collapse does, and only the stress is factored. " +
            "The last table is our addition: the beta of a component loaded as far as these factors allow, under the " +
            "fitted COVs, which need not be those that API assumed.");
        AddFactors(section);
        AddDelivered(section, run, solver);
    }

    private static void AddFactors(Section section)
    {
        string[] columns =
        [
            "Target beta", "COV of stress", "Crack", "Rc", "Fracture: stress", "Fracture: toughness",
            "Fracture: crack size", "Collapse: stress",
        ];
        Table whole = section.Table("table-6-1", "Table 6-1: API 579 as the thesis quotes it", columns);
        Table extract = section.Table("table-6-6", "Table 6-6: the rows that the thesis compares with", columns);
        foreach ((double beta, double cov) in Api579.Cases)
        {
            foreach ((double size, string label) in new[] { (1.0, "under 5 mm"), (5, "from 5 mm") })
            {
                double limit = Api579.CriticalRatio(beta, cov, size);
                (double stress, double toughness, double crack, _) = Api579.Factors(beta, cov, size, limit);
                double collapse = Api579.Factors(beta, cov, size, 2 * limit).Stress;
                object[] cells = [beta, cov, label, limit, stress, toughness, crack, collapse];
                whole.Row(cells);
                if (size < 5 && FactorCase.Published.Any(row => row.Beta == beta && row.StressCov == cov))
                {
                    extract.Row(cells);
                }
            }
        }
    }

    private static void AddDelivered(Section section, StudyRun run, FadSolver solver)
    {
        Table table = section.Table(
            "api-579-check", "What the check with API's factors delivers",
            "Geometry", "Target beta", "COV of stress", "B", "Rky", "Largest acceptable A", "FORM beta",
            "Sampled beta");
        foreach (FactorCase row in FactorCase.Published)
        {
            foreach (double b in new[] { run["psf.fracture_B"], run["psf.collapse_B"] })
            {
                FadCase item = row.At(run, b);
                Acceptance atUnitStress =
                    AssessmentDiagram.Check(item.Geometry.CrackOf, item.Size, 1, b, 1, row.CodeFactors(run, b));
                item = item with { A = atUnitStress.Point.ReserveFactor.Value };
                bool isDefined = item.A > 0;
                table.Row(
                    row.Geometry, row.Beta, row.StressCov, b, Api579.Rky(b, 1), item.A,
                    isDefined ? solver.ByForm.Of(item) : null, isDefined ? solver.Sampled(item) : Measured.Missing);
            }
        }
    }
}
