using HpcReliability.LimitStates;
using HpcReliability.Pages;
using HpcReliability.Studies.Reports;
using static HpcReliability.Studies.Numbers;

namespace HpcReliability.Studies.Fad;

/// <summary>Chapter 6: the partial safety factors of four geometries, beside those of API 579.</summary>
internal sealed class FadFactors(StudyRun run, FadSolver solver)
{
    private static readonly string[] FactorNames = ["stress", "toughness", "crack size"];

    private readonly Func<(FadCase Case, double Target), Calibration> calibrate =
        Remember(((FadCase Case, double Target) goal) => Calibration.Of(goal.Case, goal.Target, solver.Form));

    /// <summary>The three factors of a row at a toughness ratio B.</summary>
    private delegate double[] Factors(FactorCase row, double b);

    private double FractureB => run["psf.fracture_B"];

    private double CollapseB => run["psf.collapse_B"];

    public void Add()
    {
        AddCodeTables();
        Section section = run.Begin(
            "Partial safety factors of the real geometries",
            "A is tuned until FORM gives the target beta, and the factors are read from the design point. For the " +
            "sampled factors A is tuned further, until the sampled beta meets the target. The author read the " +
            "published values from curves. A toughness factor just under 1 is right: the median exceeds the mean.");
        foreach ((int i, IGrouping<string, FactorCase> rows) in FactorCase.Published.GroupBy(row => row.Geometry).Index())
        {
            AddTable(section, $"6-{i + 2}", [.. rows]);
        }

        foreach ((int i, FactorCase row) in FactorCase.Published.Index())
        {
            if (i % 4 == 0)
            {
                run.Announce($"Factors against the angle, {row.Geometry}");
            }

            AddFigure(section, $"6-{i + 1}", row);
        }

        run.Findings.AddRange(Findings());
    }

    private FadCase CaseOf(FactorCase row, double b) => new(
        row.Geometry switch
        {
            "G1" => Geometry.G1(run["psf.b"], run["psf.G1.c"], run["psf.G1.t"]),
            "G2" => Geometry.G2(run["psf.b"]),
            "G3" => Geometry.G3(run["psf.G3.Ri"], run["psf.G3.t"]),
            _ => Geometry.G4(run["psf.G4.R"], run["psf.G4.t"]),
        },
        new Scatter("psf", row.StressCov, run["psf.toughness"], run["psf.yield"], run["psf.crack"]),
        run["psf.size"], 1, b);

    private Calibration At(FactorCase row, double b, double? aim = null) => calibrate((CaseOf(row, b), aim ?? row.Beta));

    private Measured SampledBeta(FadCase item) => double.IsNaN(item.A) ? Measured.Missing : solver.Sampled(item);

    private Measured SampledAim(FactorCase row, double b) => StudyRun.AimFor(row.Beta, aim => SampledBeta(At(row, b, aim).Case));

    private Measured SampledFactor(FactorCase row, double b, int k) => SampledAim(row, b).Map(aim => At(row, b, aim).Triple[k]);

    private PartialFactors Code(FactorCase row, double b) =>
        Api579.Factors(row.Beta, row.StressCov, run["psf.size"], Api579.Rky(b, 1));

