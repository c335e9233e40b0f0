using HpcReliability.LimitStates;
using HpcReliability.Reporting.Charts;
using HpcReliability.Studies.Reports;
using static HpcReliability.Studies.Numbers;
using static HpcReliability.Studies.Yardsticks;

namespace HpcReliability.Studies.Fad;

/// <summary>Chapter 6: the partial safety factors of four geometries, beside those of API 579.</summary>
internal sealed class FadFactors(StudyRun run, FadSolver solver)
{
    private const int RowsPerGeometry = 4;

    private static readonly string[] FactorNames = ["stress", "toughness", "crack size"];

    private readonly Func<(FadCase Case, double Target), Calibration> calibrate =
        Remember(((FadCase Case, double Target) goal) => Calibration.Of(run, goal.Case, goal.Target));

    private readonly Func<(FadCase Case, double Target), Measured> aimFor = Remember(
        ((FadCase Case, double Target) goal) => run.AimFor(Calibration.ModelToTune(goal.Case), "A", goal.Target));

    /// <summary>The three factors of a row at a toughness ratio B.</summary>
    private delegate double[] Factors(FactorCase row, double b);

    private double FractureB => run["psf.fracture_B"];

    private double CollapseB => run["psf.collapse_B"];

    public void Add()
    {
        Section section = run.Begin(
            "Partial safety factors of the real geometries",
            "A is tuned until FORM gives the target beta, and the factors are read from the design point. For the " +
            "sampled factors A is tuned further, until the sampled beta meets the target. The author read the " +
            "published values from curves. A toughness factor just under 1 is right: the median exceeds the mean.");
        foreach ((int i, FactorCase[] rows) in FactorCase.Published.Chunk(RowsPerGeometry).Index())
        {
            AddTable(section, $"6-{i + 2}", rows);
        }

        foreach ((int i, FactorCase row) in FactorCase.Published.Index())
        {
            if (i % RowsPerGeometry == 0)
            {
                run.Announce($"Factors against the angle, {row.Geometry}");
            }

            AddFigure(section, $"6-{i + 1}", row);
        }

        run.Findings.AddRange(Findings());
    }

    // Tuned until FORM gives the aim, which by default is the row's target.
    private Calibration At(FactorCase row, double b, double? aim = null) =>
        calibrate((row.At(run, b), aim ?? row.Beta));

    private Measured SampledAim(FactorCase row, double b) => aimFor((row.At(run, b), row.Beta));

    private Measured SampledFactor(FactorCase row, double b, int k) =>
        SampledAim(row, b).Map(aim => At(row, b, aim).Triple[k]);

    private PartialFactors Code(FactorCase row, double b) => row.CodeFactors(run, b);

    private void AddTable(Section section, string number, FactorCase[] rows)
    {
        Table table = section.Table(
            $"table-{number}", $"Table {number}: {rows[0].At(run, 1).Geometry}", "Target beta", "COV of stress", "Side",
            "Factor on", "API 579", "Paper", "FORM", "Sampled", "A by FORM", "Sampled beta at that A");
        foreach (FactorCase row in rows)
        {
            (string, double, double[])[] sides =
                [("fracture", FractureB, row.Fracture), ("collapse", CollapseB, row.Collapse)];
            foreach ((string side, double b, double[] paper) in sides)
            {
                (Calibration found, PartialFactors code) = (At(row, b), Code(row, b));
                double[] api = [code.Stress, code.Toughness, code.CrackSize];
                for (int k = 0; k < 3; k++)
                {
                    table.Row(row.Beta, row.StressCov, side, FactorNames[k], api[k], paper[k], found.Triple[k],
                        SampledFactor(row, b, k), found.Case.A,
                        double.IsNaN(found.Case.A) ? Measured.Missing : solver.Sampled(found.Case));
                }
            }
        }
    }

    private void AddFigure(Section section, string number, FactorCase row)
    {
        Figure figure = section.Figure(
            $"fig-{number}", $"Fig. {number}: {row.Geometry}, target beta {row.Beta}, COV of stress {row.StressCov}",
            new Axis("Angle of the design point, degrees (0 collapse, 90 fracture)", Minimum: 0, Maximum: 90),
            new Axis("Partial safety factor"),
            "B runs from 20 √mm on the left to 0.5 on the right. Across a gap the design point jumps.");
        double[] grid = Logarithmic(0.5, 20, 9), sides = [FractureB, CollapseB];
        Calibration[] path =
            [At(row, grid[0]), .. grid.Zip(grid.Skip(1)).SelectMany(b => Path(row, b.First, b.Second))];
        foreach ((int k, string factor) in FactorNames.Index())
        {
            figure.Add(new Curve(factor, [.. path.Select(point => (point.Degrees, point.Triple[k]))])
            {
                Sampled =
                    [.. sides.Select(b => (At(row, b, SampledAim(row, b).Value).Degrees, SampledFactor(row, b, k)))],
            });
            (double, double)[] published =
                [(At(row, FractureB).Degrees, row.Fracture[k]), (At(row, CollapseB).Degrees, row.Collapse[k])];
            figure.Add(new Mark($"paper: {factor}", published) { Of = factor });
        }
    }

