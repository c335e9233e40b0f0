namespace HpcReliability.Compilation.Branches;

/// <summary>
/// Takes a floor out of a formula, since it gives a search no slope. A run of steps that all fail is one slab, and each
/// step that may fail is a branch. Where those are too many, the floor gives way to the ramp on its unsafe side.
/// </summary>
/// <param name="formulas">The model's formulas.</param>
/// <param name="ranges">Over the whole space.</param>
/// <param name="build">Takes apart what is left.</param>
internal sealed class Staircase(Rewriter formulas, NodeRanges ranges, Func<Constraint, Allowance, Region> build)
{
    // Steps are listed while each coordinate is within this distance of 0, which leaves out 1e-19 on each side.
    private const double ListedSpace = 9;

    // Beyond this, doubles are too far apart to count steps with.
    private const double HighestStep = 1e15;

    // Each floor that is taken out is one level of recursion.
    private const int MostFloors = 64;

    private readonly NodeRanges listed = new(formulas, ListedSpace);

    /// <param name="whole">A constraint without switches.</param>
    /// <param name="formula">Its nodes that are floors or depend on one, ascending.</param>
    /// <param name="allowance">For the steps, and what is left in them.</param>
    public Region Split(Constraint whole, List<int> formula, Allowance allowance)
    {
        List<int> floors = formula.FindAll(formulas.IsStaircase);
        if (floors.Count is 0 or > MostFloors)
        {
            return whole;
        }

        int floor = floors[^1], operand = formulas.Graph[floor].A;
        List<int> above = formula.FindAll(id => id >= floor);
        (double lowest, double highest) = (ranges[floor].Low, ranges[floor].High);

        // The open steps lie between the two runs at the ends, in each of which all steps fail or none does.
        double first = FirstWhere(step => Fails(lowest, step) is null);
        double last = FirstWhere(step => Fails(step, highest) is not null) - 1;
        first = Math.Max(first, listed[floor].Low);
        last = Math.Max(Math.Min(last, listed[floor].High), first - 1);
        if (!(last - first < allowance.Pieces && Math.Abs(first) < HighestStep))
        {
            return Ramp(allowance);
        }

        Allowance each = allowance.Over(Math.Max(last - first + 1, 2));
        List<Region> parts = [Run(lowest, first - 1), Run(last + 1, highest)];
        for (double step = first; step <= last; step++)
        {
            parts.Add(Run(step, step));
        }

        return Region.Any([.. parts]);

        // Null if the bounds leave it open.
        bool? Fails(double from, double to)
        {
            Bounds g = ranges.With(above, floor, new Bounds(from, to))[whole.Node];
            (double least, double most) = whole.Sign > 0 ? (g.Low, g.High) : (-g.High, -g.Low);
            return least > 0 ? false : most <= 0 ? true : null;
        }

        // By bisection, for a test that stays true once it is. One step beyond the highest if it never is.
        double FirstWhere(Func<double, bool> holds)
        {
            double from = Math.Clamp(lowest, -HighestStep, HighestStep);
            double to = Math.Clamp(highest, from, HighestStep) + 1;
            while (from < to)
            {
                double middle = Math.Floor((from + to) / 2);
                (from, to) = holds(middle) ? (from, middle) : (middle + 1, to);
            }

            return from;
        }

        Region Run(double from, double to)
        {
            bool? fails = from > to ? false : Fails(from, to);
            return fails == false ? Region.Nothing : Region.All(
                from > lowest ? Side(from, -1) : Region.Everything,
                to < highest ? Side(to + 1, 1) : Region.Everything,
                fails == true ? Region.Everything : from == to ? With(formulas.Constant(from), each) : Ramp(each));
        }

        Region Side(double edge, int sign) => build(
            new Constraint(formulas.Add(Op.Subtract, operand, formulas.Constant(edge)), sign, true, whole.Mode),
            allowance.Over(allowance.Pieces));

        // x - 1 < floor(x) <= x, so the formula must stay monotone and defined a step beyond the floor's own range.
        Region Ramp(Allowance rest)
        {
            NodeRanges wide = ranges.With(above, floor, new Bounds(lowest - 1, highest + 1));
            int slope = above.Exists(id => formulas.Graph[id].Domain is not null && wide[id].MayBeNaN) ? 0
                : whole.Sign * Monotony.Of(formulas.Graph, above, floor, wide);
            return slope == 0
                ? whole
                : With(slope < 0 ? operand : formulas.Add(Op.Subtract, operand, formulas.Constant(1)), rest);
        }

        Region With(int value, Allowance rest) =>
            build(whole with { Node = formulas.Rewrite(above, (id, _) => id == floor ? value : null) }, rest);
    }
}