    private void AddCodeTables()
    {
        Section section = run.Begin(
            "The factors of API 579",
            "Rky is B in √inch. Up to Rc fracture governs; above it collapse does, and only the stress is factored. " +
            "The last table is our addition: the beta of a component loaded as far as these factors allow, under the " +
            "fitted COVs, which need not be those that API assumed.");
        string[] columns = ["Target beta", "COV of stress", "Crack", "Rc", "Fracture: stress", "Fracture: toughness", "Fracture: crack size", "Collapse: stress"];
        Table whole = section.Table("table-6-1", "Table 6-1: API 579 as the thesis quotes it", columns);
        Table extract = section.Table("table-6-6", "Table 6-6: the rows that the thesis compares with", columns);
        foreach ((double beta, double cov) in Api579.Cases)
        {
            foreach ((double size, string label) in new[] { (1.0, "under 5 mm"), (5, "from 5 mm") })
            {
                double limit = Api579.CriticalRatio(beta, cov, size);
                PartialFactors fracture = Api579.Factors(beta, cov, size, limit), collapse = Api579.Factors(beta, cov, size, 2 * limit);
                object[] cells = [beta, cov, label, limit, fracture.Stress, fracture.Toughness, fracture.CrackSize, collapse.Stress];
                whole.Row(cells);
                if (size < 5 && FactorCase.Published.Any(row => row.Beta == beta && row.StressCov == cov))
                {
                    extract.Row(cells);
                }
            }
        }

        Table delivered = section.Table(
            "api-579-check", "What the check with API's factors delivers",
            "Geometry", "Target beta", "COV of stress", "B", "Rky", "Largest acceptable A", "FORM beta", "Sampled beta");
        foreach ((FactorCase row, double b) in FactorCase.Published.SelectMany(row => new[] { (row, FractureB), (row, CollapseB) }))
        {
            FadCase item = CaseOf(row, b);
            Acceptance atUnitStress = AssessmentDiagram.Check(item.Geometry.CrackOf, item.Size, 1, b, 1, Code(row, b));
            item = item with { A = atUnitStress.Point.ReserveFactor.Value };
            delivered.Row(row.Geometry, row.Beta, row.StressCov, b, Api579.Rky(b, 1), item.A,
                double.IsNaN(item.A) ? null : solver.ByForm.Of(item), SampledBeta(item));
        }
    }

    private void AddTable(Section section, string number, FactorCase[] rows)
    {
        Table table = section.Table(
            $"table-{number}", $"Table {number}: {CaseOf(rows[0], 1).Geometry}", "Target beta", "COV of stress", "Side",
            "Factor on", "API 579", "Paper", "FORM", "Sampled", "A by FORM", "Sampled beta at that A");
        foreach (FactorCase row in rows)
        {
            foreach ((string side, double b, double[] paper) in new[] { ("fracture", FractureB, row.Fracture), ("collapse", CollapseB, row.Collapse) })
            {
                (Calibration found, PartialFactors code) = (At(row, b), Code(row, b));
                double[] api = [code.Stress, code.Toughness, code.CrackSize];
                for (int k = 0; k < 3; k++)
                {
                    table.Row(row.Beta, row.StressCov, side, FactorNames[k], api[k], paper[k], found.Triple[k],
                        SampledFactor(row, b, k), found.Case.A, SampledBeta(found.Case));
                }
            }
        }
    }

    private void AddFigure(Section section, string number, FactorCase row)
    {
        Figure figure = section.Figure(
            $"fig-{number}", $"Fig. {number}: {row.Geometry}, target beta {row.Beta}, COV of stress {row.StressCov}",
            new Axis("Angle theta of the design point, degrees (0 collapse, 90 fracture)", Minimum: 0, Maximum: 90),
            new Axis("Partial safety factor"),
            "B runs from 20 √mm on the left to 0.5 on the right. Across a gap the design point jumps.");
        Calibration[] path = [.. Logarithmic(0.5, 20, 25).Select(b => At(row, b))];
        double[] sides = [FractureB, CollapseB];
        for (int k = 0; k < 3; k++)
        {
            figure.Add(new Curve(FactorNames[k], [.. path.SelectMany((point, i) => Step(i, k))])
            {
                Sampled = [.. sides.Select(b => (At(row, b, SampledAim(row, b).Value).Degrees, SampledFactor(row, b, k)))],
            });
        }

        figure.Mark("paper", [.. sides.Zip([row.Fracture, row.Collapse])
            .SelectMany(side => side.Second.Select(factor => (At(row, side.First).Degrees, factor)))]);

        // No design has an angle inside a jump, so no line is drawn there.
        IEnumerable<(double, double)> Step(int i, int k)
        {
            const double JumpDegrees = 20;
            if (i > 0 && Math.Abs(path[i].Degrees - path[i - 1].Degrees) > JumpDegrees)
            {
                yield return (double.NaN, double.NaN);
            }

            yield return (path[i].Degrees, path[i].Triple[k]);
        }
    }

