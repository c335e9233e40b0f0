using HpcReliability.Compilation;
using HpcReliability.Compilation.Branches;
using HpcReliability.Numerics;
using HpcReliability.Text;

namespace HpcReliability.Modeling.Formulas;

/// <summary>
/// Writes an integral out as the terms of a fixed rule, so that it has derivatives and bounds and runs on every back
/// end. The rule is the smallest that agrees with adaptive quadrature at a few points of standard normal space.
/// </summary>
internal sealed class Integrator
{
    public const int FewestPoints = 2, MostPoints = 2048;

    // Relative to the integral of the integrand's size. The first leaves room for harder points than the probes.
    private const double RuleTolerance = 1e-9, ConstantTolerance = 1e-7;

    // The origin, and pairs of opposite points that scatter twice as far as the variables.
    private const int ProbeCount = 7;
    private const double ProbeScatter = 2;

    // In operations, about a second. Beyond it no rule is tried any more, and only the check of a result remains.
    private const long MostWork = 100_000_000;

    // An operation on constants is traced, which takes about this many times as long as evaluating it.
    private const int CostOfTracing = 5;

    // Steps of formulas that all rules may write out. Equal terms share a node, so the graph's limit is not enough.
    private const long MostSteps = 5L * ModelLimits.Operations;

    private const string TooMuch = "the integrals are too many, or nested too deeply, to compute";

    // For an integrand that cannot be tried: it depends on an outside solver, or the work is spent.
    private const int UntriedPoints = 48;

    private static readonly int[] Rules = [8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256];

    private readonly double[][] probes = new double[ProbeCount][];
    private int probed;
    private long work, steps;

    public List<Integral> Traced { get; } = [];

    /// <param name="body">The integrand.</param>
    /// <param name="variable">Its variable.</param>
    /// <param name="from">The lower end.</param>
    /// <param name="to">The upper end, which may lie below the other.</param>
    /// <param name="points">Of the rule, if the model gives them.</param>
    public Node Trace(BoundFormula body, Symbol variable, Node from, Node to, int? points)
    {
        int line = variable.Declaration.Line;
        if (double.IsInfinity(from.Value) || double.IsInfinity(to.Value))
        {
            throw new FormulaException(line, "the ends of an integral must be finite");
        }

        Node width = to - from;
        Node At(Node position)
        {
            variable.Value = from + width * position;
            return body.Trace();
        }

        if ((width.Graph ?? body.Uses.Find(used => !used.Value.IsConstant)?.Value.Graph) is not { } graph)
        {
            return Constant(position => At(position).Value * width.Value, body.Length, variable);
        }

        // A tunable constant is a node of its own, so nothing is folded into it or shared with it.
        int position = graph.IdOf(Node.Tunable(0.5));
        long stepsBefore = steps;
        var integral = new Integral(graph, position, graph.IdOf(At(graph.NodeAt(position)) * width));
        points ??= Choose(graph, integral);
        long innerSteps = steps - stepsBefore;
        steps += points.Value * (long)body.Length;
        if (steps + points * innerSteps > MostSteps)
        {
            throw new FormulaException(line, TooMuch);
        }

        Node? sum = null;
        foreach ((double place, double weight) in UnitQuadrature.Rule(points.Value))
        {
            Node term = weight * At(place);
            sum = sum is { } before ? before + term : term;
        }

        Node value = sum!.Value * width;
        Traced.Add(integral with { Node = value.Id, Points = points.Value, Variable = variable.Name, Line = line });
        return value;
    }

    private Node Constant(Func<double, double> integrand, int length, Symbol variable)
    {
        (int line, string name) = (variable.Declaration.Line, Spelling.Quote(variable.Name));
        (double value, double size, double error) = UnitQuadrature.Adaptive(position =>
            (work += CostOfTracing * length) > CostOfTracing * MostWork
                ? throw new FormulaException(line, TooMuch)
                : integrand(position));
        return error <= ConstantTolerance * size ? Node.Tunable(value) : throw new FormulaException(
            line,
            double.IsFinite(value)
                ? $"the integral over {name} does not converge; is there a pole between its ends?"
                : $"the integral over {name} is infinite or undefined (NaN) between its ends");
    }

    private int Choose(Graph graph, Integral integral)
    {
        ExtendProbes(graph);
        int rule = 0;
        bool wasTried = false, hasConverged = false;
        for (int k = 0; k < ProbeCount && work < MostWork; k++)
        {
            double[] values = [.. probes[k].AsSpan(integral.Position, probed - integral.Position)];
            double Integrand(double position)
            {
                work += integral.Length;
                return integral.At(position, probes[k]);
            }

            (double value, double size, double error) = UnitQuadrature.Adaptive(Integrand);
            wasTried |= double.IsFinite(value);

            // No rule helps at a probe that has strayed across a pole.
            bool converges = error <= ConstantTolerance * size;
            while (converges && rule < Rules.Length - 1
                && !(Math.Abs(UnitQuadrature.Fixed(Integrand, Rules[rule]) - value) <= RuleTolerance * size + error))
            {
                rule++;
            }

            hasConverged |= converges;
            values.CopyTo(probes[k], integral.Position);
        }

        return hasConverged ? Rules[rule] : wasTried ? Rules[^1] : UntriedPoints;
    }

    private void ExtendProbes(Graph graph)
    {
        for (int k = 0; k < ProbeCount; k++)
        {
            if (!(probes[k]?.Length >= graph.Count))
            {
                Array.Resize(ref probes[k]!, 2 * graph.Count);
            }

            for (int i = probed; i < graph.Dimension && k > 0; i++)
            {
                probes[k][i] = (k % 2 == 0 ? ProbeScatter : -ProbeScatter) * Probes.Coordinate((k - 1) / 2, i);
            }

            for (int node = Math.Max(probed, graph.Dimension); node < graph.Count; node++)
            {
                probes[k][node] = NodeValues.Of(graph, node, probes[k]);
            }
        }

        probed = graph.Count;
    }
}
