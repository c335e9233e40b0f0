using HpcReliability.Compilation;
using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Sampling.Lines;

/// <summary>
/// Finds every failing stretch of many lines at once: a scan in fixed steps, then bisection of each change. It needs
/// neither a monotone nor a continuous g, but misses a stretch shorter than a step.
/// </summary>
internal sealed class LineScan(IBackend backend, CompiledModel model, double beta, double logUnit)
{
    private const double Spacing = 0.5, BeyondDesignPoint = 5;
    private const int Bisections = 24;

    private readonly int steps = (int)Math.Ceiling(Math.Min(Math.Abs(beta) + BeyondDesignPoint, 39) / Spacing);

    public long Calls { get; private set; }

    public void Integrate(Line[] lines)
    {
        var changes = new List<Line>();
        List<double> safe = [], failing = [];
        bool[] failed = new bool[lines.Length];
        double[] t = new double[lines.Length];
        Func<double[], double[]> along = Along(lines);
        for (int step = -steps; step <= steps; step++)
        {
            // Off the round numbers, where limit states tend to have their edges.
            double here = (step + 0.37) * Spacing;
            Array.Fill(t, here);
            double[] g = along(t);
            for (int i = 0; i < lines.Length; i++)
            {
                bool fails = model.Fails(g[i]);
                if (double.IsNaN(g[i]) && here >= lines[i].From)
                {
                    lines[i].Undefined += Spacing * Math.Exp(StandardNormal.LogDensity(here) - logUnit);
                }

                if (fails != failed[i] && step == -steps)
                {
                    Add(lines[i], 1, lines[i].From);
                }
                else if (fails != failed[i])
                {
                    changes.Add(lines[i]);
                    safe.Add(fails ? here - Spacing : here);
                    failing.Add(fails ? here : here - Spacing);
                }

                failed[i] = fails;
            }
        }

        Bisect([.. changes], [.. safe], [.. failing]);
        foreach (Line line in lines)
        {
            line.Failing += line.Wholes * Math.Exp(-logUnit);
        }
    }

    private void Bisect(Line[] lines, double[] safe, double[] failing)
    {
        Func<double[], double[]> along = Along(lines);
        double[] middle = new double[lines.Length];
        for (int pass = 0; pass < Bisections && lines.Length > 0; pass++)
        {
            for (int i = 0; i < lines.Length; i++)
            {
                middle[i] = (safe[i] + failing[i]) / 2;
            }

            double[] g = along(middle);
            for (int i = 0; i < lines.Length; i++)
            {
                (model.Fails(g[i]) ? failing : safe)[i] = middle[i];
            }
        }

        for (int i = 0; i < lines.Length; i++)
        {
            double edge = Math.Max((safe[i] + failing[i]) / 2, lines[i].From);
            Add(lines[i], failing[i] > safe[i] ? 1 : -1, edge);
        }
    }

    /// <summary>Adds or takes away the probability beyond t, which for t &lt; 0 is 1 less a tail.</summary>
    private void Add(Line line, int sign, double t)
    {
        double tail = double.IsFinite(t) ? Math.Exp(StandardNormal.LogCdf(-Math.Abs(t)) - logUnit) : 0;
        line.Wholes += t < 0 ? sign : 0;
        line.Failing += t < 0 ? -sign * tail : sign * tail;
    }

    /// <summary>g at one position on each of the lines.</summary>
    private Func<double[], double[]> Along(Line[] lines)
    {
        double[] feet = PointSet.Of(model.Dimension, Array.ConvertAll(lines, line => line.Foot)).Values;
        double[] directions = PointSet.Of(model.Dimension, Array.ConvertAll(lines, line => line.Direction)).Values;
        var points = new PointSet(model.Dimension, lines.Length);
        return t =>
        {
            double[] values = points.Values;
            for (int row = 0; row < values.Length; row += t.Length)
            {
                for (int i = 0; i < t.Length; i++)
                {
                    values[row + i] = feet[row + i] + t[i] * directions[row + i];
                }
            }

            Calls += t.Length;
            return backend.Evaluate(model, points);
        };
    }
}