    private Finding Judge(string claim, string criterion, Func<Factors, Outcome> test) => new(
        claim,
        criterion,
        Outcome.Judge(read => test((row, b) => At(row, b).Triple.Map(factor => read(Measured.Exact(factor))))),
        Outcome.Judge(read => test((row, b) => At(row, b, read(SampledAim(row, b))).Triple)));

    private IEnumerable<Finding> Findings()
    {
        IReadOnlyList<FactorCase> rows = FactorCase.Published;
        yield return Judge(
            "The factors form two regimes: toughness governs fracture, stress and crack size govern collapse.",
            "In all 16 rows toughness has the largest factor on the fracture side, and the smallest on the collapse side.",
            factors =>
            {
                double[][] fracture = [.. rows.Select(row => factors(row, FractureB))], collapse = [.. rows.Select(row => factors(row, CollapseB))];
                return Outcome.Of(
                    $"Toughness factor: {Range(fracture.Select(f => f[1]))} for fracture, {Range(collapse.Select(f => f[1]))} for collapse.",
                    fracture.All(f => f[1] == f.Max()), collapse.All(f => f[1] == f.Min()));
            });
        yield return Judge(
            "At a target beta of 2 and a stress COV of 0.3, the factors depend markedly on the angle.",
            "G2 at B = 1, 2, 3. The toughness factor changes by over 20%.",
            factors =>
            {
                FactorCase row = rows.First(row => row is { Geometry: "G2", Beta: 2, StressCov: 0.3 });
                double[] toughness = Linear(1, 3, 3).Map(b => factors(row, b)[1]);
                return Outcome.Of($"Factors {Fixed(toughness)}.", toughness.Max() > 1.2 * toughness.Min());
            });
        yield return Judge(
            "On the collapse side the factors are close to API's.",
            "In all 16 rows the stress factor is within 5% of API's.",
            factors =>
            {
                double worst = rows.Max(row => Off(factors(row, CollapseB)[0], Code(row, CollapseB).Stress));
                return Outcome.Of($"At most {Percent(worst)} apart.", worst < 0.05);
            });
        yield return Judge(
            "The factors on toughness and crack size exceed API's.",
            "In all 16 rows the ratio to API's exceeds 1: for toughness in fracture; for crack size in collapse; in fracture.",
            factors =>
            {
                double[] toughness = [.. rows.Select(row => factors(row, FractureB)[1] / Code(row, FractureB).Toughness)];
                double[] collapse = Crack(CollapseB), fracture = Crack(FractureB);
                return Outcome.Of(
                    $"Ratios {Range(toughness)}; {Range(collapse)}; {Range(fracture)}.", toughness.Min() > 1, collapse.Min() > 1, fracture.Min() > 1);

                double[] Crack(double b) => [.. rows.Select(row => factors(row, b)[2] / Code(row, b).CrackSize)];
            });
        yield return Judge(
            "Tables 6-2 to 6-5 give 96 factors.",
            "Each is within 10% of the recomputed one. The inputs were fitted to these very tables.",
            factors =>
            {
                double[] off = [.. rows.SelectMany(row =>
                    factors(row, FractureB).Zip(row.Fracture, Off).Concat(factors(row, CollapseB).Zip(row.Collapse, Off)))];
                return Outcome.Of(
                    $"{off.Count(x => x <= 0.03)} are within 3% and {off.Count(x => x <= 0.1)} within 10%; the worst is {Percent(off.Max())} off.",
                    [.. off.Select(x => x <= 0.1)]);
            });
    }
}