    // The designs after one B up to another, in small steps of the angle. A step that halving B's does not shrink is
    // a jump: no design has an angle inside it, so the line is broken there.
    private IEnumerable<Calibration> Path(FactorCase row, double from, double to)
    {
        const double LargestDegrees = 3, SmallestRatio = 1.002;
        Calibration end = At(row, to);
        double middle = Math.Sqrt(from * to);
        return !(Math.Abs(end.Degrees - At(row, from).Degrees) > LargestDegrees) ? [end]
            : to < SmallestRatio * from ? [end with { Degrees = double.NaN }, end]
            : [.. Path(row, from, middle), .. Path(row, middle, to)];
    }

    private Finding Judge(string claim, string criterion, Func<Factors, Outcome> test) => new(
        claim,
        criterion,
        Outcome.Judge(read => test((row, b) => At(row, b).Triple.Map(factor => read(Measured.Exact(factor))))),
        Outcome.Judge(read => test((row, b) => At(row, b, read(SampledAim(row, b))).Triple)));

    // The inputs were fitted to the tables. All claims but the second describe the values in them.
    private IEnumerable<Finding> Findings()
    {
        IReadOnlyList<FactorCase> rows = FactorCase.Published;
        yield return Judge(
            "The factors form two regimes: toughness governs fracture, stress and crack size govern collapse.",
            "In all 16 rows toughness has the largest factor on the fracture side, and the smallest on the " +
            "collapse side.",
            factors =>
            {
                double[][] fracture = [.. rows.Select(row => factors(row, FractureB))];
                double[][] collapse = [.. rows.Select(row => factors(row, CollapseB))];
                return Outcome.Of(
                    $"Toughness factor: {Range(fracture.Select(f => f[1]))} for fracture, " +
                    $"{Range(collapse.Select(f => f[1]))} for collapse.",
                    fracture.All(f => f[1] == f.Max()), collapse.All(f => f[1] == f.Min()));
            }).AsFitted();
        yield return Judge(
            "At a target beta of 2 and a stress COV of 0.3, the factors depend markedly on the angle.",
            "G2 at B = 1, 2, 3. The toughness factor changes by over 10%.",
            factors =>
            {
                FactorCase row = rows.First(row => row is { Geometry: "G2", Beta: 2, StressCov: 0.3 });
                double[] toughness = Linear(1, 3, 3).Map(b => factors(row, b)[1]);
                return Outcome.Of($"Factors {Fixed(toughness)}.", Off(toughness.Max(), toughness.Min()) > Alike);
            });
        yield return Judge(
            "On the collapse side the factors are close to API's.",
            "In all 16 rows the stress factor is within 10% of API's.",
            factors =>
            {
                double worst = rows.Max(row => Off(factors(row, CollapseB)[0], Code(row, CollapseB).Stress));
                return Outcome.Of($"At most {Percent(worst)} apart.", worst < Alike);
            }).AsFitted();
        yield return Judge(
            "The factors on toughness and crack size exceed API's.",
            "In all 16 rows the ratio to API's exceeds 1, for each of the three kinds of factor that can differ.",
            factors =>
            {
                double[] toughness =
                    [.. rows.Select(row => factors(row, FractureB)[1] / Code(row, FractureB).Toughness)];
                double[] collapse = Crack(CollapseB), fracture = Crack(FractureB);
                return Outcome.Of(
                    $"Toughness in fracture: {Range(toughness)}. Crack size in collapse: {Range(collapse)}; " +
                    $"in fracture: {Range(fracture)}.",
                    toughness.Min() > 1, collapse.Min() > 1, fracture.Min() > 1);

                double[] Crack(double b) => [.. rows.Select(row => factors(row, b)[2] / Code(row, b).CrackSize)];
            }).AsFitted();
        yield return Judge(
            "Tables 6-2 to 6-5 give 96 factors.",
            "Each is within 10% of the recomputed one, since the author read them from curves.",
            factors =>
            {
                double[] off = [.. rows.SelectMany(row =>
                    factors(row, FractureB).Zip(row.Fracture, Off)
                        .Concat(factors(row, CollapseB).Zip(row.Collapse, Off)))];
                return Outcome.Of(
                    $"{off.Count(x => x <= 0.03)} are within 3% and {off.Count(x => x <= 0.1)} within 10%; the worst " +
                    $"is {Percent(off.Max())} off.",
                    [.. off.Select(x => x <= Alike)]);
            }).AsFitted();
    }
}
