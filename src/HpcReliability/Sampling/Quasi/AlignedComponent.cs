using HpcReliability.Jobs;
using HpcReliability.Numerics;

namespace HpcReliability.Sampling.Quasi;

/// <summary>
/// A normal component as lines see it. Its coordinates are turned so that the first moves a point only along its
/// line, and the next ones along the component's mean and axes, where Sobol's best dimensions do most good.
/// </summary>
internal sealed class AlignedComponent
{
    // Each turned coordinate costs a point two products of vectors.
    private const int MostTurned = 12;

    // A direction that is this nearly made of earlier ones gets no coordinate.
    private const double LeastNew = 1e-2;

    private readonly Component component;
    private readonly List<(int[] Indices, PrincipalAxis Axis)> steps = [];

    // With the precision matrix P and the direction d: (P - 1) d on the component's coordinates, d' P d and d' P mean.
    private readonly double[] pull;
    private readonly double precision, pullAtMean;

    public AlignedComponent(Component component, double[] direction)
    {
        this.component = component;
        (int[] indices, int dimension) = (component.Indices, direction.Length);
        double[] whitened = Stretched(Scaled(direction, -1), -1);
        precision = Vectors.Dot(whitened, whitened);
        pull = Vectors.Gather(Vectors.Along(Scaled(Stretched(whitened, -1), -1), -1, direction), indices);
        pullAtMean = Vectors.Dot(Vectors.Along(pull, 1, Vectors.Gather(direction, indices)), component.Mean);

        List<double[]> basis = [];
        Extend(whitened);
        Extend(Stretched(Scaled(Vectors.Scatter(component.Mean, indices, dimension), 1), 1));
        Array.ForEach(component.Axes, axis => Extend(Vectors.Scatter(axis.Direction, indices, dimension)));
        AddReflections(basis);
        steps.AddRange(component.Axes.Select(axis => (indices, axis)));

        void Extend(double[] vector)
        {
            if (basis.Count < MostTurned && Vectors.Normalize(vector) > 0)
            {
                Vectors.Extend(basis, vector, LeastNew);
            }
        }
    }

    /// <summary>Turns a range of standard normal points into points of the component.</summary>
    public void Place(PointSet u, int first, Span<double> scratch)
    {
        int count = scratch.Length;
        foreach ((int[] indices, (double[] axis, double factor)) in steps)
        {
            scratch.Clear();
            for (int i = 0; i < indices.Length; i++)
            {
                Rows.Add(scratch, axis[i], u.Coordinate(indices[i])[first..]);
            }

            for (int i = 0; i < indices.Length; i++)
            {
                Rows.Add(u.Coordinate(indices[i]).Slice(first, count), (factor - 1) * axis[i], scratch);
            }
        }

        for (int i = 0; i < component.Indices.Length; i++)
        {
            Span<double> row = u.Coordinate(component.Indices[i]).Slice(first, count);
            Rows.SetLinear(row, component.Scale[i], row, component.Mean[i]);
        }
    }

    /// <summary>The log of its density over the standard one at each point.</summary>
    public void LogRatios(PointSet u, Span<double> logs, Span<double> scratch)
    {
        (_, int[] indices, double[] mean, double[] scale, PrincipalAxis[] axes) = component;
        double constant = 0;
        logs.Clear();
        for (int i = 0; i < indices.Length; i++)
        {
            double inverse = 1 / (scale[i] * scale[i]);
            Rows.Add(logs, mean[i] * inverse, u.Coordinate(indices[i]), (1 - inverse) / 2);
            constant -= mean[i] * mean[i] * inverse / 2 + Math.Log(scale[i]);
        }

        foreach ((double[] axis, double factor) in axes)
        {
            double offset = 0;
            scratch.Clear();
            for (int i = 0; i < indices.Length; i++)
            {
                Rows.Add(scratch, axis[i] / scale[i], u.Coordinate(indices[i]));
                offset -= axis[i] / scale[i] * mean[i];
            }

            Rows.SetLinear(scratch, 1, scratch, offset);
            Rows.Add(logs, 0, scratch, (1 - 1 / (factor * factor)) / 2);
            constant -= Math.Log(factor);
        }

        Rows.SetLinear(logs, 1, logs, constant);
    }

    /// <summary>
    /// The same for the marginal densities of the lines' feet: each joint density over its conditional one along the
    /// line, which is normal too.
    /// </summary>
    /// <param name="u">The points.</param>
    /// <param name="along">Their positions on their lines.</param>
    /// <param name="joint">From <see cref="LogRatios"/>.</param>
    /// <param name="logs">Gets the answer.</param>
    /// <param name="scratch">A row.</param>
    public void LogRatiosOfFeet(
        PointSet u, ReadOnlySpan<double> along, ReadOnlySpan<double> joint, Span<double> logs, Span<double> scratch)
    {
        Rows.SetLinear(scratch, 1, along, -pullAtMean);
        for (int i = 0; i < pull.Length; i++)
        {
            Rows.Add(scratch, pull[i], u.Coordinate(component.Indices[i]));
        }

        Rows.SetLinear(logs, 1, joint, -Math.Log(precision) / 2);
        Rows.Add(logs, 0, scratch, 1 / (2 * precision));
        Rows.Add(logs, 0, along, -0.5);
    }

    /// <summary>Householder's reflections, which take the first coordinates to the basis, up to signs.</summary>
    private void AddReflections(List<double[]> basis)
    {
        for (int k = 0; k < basis.Count; k++)
        {
            double[] normal = basis[k];
            Array.Clear(normal, 0, k);

            // Near 0, last digits that differ between machines must not choose the sign.
            normal[k] += normal[k] < -LeastNew ? -1 : 1;
            Vectors.Normalize(normal);
            foreach (double[] later in basis.Skip(k + 1))
            {
                Vectors.AddScaled(later, -2 * Vectors.Dot(later, normal), normal);
            }

            int[] moved = [.. Enumerable.Range(0, normal.Length).Where(i => normal[i] != 0)];
            steps.Insert(0, (moved, new PrincipalAxis(Vectors.Gather(normal, moved), -1)));
        }
    }

    private double[] Scaled(double[] vector, int power)
    {
        double[] result = [.. vector];
        for (int i = 0; i < component.Indices.Length; i++)
        {
            result[component.Indices[i]] *= power > 0 ? component.Scale[i] : 1 / component.Scale[i];
        }

        return result;
    }

    private double[] Stretched(double[] vector, int power)
    {
        double[] result = [.. vector];
        foreach ((double[] direction, double factor) in component.Axes)
        {
            double[] axis = Vectors.Scatter(direction, component.Indices, vector.Length);
            Vectors.AddScaled(result, ((power > 0 ? factor : 1 / factor) - 1) * Vectors.Dot(vector, axis), axis);
        }

        return result;
    }
}
